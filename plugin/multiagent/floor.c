#include "multiagent/floor.h"

#include <string.h>

/* The second half of a slow model's horizon is a multiple of every period up to 6. */
enum { SLOW_HORIZON_UNIT = 120, MAX_SLOW_UNITS = 64 };
/* Where the product has vanished, the other agents' floors still bound one agent's reply. */
enum { SPARE_STEPS = 12 };
static const size_t SLOW_WORK = (size_t)1 << 28;

typedef struct {
    pool_t memory;
    const mdp_t *mdp;
    VECTOR(uint32_t) active;
    double *now, *next, *halfway;
} sweep_t;

/* v_t(s) is 1 until t reaches the distance, and cannot affect a start in time after `last`. */
static void advance(sweep_t *pass, uint32_t step, uint32_t last) {
    const mdp_t *mdp = pass->mdp;
    for (size_t i = 0; i < pass->active.count && mdp->earliest[pass->active.at[i]] <= last; i++) {
        uint32_t s = pass->active.at[i];
        if (mdp->distance[s] <= step) {
            double best = 1;
            for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
                best = least(best, mdp_expect(mdp, c, pass->now));
            }
            pass->next[s] = best > 1e-250 ? best : 0;
        }
    }
    double *done = pass->now;
    pass->now = pass->next;
    pass->next = done;
}

static bool prepare(sweep_t *pass, uint32_t horizon, bool slow) {
    const mdp_t *mdp = pass->mdp;
    pass->now = POOL_NEW(&pass->memory, double, mdp->states);
    pass->next = POOL_NEW(&pass->memory, double, mdp->states);
    for (uint32_t s = 0; s < mdp->states && !pass->memory.failed; s++) {
        pass->now[s] = pass->next[s] = 1;
        if (slow || (size_t)mdp->earliest[s] + mdp->distance[s] <= horizon) {
            (void)VECTOR_PUSH(&pass->memory, pass->active, s);
        }
    }
    return !pass->memory.failed;
}

/* The backup is monotone and homogeneous. So if half the horizon shrinks no state's v by more than
 * this ratio, no later stretch of that length does. */
static double least_ratio(const sweep_t *pass) {
    double ratio = 1;
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        ratio = pass->halfway[s] > 0 ? least(ratio, pass->now[s] / pass->halfway[s]) : ratio;
    }
    /* Each step may have rounded the ratio up, and 1 - ratio is about to be divided by. */
    return ratio * (1 - 1e-11);
}

/* Leaves the curves 0 from the step at which the budget stops it. */
static mssp_status trace_team(problem_t *problem, sweep_t *pass, uint32_t first_group,
                              uint32_t groups, floors_t *out, double *ratio, mssp_error *err) {
    uint32_t horizon = out->horizon;
    if (!prepare(pass, horizon, ratio != NULL)) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t step = 0; step < horizon; step++) {
        for (uint32_t start = 0; start < groups; start++) {
            out->curves[(size_t)(first_group + start) * horizon + step] = pass->now[start];
        }
        if (ratio && step == horizon / 2) {
            pass->halfway = pool_copy(&pass->memory, pass->now, pass->mdp->states, sizeof(double));
            if (!pass->halfway) {
                return FAIL_MEMORY(err);
            }
        }
        /* A small model gets its bound even after a stop. */
        if (budget_spend(&problem->budget, pass->active.count) &&
            step * pass->active.count > 1 << 22) {
            return MSSP_OK;
        }
        advance(pass, step + 1, ratio ? NONE : horizon - step - 1);
    }
    if (ratio) {
        *ratio = least_ratio(pass);
    }
    return MSSP_OK;
}

static uint32_t slow_horizon(const problem_t *problem) {
    size_t step_work = problem->group_count;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        step_work += problem->teams[t].mdp.edges + problem->teams[t].mdp.choices;
    }
    size_t units = fewer(SLOW_WORK / step_work / SLOW_HORIZON_UNIT, MAX_SLOW_UNITS);
    return (uint32_t)more(units, 1) * SLOW_HORIZON_UNIT;
}

double floor_term(const problem_t *problem, const floors_t *floors, uint32_t step) {
    double term = 1;
    for (uint32_t q = 0; q < problem->group_count; q++) {
        term *= power(floor_at(floors, q, step), problem->groups[q].count);
    }
    return term;
}

/* `ratio` carries the second half of the terms on for ever as a geometric series. */
static double sum_products(const problem_t *problem, const floors_t *floors, double ratio) {
    double sum = 0;
    for (uint32_t step = 0; step < floors->horizon; step++) {
        double term = floor_term(problem, floors, step);
        sum += step < floors->horizon / 2 ? term : term / (1 - ratio);
    }
    return sum;
}

mssp_status find_floor(problem_t *problem, const evaluation_t *baseline, floors_t *out,
                       mssp_error *err) {
    out->horizon = baseline->slow ? slow_horizon(problem) : baseline->horizon + SPARE_STEPS;
    out->curves = POOL_NEW(&problem->memory, double, (size_t)problem->group_count * out->horizon);
    if (!out->curves) {
        return FAIL_MEMORY(err);
    }
    double joint_ratio = 1;
    for (uint32_t first = 0, end = 0; first < problem->group_count; first = end) {
        uint32_t members = 0;
        for (;
             end < problem->group_count && problem->groups[end].team == problem->groups[first].team;
             end++) {
            members += problem->groups[end].count;
        }
        sweep_t pass = {.mdp = &team_of(problem, first)->mdp};
        double ratio = 0;
        mssp_status status = trace_team(problem, &pass, first, end - first, out,
                                        baseline->slow ? &ratio : NULL, err);
        pool_release(&pass.memory);
        TRY(status);
        joint_ratio *= power(ratio, members);
    }
    /* The second bound is for sweeps that were stopped early. */
    out->bound = most(sum_products(problem, out, joint_ratio), earliest_arrival(problem));
    return MSSP_OK;
}
