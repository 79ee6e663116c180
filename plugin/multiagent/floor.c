#include "multiagent/floor.h"

#include "agent/floor.h"

/* On a slowly mixing model the terms cannot all be summed, and the second half of those computed is
 * continued as a geometric series. That is tight only if the half is a multiple of the model's
 * period, so it is made a multiple of every period up to 6. The work is a fraction of a second. */
enum { SLOW_HORIZON_UNIT = 120, MAX_SLOW_UNITS = 64, SLOW_WORK = 1 << 28 };

static uint32_t slow_horizon(const problem_t *problem) {
    size_t step_work = problem->group_count;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        step_work += problem->teams[t].mdp.edges + problem->teams[t].mdp.choices;
    }
    size_t units = fewer(SLOW_WORK / step_work / SLOW_HORIZON_UNIT, MAX_SLOW_UNITS);
    return (uint32_t)more(units, 1) * SLOW_HORIZON_UNIT;
}

double floor_product(const problem_t *problem, const floors_t *floors, uint32_t except,
                     uint32_t time) {
    double product = 1;
    for (uint32_t g = 0; g < problem->group_count; g++) {
        product *= g == except ? 1 : power(floor_at(floors, g, time), problem->groups[g].count);
    }
    return product;
}

/* `ratio` carries the second half of the terms on for ever as a geometric series. */
static double sum_products(const problem_t *problem, const floors_t *floors, double ratio) {
    double sum = 0;
    for (uint32_t time = 0; time < floors->horizon; time++) {
        double term = floor_product(problem, floors, NONE, time);
        sum += time < floors->horizon / 2 ? term : term / (1 - ratio);
    }
    return sum;
}

mssp_status find_floor(problem_t *problem, const evaluation_t *baseline, floors_t *out,
                       mssp_error *err) {
    out->horizon = baseline->slow ? slow_horizon(problem) : horizon_past(baseline);
    out->curves = POOL_NEW(&problem->memory, double, (size_t)problem->group_count * out->horizon);
    if (!out->curves) {
        return FAIL_MEMORY(err);
    }
    double joint_ratio = 1;
    for (const team_t *team = problem->teams; team < problem->teams + problem->team_count; team++) {
        double ratio = 0, *curves = out->curves + (size_t)team->first_group * out->horizon;
        TRY(floor_of_starts(&team->quotient.mdp, out->horizon, &problem->budget, curves,
                            baseline->slow ? &ratio : NULL, err));
        joint_ratio *= power(ratio, team->agents);
    }
    /* The second bound is for passes that were stopped early. */
    out->bound = most(sum_products(problem, out, joint_ratio), earliest_arrival(problem));
    return MSSP_OK;
}
