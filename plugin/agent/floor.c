#include "agent/floor.h"

#include "agent/backward.h"
#include "support/tolerances.h"

/* A long pass runs in segments of about this many pairs, which bounds its memory and the time until
 * a stop is noticed. Laying out a segment costs as much as a few steps, hence the least length. */
enum { SEGMENT_PAIRS = 1 << 18, MIN_SEGMENT_STEPS = 32, MIN_SEGMENT_TICKS = 256 };

/* Small models get their bound even after a stop. */
enum { WORK_DESPITE_STOP = 1 << 24 };

/* Each step may have rounded the ratio up, and callers divide by 1 - ratio. */
static const double RATIO_MARGIN = 1e-11;

/* The geometric tail is given up if this many entries cannot hold the floor over one move. */
enum { MAX_HALFWAY_ENTRIES = 1 << 24 };

/* The backup is monotone and homogeneous. So if the second half of the horizon shrinks no floor
 * that a move can still read by more than some ratio, no later stretch of that length does. */
typedef struct {
    uint32_t reach;  /* the longest duration */
    double *halfway; /* the floors of that many steps up to half of the horizon */
    double ratio;
} decay_t;

static void watch_decay(const backward_t *pass, decay_t *decay) {
    uint32_t states = pass->mdp->states, half = pass->horizon / 2;
    for (uint32_t back = 0; back < decay->reach; back++) {
        double *halfway = decay->halfway + (size_t)back * states;
        uint32_t earlier = half - back, later = pass->horizon - back;
        for (uint32_t s = 0; pass->begin <= earlier && earlier < pass->end && s < states; s++) {
            halfway[s] = backward_value(pass, s, earlier);
        }
        for (uint32_t s = 0; pass->begin <= later && later < pass->end && s < states; s++) {
            if (halfway[s] > 0) {
                decay->ratio = least(decay->ratio, backward_value(pass, s, later) / halfway[s]);
            }
        }
    }
}

static void copy_starts(const backward_t *pass, double *curves) {
    uint32_t length = pass->horizon;
    for (uint32_t start = 0; start < pass->mdp->starts; start++) {
        for (uint32_t t = pass->begin; t < fewer(pass->end, length); t++) {
            curves[(size_t)start * length + t] = backward_value(pass, start, t);
        }
    }
}

mssp_status floor_of_starts(const mdp_t *mdp, uint32_t length, budget_t *budget, double *curves,
                            double *ratio, mssp_error *err) {
    pool_t scratch = {0};
    size_t halfway_entries = (size_t)mdp->longest_duration * mdp->states;
    decay_t decay = {mdp->longest_duration, NULL, 1};
    if (ratio && decay.reach <= length / 2 &&
        halfway_entries <= more(MAX_HALFWAY_ENTRIES, mdp->states)) {
        decay.halfway = POOL_NEW(&scratch, double, halfway_entries);
    }
    backward_t pass =
        backward_new(&scratch, mdp, length, decay.halfway ? FROM_EVERY_STATE : FROM_STARTS);
    size_t least_segment = mdp->duration ? MIN_SEGMENT_TICKS : MIN_SEGMENT_STEPS;
    size_t segment = more(SEGMENT_PAIRS / mdp->states, least_segment), work = 0;
    bool is_stopped = false;
    while (pass.end <= length && !is_stopped) {
        backward_cover(&pass, (uint32_t)fewer(pass.end + segment, (size_t)length + 1));
        if (scratch.failed) {
            pool_release(&scratch);
            return FAIL_MEMORY(err);
        }
        objective_t misses = {.late_cost = 1, .least_chance = VANISHING_CHANCE};
        if (!backward_run_within(&pass, &misses, mdp->instants ? budget : NULL)) {
            pool_release(&scratch);
            return MSSP_OK;
        }
        copy_starts(&pass, curves);
        if (decay.halfway) {
            watch_decay(&pass, &decay);
        }
        /* On a long model, filling in the late entries is most of the work. */
        size_t spent = more(pass.work, pass.entries + mdp->states);
        work += spent;
        is_stopped = budget_spend(budget, spent) && work > WORK_DESPITE_STOP;
    }
    if (decay.halfway && pass.end > length) {
        *ratio = decay.ratio * (1 - RATIO_MARGIN);
    }
    pool_release(&scratch);
    return MSSP_OK;
}

double *survival_table(pool_t *owner, const mdp_t *mdp, const uint32_t *rule, uint32_t length) {
    backward_t pass = backward_new(owner, mdp, length - 1, AS_TABLE);
    backward_cover(&pass, length);
    if (owner->failed) {
        return NULL;
    }
    backward_run(&pass,
                 &(objective_t){.late_cost = 1, .least_chance = LEAST_TABLE_CHANCE, .rule = rule});
    return backward_finish(&pass);
}
