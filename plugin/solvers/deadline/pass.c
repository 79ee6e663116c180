#include "solvers/deadline/pass.h"

#include "model/durations.h"
#include "support/tolerances.h"

/* The budget is heeded between segments of about this many pairs. Each segment that is kept has an
 * index over the ticks, so those are few. */
enum { SEGMENT_PAIRS = 1 << 22, MIN_SEGMENT_TICKS = 32, MAX_KEPT_SEGMENTS = 64 };

bool horizon_fits(double horizon, size_t bytes_per_tick, budget_t *budget) {
    if (horizon > MAX_TICKS / 2.0 || horizon * (double)bytes_per_tick > (double)budget->memory) {
        budget_stop(budget, STOPPED_BY_MEMORY);
    }
    return budget->stopped == RUNNING;
}

static uint32_t segment_length(const mdp_t *mdp) {
    size_t least_length = more(MIN_SEGMENT_TICKS, 2 * (size_t)mdp->longest_duration);
    return (uint32_t)fewer(more(SEGMENT_PAIRS / mdp->states, least_length), MAX_TICKS);
}

/* False at the end of the pass, and after a stop or a failure. */
static bool run_segment(backward_t *pass, uint32_t length, counted_t counted, budget_t *budget) {
    static const objective_t objectives[] = {
        [COUNT_MISSES] = {.late_cost = 1, .least_chance = VANISHING_CHANCE},
        [COUNT_ARRIVALS] = {.arrival_cost = -1}};
    if (pass->end > pass->horizon || pass->owner->failed || budget_spend(budget, pass->work)) {
        return false;
    }
    backward_cover(pass, (uint32_t)fewer((size_t)pass->end + length, (size_t)pass->horizon + 1));
    if (pass->owner->bytes > budget->memory) {
        budget_stop(budget, STOPPED_BY_MEMORY);
    }
    if (pass->owner->failed || budget->stopped != RUNNING) {
        return false;
    }
    return backward_run_within(pass, &objectives[counted], pass->mdp->instants ? budget : NULL);
}

static chance_t chance_in(const backward_t *pass, counted_t counted, uint32_t state,
                          uint32_t left) {
    double value = least(fabs(backward_value(pass, state, left)), 1);
    return counted == COUNT_MISSES ? (chance_t){value, 1 - value} : (chance_t){1 - value, value};
}

mssp_status deadline_pass_run(const mdp_t *mdp, uint32_t horizon, counted_t counted,
                              budget_t *budget, deadline_pass_t *out, mssp_error *err) {
    if (backward_size(mdp, horizon).entries > budget->memory / sizeof(double)) {
        budget_stop(budget, STOPPED_BY_MEMORY);
    }
    if (!horizon_fits(horizon, 4 * sizeof(double), budget)) {
        return MSSP_OK;
    }
    out->counted = counted;
    out->segment_length = (uint32_t)more(segment_length(mdp), horizon / MAX_KEPT_SEGMENTS);
    backward_t pass = backward_new(&out->memory, mdp, horizon, FROM_STARTS);
    pass.keeps_segments = true;
    while (run_segment(&pass, out->segment_length, counted, budget)) {
        (void)VECTOR_PUSH(&out->memory, out->segments, pass);
    }
    return out->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

chance_t deadline_pass_chance(const deadline_pass_t *pass, uint32_t state, uint32_t left) {
    return chance_in(deadline_segment(pass, left), pass->counted, state, left);
}

static mssp_status fill_curves(const mdp_t *mdp, uint32_t horizon, counted_t counted,
                               budget_t *budget, chance_t *curves, mssp_error *err) {
    pool_t scratch = {0};
    backward_t pass = backward_new(&scratch, mdp, horizon, FROM_STARTS);
    while (run_segment(&pass, segment_length(mdp), counted, budget)) {
        for (uint32_t start = 0; start < mdp->starts; start++) {
            chance_t *curve = curves + start * ((size_t)horizon + 1);
            for (uint32_t t = pass.begin; t < pass.end; t++) {
                if (counted == COUNT_MISSES || !has_enough_digits(curve[t])) {
                    curve[t] = chance_in(&pass, counted, start, t);
                }
            }
        }
    }
    bool failed = scratch.failed;
    pool_release(&scratch);
    return failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status deadline_curves(const mdp_t *mdp, uint32_t horizon, budget_t *budget, chance_t *curves,
                            mssp_error *err) {
    TRY(fill_curves(mdp, horizon, COUNT_MISSES, budget, curves, err));
    return fill_curves(mdp, horizon, COUNT_ARRIVALS, budget, curves, err);
}
