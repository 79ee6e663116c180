#include "solvers/deadline/deadline.h"

#include "solvers/deadline/ever.h"
#include "solvers/deadline/pass.h"

/* A pass of more work than this is preceded by shorter ones, in case their chance has converged.
 * Each is this many times shorter, so together they add little. */
enum { SHORT_PASS_WORK = 1 << 24, HORIZON_FACTOR = 8 };

static const double CONVERGED = 1e-12;

static bool is_long(const problem_t *problem, double ticks) {
    double work = 0, shorter = ticks / HORIZON_FACTOR;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        work += ticks * (problem->teams[t].mdp.edges + 20.0);
    }
    return work > SHORT_PASS_WORK && shorter > 2.0 * earliest_arrival(problem);
}

static mssp_status plan_for_ever(number_pool_t *owner, const problem_t *problem,
                                 const fleet_t *fleet, bool exactly, planned_t *out,
                                 mssp_error *err) {
    ever_t ever;
    TRY(find_best_ever(owner, fleet, exactly, &ever, err));
    *out = (planned_t){NULL, ever.value, ever.bound, ever.factors};
    return profile_of_rules(problem, ever.rules, &out->strategy, err);
}

/* A plan for an earlier deadline serves a later one, and the chance of ever arriving bounds both.
 */
static mssp_status plan_in_stages(number_pool_t *owner, const problem_t *problem,
                                  const fleet_t *fleet, double ticks, planned_t *out,
                                  mssp_error *err) {
    ever_t ever;
    TRY(find_best_ever(owner, fleet, false, &ever, err));
    out->bound = ever.bound;
    double stage = ticks;
    while (is_long(problem, stage)) {
        stage /= HORIZON_FACTOR;
    }
    while (horizon_fits(stage, sizeof(double), fleet->budget)) {
        planned_t found;
        TRY(plan_for_horizon(owner, problem, fleet, (uint32_t)stage, false, &found, err));
        if (!found.strategy) {
            break;
        }
        mssp_strategy_free(out->strategy);
        *out = (planned_t){found.strategy, found.value, stage == ticks ? found.bound : ever.bound,
                           NULL};
        if (stage == ticks || chances_agree(found.bound, ever.value, CONVERGED)) {
            break;
        }
        stage *= HORIZON_FACTOR;
    }
    return MSSP_OK;
}

mssp_status plan_for_deadline(number_pool_t *owner, const problem_t *problem, const fleet_t *fleet,
                              double ticks, bool exactly, planned_t *out, mssp_error *err) {
    *out = (planned_t){0};
    if (isinf(ticks) || earliest_arrival(problem) == NONE) {
        return plan_for_ever(owner, problem, fleet, exactly, out, err);
    }
    if (!exactly && is_long(problem, ticks)) {
        return plan_in_stages(owner, problem, fleet, ticks, out, err);
    }
    if (horizon_fits(ticks, sizeof(double), fleet->budget)) {
        TRY(plan_for_horizon(owner, problem, fleet, (uint32_t)ticks, exactly, out, err));
    }
    out->bound = out->strategy ? out->bound : (chance_t){0, 1};
    return MSSP_OK;
}
