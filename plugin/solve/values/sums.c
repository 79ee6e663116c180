#include "solve/values/sums.h"

#include "support/tolerances.h"

/* Segments bound the memory, and grow with the time so that a short sum is not overrun. */
enum { SEGMENT_PAIRS = 1 << 18, MIN_SEGMENT_STEPS = 32, MIN_SEGMENT_TICKS = 256 };

/* Windows of time double. Comparing their ends is tight only if their length is a multiple of the
 * model's period, so the first is a multiple of every period up to 6. */
enum { FIRST_WINDOW = 120, MAX_REMEMBERED = 1 << 24 };

/* Sums end when they are accurate. A model counts as slow once the time is long, also beside the
 * longest way to a target. Less is then asked, and the work is limited. */
static const double WANTED_ERROR = 1e-12, SLOW_ERROR = 1e-9, SLOW_WORK = 2.5e8;
enum { SLOW_TIME = 4096, SLOW_WAYS = 32 };

/* Each step may have rounded a ratio, and the tail divides by 1 - ratio. */
static const double RATIO_MARGIN = 1e-11;

sweep_t sweep_survival(pool_t *owner, problem_t *problem, const uint32_t *rule, uint32_t horizon) {
    return (sweep_t){
        backward_new(owner, &problem->teams->quotient.mdp, horizon, FROM_EVERY_STATE),
        {.late_cost = 1, .least_chance = VANISHING_CHANCE, .rule = rule},
        &problem->budget,
    };
}

mssp_status sweep_advance(sweep_t *sweep, uint32_t last, mssp_error *err) {
    backward_t *pass = &sweep->pass;
    size_t segment = more(fewer(SEGMENT_PAIRS / pass->mdp->states, pass->end),
                          pass->mdp->duration ? MIN_SEGMENT_TICKS : MIN_SEGMENT_STEPS);
    backward_cover(pass, (uint32_t)fewer(pass->end + segment, (size_t)last + 1));
    if (pass->owner->failed) {
        return FAIL_MEMORY(err);
    }
    backward_run(pass, &sweep->objective);
    return budget_spend(sweep->budget, pass->work)
               ? FAIL(err, MSSP_ERR_TOO_LARGE, "valuing every start was stopped by %s",
                      budget_reason(sweep->budget))
               : MSSP_OK;
}

void sweep_add_terms(const sweep_t *sweep, uint32_t agents, double last_weight, double *sums) {
    const backward_t *pass = &sweep->pass;
    const mdp_t *mdp = pass->mdp;
    double negligible = pow(VANISHING_CHANCE, 1.0 / agents);
    for (uint32_t s = 0; s < mdp->states; s++) {
        double sum = 0;
        for (uint32_t t = pass->begin; t < pass->end && !mdp_is_under_way(mdp, s); t++) {
            double chance = backward_value(pass, s, t);
            if (chance < negligible) {
                break;
            }
            sum += power(chance, agents) * (t == pass->horizon ? last_weight : 1);
        }
        sums[s] += sum;
    }
}

typedef struct {
    sweep_t sweep;
    uint32_t agents;
    const double *own_time; /* the own optimum's */
    double *earlier;        /* each state's sum before the window */
    double *window;         /* and within it */
    /* The chances that a move could read at the end of the last window; NULL if too many. */
    double *remembered;
    mssp_interval ratio; /* of the same chances at the end of this window to those */
    mssp_interval *out;
} series_t;

static series_t series_new(pool_t *owner, problem_t *problem, const uint32_t *rule,
                           mssp_interval *out) {
    const mdp_t *mdp = &problem->teams->quotient.mdp;
    size_t entries = (size_t)mdp->longest_duration * mdp->states;
    for (uint32_t s = 0; s < mdp->states; s++) {
        out[s] = (mssp_interval){0, INFINITY};
    }
    return (series_t){
        .sweep = sweep_survival(owner, problem, rule, MAX_VALUES_HORIZON),
        .agents = problem->agents,
        .own_time = problem->teams->optimum.value,
        .earlier = POOL_NEW(owner, double, mdp->states),
        .window = POOL_NEW(owner, double, mdp->states),
        .remembered =
            entries <= more(MAX_REMEMBERED, mdp->states) ? POOL_NEW(owner, double, entries) : NULL,
        .ratio = {1, 0},
        .out = out,
    };
}

/* The own optimum never leaves the states from which arrival is sure, so its ratios need no other.
 */
