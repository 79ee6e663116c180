/* Each agent's plan is its best reply to a weight of 1 at the deadline. */
#include "solvers/deadline/plan.h"

#include "agent/pass/reply.h"
#include "agent/rule.h"
#include "model/strategy.h"
#include "solvers/deadline/chances.h"
#include "solvers/deadline/exact_pass.h"

/* A departure is left out if it gains less than this share of the whole chance. The share is small
 * because the losses of all departures and agents add up. */
static const double LEAST_GAIN = 1e-18;

/* For a deadline more are left out, as long as they cost this share of epsilon together. */
static const double EPSILON_FOR_DEPARTURES = 0.5;

typedef struct {
    number_pool_t *owner;
    const problem_t *problem;
    uint32_t horizon;
    double spare_share;      /* of its chance that an agent may lose */
    uint32_t *plan_of;       /* for each group, 1 + its plan, or 0 */
    chance_t *value, *bound; /* for each group */
    planned_t *out;
} planner_t;

static mssp_status add_plan(planner_t *planner, reply_t *reply, uint32_t group, reading_t reading,
                            mssp_error *err) {
    const group_t *agents = &planner->problem->groups[group];
    double miss = 1, smaller = MIN(planner->bound[group].miss, planner->bound[group].arrive);
    plan_t plan = {.curve.survival = &miss};
    reading.least_gain = LEAST_GAIN * smaller;
    reading.spare_gain = planner->spare_share * smaller;
    if (!reply_read_plan(reply, agents->start, reading, &plan)) {
        budget_stop(planner->problem->budget, STOPPED_BY_MEMORY); /* unless it has another reason */
        return MSSP_OK;
    }
    TRY(reply->scratch.owner->failed ? FAIL_MEMORY(err) : MSSP_OK);
    planner->value[group] = (chance_t){miss, reply->forward.arrived};
    mssp_plan found = {agents->team, plan.departures.count, plan.departures.at};
    TRY(mssp_strategy_add_plan(planner->out->strategy, &found, &planner->plan_of[group], err));
    planner->plan_of[group]++;
    pool_drop(reply->scratch.owner, plan.departures.at);
    return MSSP_OK;
}

/* Plans for those groups of the team that have no plan, and for which this pass is accurate. */
static mssp_status plan_by_counting(planner_t *planner, const team_t *team, reply_t *reply,
                                    counted_t counted, mssp_error *err) {
    costs_t costs = costs_counting(counted);
    reply->has_values = false;
    for (uint32_t start = 0, group = team->first_group; start < team->mdp.starts;
         start++, group++) {
        if (planner->plan_of[group] > 0) {
            continue;
        }
        if (!reply->has_values && !problem_is_stopped(planner->problem)) {
            reply_with_costs(reply, &costs, start);
        }
        if (!reply->has_values) {
            return reply->scratch.owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
        }
        planner->bound[group] =
            chance_of_value(counted, backward_value(reply->backward, start, planner->horizon));
        if (counted == COUNT_ARRIVALS || has_enough_digits(planner->bound[group])) {
            TRY(add_plan(planner, reply, group, (reading_t){0}, err));
        }
    }
    return MSSP_OK;
}

static uint32_t exact_choice(const void *context, uint32_t state, uint32_t left) {
    const exact_pass_t *pass = context;
    return pass->choice[exact_pass_index(pass, state, left)];
}

static mssp_status plan_exactly(planner_t *planner, const team_t *team, reply_t *reply,
                                mssp_error *err) {
    const problem_t *problem = planner->problem;
    exact_pass_t pass;
    TRY(exact_pass_of_team(planner->owner, team, planner->horizon, problem->budget, &pass, err));
    for (uint32_t start = 0; start < team->mdp.starts && !problem_is_stopped(problem); start++) {
        uint32_t group = team->first_group + start;
        mpq_srcptr miss = exact_pass_miss(&pass, start, planner->horizon);
        planner->out->factors[group] = (factor_t){miss, problem->groups[group].count};
        planner->bound[group] = chance_of_rational(miss);
        TRY(add_plan(planner, reply, group,
                     (reading_t){.best_choice = exact_choice, .context = &pass}, err));
    }
    return MSSP_OK;
}

static mssp_status plan_team(planner_t *planner, const team_t *team, mssp_error *err) {
    SCRATCH_POOL(scratch);
    uint32_t rule = 0;
    window_t deadline = {planner->horizon, planner->horizon};
    reply_t reply =
        reply_new(&scratch, &team->quotient, &team->optimum, deadline, planner->problem->budget);
    TRY(scratch.failed ? FAIL_MEMORY(err) : MSSP_OK);
    TRY(add_mdp_rule(planner->out->strategy, &team->mdp, team->optimum.rule, &rule, err));
    if (planner->out->factors) {
        return plan_exactly(planner, team, &reply, err);
    }
    TRY(plan_by_counting(planner, team, &reply, COUNT_MISSES, err));
    return plan_by_counting(planner, team, &reply, COUNT_ARRIVALS, err);
}

static mssp_status plan_all(planner_t *planner, mssp_error *err) {
    const problem_t *problem = planner->problem;
    planned_t *out = planner->out;
    TRY(planner->owner->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    TRY(mssp_strategy_new(mssp_instance_model(problem->instance), problem->agents, &out->strategy,
                          err));
    for (uint32_t t = 0; t < problem->team_count && !problem_is_stopped(problem); t++) {
        TRY(plan_team(planner, &problem->teams[t], err));
    }
    for (uint32_t agent = 0; agent < problem->agents && !problem_is_stopped(problem); agent++) {
        TRY(mssp_strategy_assign(out->strategy, agent,
                                 planner->plan_of[problem->group_of[agent]] - 1, err));
    }
    out->value = joint_chance(problem, planner->value, 1);
    out->bound = joint_chance(problem, planner->bound, 1);
    return MSSP_OK;
}

mssp_status plan_for_horizon(number_pool_t *owner, const problem_t *problem, uint32_t horizon,
                             bool exactly, planned_t *out, mssp_error *err) {
    pool_t *memory = &owner->memory;
    problem_t *staged = NULL;
    TRY(exactly ? problem_in_stages(problem, &staged, err) : MSSP_OK);
    problem = staged ? staged : problem;
    *out =
        (planned_t){.factors = exactly ? POOL_NEW(memory, factor_t, problem->group_count) : NULL};
    double spare = EPSILON_FOR_DEPARTURES * target_gap(problem->options->epsilon) / problem->agents;
    planner_t planner = {owner,
                         problem,
                         horizon,
                         problem->objective.form == TERM_AT_DEADLINE ? spare : 0,
                         POOL_NEW(memory, uint32_t, problem->group_count),
                         POOL_NEW(memory, chance_t, problem->group_count),
                         POOL_NEW(memory, chance_t, problem->group_count),
                         out};
    mssp_status status = plan_all(&planner, err);
    if (status != MSSP_OK || problem_is_stopped(problem)) {
        mssp_strategy_free(out->strategy);
        *out = (planned_t){.bound = {0, 1}};
    }
    return status;
}
