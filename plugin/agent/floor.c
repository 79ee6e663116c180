#include "agent/floor.h"

#include "agent/backward.h"
#include "support/tolerances.h"

/* A long pass runs in segments of about this many pairs, which bounds its memory and the time until
 * a stop is noticed. Laying out a segment costs as much as a few steps, hence the least length. */
enum { SEGMENT_PAIRS = 1 << 17, MIN_SEGMENT_STEPS = 32 };

/* Small models get their bound even after a stop. */
enum { WORK_DESPITE_STOP = 1 << 24 };

/* Entries of a table are multiplied by each other, and the products too should not be subnormal. */
static const double LEAST_TABLE_CHANCE = 1e-60;

/* Each step may have rounded the ratio up, and callers divide by 1 - ratio. */
static const double RATIO_MARGIN = 1e-11;

/* The backup is monotone and homogeneous. So if the second half of the horizon shrinks no state's
 * floor by more than this ratio, no later stretch of that length does. */
static double least_ratio(const backward_t *pass, const double *halfway) {
    double ratio = 1;
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        if (halfway[s] > 0) {
            ratio = least(ratio, backward_value(pass, s, pass->horizon) / halfway[s]);
        }
    }
    return ratio * (1 - RATIO_MARGIN);
}

static void copy_starts(const backward_t *pass, double *curves) {
    uint32_t length = pass->horizon;
    for (uint32_t start = 0; start < pass->mdp->starts; start++) {
        for (uint32_t t = pass->begin; t < fewer(pass->end, length); t++) {
            curves[(size_t)start * length + t] = backward_value(pass, start, t);
        }
    }
}

static void copy_halfway(const backward_t *pass, double *halfway) {
    uint32_t half = pass->horizon / 2;
    for (uint32_t s = 0; pass->begin <= half && half < pass->end && s < pass->mdp->states; s++) {
        halfway[s] = backward_value(pass, s, half);
    }
}

mssp_status floor_of_starts(const mdp_t *mdp, uint32_t length, budget_t *budget, double *curves,
                            double *ratio, mssp_error *err) {
    pool_t scratch = {0};
    backward_t pass = backward_new(&scratch, mdp, length, ratio ? FROM_EVERY_STATE : FROM_STARTS);
    double *halfway = ratio ? POOL_NEW(&scratch, double, mdp->states) : NULL;
    size_t segment = more(SEGMENT_PAIRS / mdp->states, MIN_SEGMENT_STEPS), work = 0;
    bool is_stopped = false;
    while (pass.end <= length && !is_stopped) {
        backward_cover(&pass, (uint32_t)fewer(pass.end + segment, (size_t)length + 1));
        if (scratch.failed) {
            pool_release(&scratch);
            return FAIL_MEMORY(err);
        }
        backward_run(&pass, &(objective_t){.late_cost = 1, .least_chance = VANISHING_CHANCE});
        copy_starts(&pass, curves);
        if (halfway) {
            copy_halfway(&pass, halfway);
        }
        work += pass.work;
        is_stopped = budget_spend(budget, pass.work) && work > WORK_DESPITE_STOP;
    }
    if (halfway && pass.end > length) {
        *ratio = least_ratio(&pass, halfway);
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

static void fill_choice_row(const mdp_t *mdp, uint32_t choice, uint32_t distance,
                            const double *by_state, uint32_t length, double *restrict row) {
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        const double *after = by_state + (size_t)mdp->successor[e] * length;
        for (uint32_t t = distance; t < length; t++) {
            row[t] += mdp->probability[e] * after[t - 1];
        }
    }
    for (uint32_t t = 0; t < length; t++) {
        row[t] = t < distance ? 1 : row[t] > LEAST_TABLE_CHANCE ? row[t] : 0;
    }
}

double *survival_table_by_choice(pool_t *owner, const mdp_t *mdp, const double *by_state,
                                 uint32_t length) {
    double *table = by_state ? POOL_NEW(owner, double, (size_t)mdp->choices *length) : NULL;
    for (uint32_t s = 0; table && s < mdp->states; s++) {
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            fill_choice_row(mdp, c, mdp->distance[s], by_state, length, table + (size_t)c * length);
        }
    }
    return table;
}
