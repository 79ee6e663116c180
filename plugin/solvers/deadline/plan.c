/* The forward pass reads each plan from the backward pass, where the agent can be, and values it.
 */
#include "solvers/deadline/plan.h"

#include <float.h>
#include <mssp/question.h>

#include "agent/forward.h"
#include "agent/rule.h"
#include "solvers/deadline/exact_pass.h"
#include "solvers/deadline/pass.h"

/* A departure is left out if it gains less than this share of the whole chance, or no more than
 * rounding. The first is small because the losses of all departures and agents add up. */
static const double LEAST_GAIN = 1e-18, ROUNDING = 4 * DBL_EPSILON;

/* For a deadline more are left out, as long as they cost this share of epsilon together. Each may
 * use up one part in so many of what remains. */
static const double EPSILON_FOR_DEPARTURES = 0.5, PARTS = 256;

typedef struct {
    uint32_t time, choice;
} visit_t;

typedef struct {
    pool_t memory;
    const team_t *team;
    const deadline_pass_t *pass; /* one of these two */
    const exact_pass_t *exact;
    uint32_t horizon;
    double least_gain, spare_gain;
    forward_t forward;
    visit_t *last_visit; /* for each state */
    VECTOR(mssp_departure) departures;
} trace_t;

static uint32_t best_choice(trace_t *trace, uint32_t state, uint32_t usual, double mass) {
    uint32_t left = trace->horizon - trace->forward.time, best = usual;
    if (trace->exact) {
        return trace->exact->choice[exact_pass_index(trace->exact, state, left)];
    }
    const backward_t *segment = deadline_segment(trace->pass, left);
    const uint32_t *first = &segment->mdp->first_choice[state];
    if (first[1] - first[0] == 1) {
        return usual;
    }
    double cost = backward_choice_cost(segment, usual, left);
    double gain = cost - *backward_entry(segment, state, left);
    if (gain <= ROUNDING * fabs(cost) || mass * gain <= trace->least_gain) {
        return usual;
    }
    if (mass * gain <= trace->spare_gain / PARTS) {
        trace->spare_gain -= mass * gain;
        return usual;
    }
    for (uint32_t c = first[0]; c < first[1]; c++) {
        double other = backward_choice_cost(segment, c, left);
        best = other < cost ? c : best;
        cost = least(cost, other);
    }
    return best;
}

/* A plan speaks of the model, so in an instant end component every member may have to depart. */
static void depart(trace_t *trace, uint32_t time, state_choice_t decision) {
    const team_t *team = trace->team;
    bool is_proper = quotient_is_proper(&team->quotient);
    for (uint32_t i = is_proper ? quotient_lift(&team->quotient, decision.choice) : 1; i-- > 0;) {
        state_choice_t taken = is_proper ? team->quotient.lifted[i] : decision;
        if (taken.choice != team->optimum.rule[taken.state]) {
            (void)VECTOR_PUSH(&trace->memory, trace->departures,
                              (mssp_departure){time, team->mdp.model_state[taken.state],
                                               taken.choice - team->mdp.first_choice[taken.state]});
        }
    }
}

/* Files list departures over ranges of ticks. So with durations one is kept up while it loses
 * nothing, also between the times at which the agent can be in its state. */
static uint32_t choose(void *context, uint32_t state, double mass) {
    trace_t *trace = context;
    const mdp_t *mdp = trace->forward.mdp;
    uint32_t time = trace->forward.time, own = trace->team->optimum.choice[state];
    if ((mass == 0 && !trace->exact) || trace->horizon - time < mdp->distance[state]) {
        return NONE;
    }
    visit_t *last = &trace->last_visit[state];
    uint32_t usual = mdp->duration ? last->choice : own;
    uint32_t choice = best_choice(trace, state, usual, mass);
    for (uint32_t t = choice == usual ? last->time + 1 : time; choice != own && t <= time; t++) {
        depart(trace, t, (state_choice_t){state, choice});
    }
    *last = (visit_t){time, choice};
    return choice;
}

typedef struct {
    number_pool_t *owner;
    const fleet_t *fleet;
    uint32_t horizon;
    double spare_share; /* of its chance that an agent may lose */
    uint32_t *plan_of;  /* for each group, or NONE */
    planned_t *out;
} planner_t;

static mssp_status trace_plan(planner_t *planner, trace_t *trace, uint32_t group, chance_t best,
                              mssp_error *err) {
    const mdp_t *mdp = &trace->team->quotient.mdp;
    const group_t *agents = &planner->fleet->groups[group];
    budget_t *budget = planner->fleet->budget;
    forward_scratch_t scratch = forward_scratch_new(&trace->memory, mdp->states);
    trace->last_visit = POOL_NEW(&trace->memory, visit_t, mdp->states);
    trace->least_gain = LEAST_GAIN * least(best.miss, best.arrive);
    trace->spare_gain = planner->spare_share * least(best.miss, best.arrive);
    forward_start(&trace->forward, &scratch, mdp, agents->start);
    TRY(forward_status(&scratch, err));
    for (uint32_t s = 0; s < mdp->states; s++) {
        trace->last_visit[s].choice = trace->team->optimum.choice[s];
    }
    double miss = 1;
    while (trace->forward.time <= trace->horizon && !budget_spend(budget, scratch.work + 1)) {
        scratch.work = 0;
        miss = forward_step(&trace->forward, &scratch,
                            &(policy_t){.choose = choose, .context = trace});
        TRY(forward_status(&scratch, err));
        if (trace->memory.bytes > budget->memory / 2) {
            budget_stop(budget, STOPPED_BY_MEMORY);
        }
    }
    planned_t *out = planner->out;
    out->value = chance_with(out->value, (chance_t){miss, trace->forward.arrived}, agents->count);
    out->bound = chance_with(out->bound, best, agents->count);
    mssp_plan plan = {agents->team, trace->departures.count, trace->departures.at};
    return mssp_strategy_add_plan(out->strategy, &plan, &planner->plan_of[group], err);
}