static void compare_ends(series_t *series, uint32_t window_end) {
    const backward_t *pass = &series->sweep.pass;
    uint32_t states = pass->mdp->states;
    for (uint32_t t = pass->begin; series->remembered && t < pass->end; t++) {
        size_t back = window_end - t;
        for (uint32_t s = 0; back < pass->mdp->longest_duration && s < states; s++) {
            double *before = &series->remembered[back * states + s];
            double now = backward_value(pass, s, t);
            if (*before > 0 && !(series->sweep.objective.rule && isinf(series->own_time[s]))) {
                series->ratio.lower = least(series->ratio.lower, now / *before);
                series->ratio.upper = most(series->ratio.upper, now / *before);
            }
            *before = now;
        }
    }
}

/* All later windows together, as a multiple of this one. */
static double geometric_tail(double ratio, uint32_t agents) {
    double joint = power(ratio, agents);
    return joint < 1 ? joint / (1 - joint) : INFINITY;
}

static void close_window(series_t *series, bool has_ratio) {
    double low = has_ratio ? series->ratio.lower * (1 - RATIO_MARGIN) : 0;
    double high = has_ratio ? series->ratio.upper * (1 + RATIO_MARGIN) : 1;
    double least_tail = geometric_tail(low, series->agents);
    double most_tail = geometric_tail(high, series->agents);
    for (uint32_t s = 0; s < series->sweep.pass.mdp->states; s++) {
        double window = series->window[s], sum = series->earlier[s] += window;
        series->out[s].lower = most(series->out[s].lower, sum + window * least_tail);
        series->out[s].upper = least(series->out[s].upper, sum + weigh(window, most_tail));
        series->window[s] = 0;
    }
    series->ratio = (mssp_interval){1, 0};
}

/* Sums the next segment of the window that ends at `window_end`. */
static mssp_status extend(series_t *series, uint32_t window_end, mssp_error *err) {
    const backward_t *pass = &series->sweep.pass;
    TRY(sweep_advance(&series->sweep, window_end, err));
    sweep_add_terms(&series->sweep, series->agents, 1, series->window);
    compare_ends(series, window_end);
    if (pass->end > window_end) {
        close_window(series, series->remembered && window_end > FIRST_WINDOW &&
                                 window_end / 4 >= pass->mdp->longest_duration);
    }
    return MSSP_OK;
}

/* Narrows the brackets by the terms so far, and tells whether all are narrow. An agent of the
 * baseline who has not arrived expects to need at most `longest_rest` more. */
static bool narrow(const series_t *baseline, const series_t *floor, double longest_rest,
                   double wanted_error) {
    const backward_t *pass = &baseline->sweep.pass;
    double negligible = pow(VANISHING_CHANCE, 1.0 / baseline->agents);
    bool is_narrow = true;
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        if (isinf(baseline->own_time[s]) || mdp_is_under_way(pass->mdp, s)) {
            continue;
        }
        double chance = backward_value(pass, s, pass->end - 1);
        double rest = chance < negligible ? 0 : power(chance, baseline->agents) * longest_rest;
        const series_t *both[] = {baseline, floor};
        for (size_t i = 0; i < 2; i++) {
            mssp_interval *out = &both[i]->out[s];
            double sum = both[i]->earlier[s] + both[i]->window[s];
            out->lower = most(out->lower, sum);
            out->upper = least(least(out->upper, sum + rest), baseline->own_time[s]);
            is_narrow = is_narrow && out->upper - out->lower <= wanted_error * out->upper;
        }
    }
    return is_narrow;
}

mssp_status sum_for_ever(pool_t *scratch, problem_t *problem, mssp_interval *baseline,
                         mssp_interval *floor, mssp_error *err) {
    const team_t *team = problem->teams;
    const mdp_t *mdp = &team->quotient.mdp;
    series_t of_rule = series_new(scratch, problem, team->optimum.choice, baseline);
    series_t of_floor = series_new(scratch, problem, NULL, floor);
    TRY(scratch->failed ? FAIL_MEMORY(err) : MSSP_OK);
    double longest_time = 0, longest_way = 0, work = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (isfinite(team->optimum.value[s])) {
            longest_time = most(longest_time, team->optimum.value[s]);
            longest_way = most(longest_way, mdp->distance[s]);
        }
    }
    for (uint32_t window_end = FIRST_WINDOW; window_end <= MAX_VALUES_HORIZON;) {
        TRY(extend(&of_rule, window_end, err));
        TRY(extend(&of_floor, window_end, err));
        const backward_t *pass = &of_floor.sweep.pass;
        bool is_slow = pass->end > SLOW_TIME + SLOW_WAYS * longest_way;
        work += is_slow ? (double)pass->work : 0;
        if (narrow(&of_rule, &of_floor, longest_time + mdp->longest_duration,
                   is_slow ? SLOW_ERROR : WANTED_ERROR) ||
            work > SLOW_WORK) {
            break;
        }
        window_end *= pass->end > window_end ? 2 : 1;
    }
    return MSSP_OK;
}