static mssp_status add_plan(planner_t *planner, trace_t trace, uint32_t group, chance_t best,
                            mssp_error *err) {
    trace.team = planner->fleet->teams[planner->fleet->groups[group].team].team;
    trace.horizon = planner->horizon;
    mssp_status status = trace_plan(planner, &trace, group, best, err);
    pool_release(&trace.memory);
    return status;
}

/* Plans for those groups of the team that have none, and for which this pass is accurate. */
static mssp_status plan_from_pass(planner_t *planner, const fleet_team_t *team, counted_t counted,
                                  deadline_pass_t *pass, mssp_error *err) {
    const mdp_t *mdp = &team->team->quotient.mdp;
    for (uint32_t start = 0; start < mdp->starts; start++) {
        uint32_t group = team->first_group + start;
        if (planner->plan_of[group] != NONE) {
            continue;
        }
        if (pass->segments.count == 0) {
            TRY(deadline_pass_run(mdp, planner->horizon, counted, planner->fleet->budget, pass,
                                  err));
        }
        if (fleet_is_stopped(planner->fleet)) {
            break;
        }
        chance_t best = deadline_pass_chance(pass, start, planner->horizon);
        if (counted == COUNT_ARRIVALS || has_enough_digits(best)) {
            TRY(add_plan(planner, (trace_t){.pass = pass}, group, best, err));
        }
    }
    return MSSP_OK;
}

static mssp_status plan_team(planner_t *planner, const fleet_team_t *team, mssp_error *err) {
    for (counted_t counted = COUNT_MISSES; counted <= COUNT_ARRIVALS; counted++) {
        deadline_pass_t pass = {0};
        mssp_status status = plan_from_pass(planner, team, counted, &pass, err);
        pool_release(&pass.memory);
        TRY(status);
    }
    return MSSP_OK;
}

static mssp_status plan_team_exactly(planner_t *planner, const fleet_team_t *team,
                                     mssp_error *err) {
    const fleet_t *fleet = planner->fleet;
    exact_pass_t pass;
    TRY(exact_pass_of_team(planner->owner, team, planner->horizon, fleet->budget, &pass, err));
    for (uint32_t start = 0; start < team->team->mdp.starts && !fleet_is_stopped(fleet); start++) {
        uint32_t group = team->first_group + start;
        mpq_srcptr miss = exact_pass_miss(&pass, start, planner->horizon);
        planner->out->factors[group] = (factor_t){miss, fleet->groups[group].count};
        TRY(add_plan(planner, (trace_t){.exact = &pass}, group, chance_of_rational(miss), err));
    }
    return MSSP_OK;
}

static mssp_status plan_all(planner_t *planner, const problem_t *problem, mssp_error *err) {
    const fleet_t *fleet = planner->fleet;
    mssp_strategy *profile = planner->out->strategy;
    for (uint32_t g = 0; g < fleet->group_count; g++) {
        planner->plan_of[g] = NONE;
    }
    for (uint32_t t = 0, rule = 0; t < fleet->team_count && !fleet_is_stopped(fleet); t++) {
        const team_t *team = fleet->teams[t].team;
        TRY(add_mdp_rule(profile, &team->mdp, team->optimum.rule, &rule, err));
        TRY((planner->out->factors ? plan_team_exactly : plan_team)(planner, &fleet->teams[t],
                                                                    err));
    }
    for (uint32_t agent = 0; agent < problem->agents && !fleet_is_stopped(fleet); agent++) {
        TRY(mssp_strategy_assign(profile, agent, planner->plan_of[problem->group_of[agent]], err));
    }
    return MSSP_OK;
}

mssp_status plan_for_horizon(number_pool_t *owner, const problem_t *problem, const fleet_t *fleet,
                             uint32_t horizon, bool exactly, planned_t *out, mssp_error *err) {
    *out = (planned_t){NULL, NO_CHANCE, NO_CHANCE,
                       exactly ? POOL_NEW(&owner->memory, factor_t, fleet->group_count) : NULL};
    bool is_deadline = mssp_instance_question(problem->instance)->kind == MSSP_QUESTION_DEADLINE;
    double spare = EPSILON_FOR_DEPARTURES * target_gap(problem->options->epsilon) / problem->agents;
    planner_t planner = {owner,
                         fleet,
                         horizon,
                         is_deadline ? spare : 0,
                         POOL_NEW(&owner->memory, uint32_t, fleet->group_count),
                         out};
    TRY(owner->memory.failed ? FAIL_MEMORY(err)
                             : mssp_strategy_new(mssp_instance_model(problem->instance),
                                                 problem->agents, &out->strategy, err));
    mssp_status status = plan_all(&planner, problem, err);
    if (status != MSSP_OK || fleet_is_stopped(fleet)) {
        mssp_strategy_free(out->strategy);
        *out = (planned_t){0};
    }
    return status;
}

mssp_status profile_of_rules(const problem_t *problem, uint32_t *const *rules, mssp_strategy **out,
                             mssp_error *err) {
    TRY(mssp_strategy_new(mssp_instance_model(problem->instance), problem->agents, out, err));
    for (uint32_t t = 0, index = 0; t < problem->team_count; t++) {
        mssp_plan plan = {0};
        TRY(add_mdp_rule(*out, &problem->teams[t].mdp, rules[t], &plan.rule, err));
        TRY(mssp_strategy_add_plan(*out, &plan, &index, err));
    }
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        TRY(mssp_strategy_assign(*out, agent, mssp_instance_team(problem->instance, agent), err));
    }
    return MSSP_OK;
}
