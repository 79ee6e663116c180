#include "multiagent/value/cohorts.h"

#include <stdlib.h>
#include <string.h>

#include "model/durations.h"
#include "objective/tally.h"

/* What sorts an agent into its cohort. Any order will do that keeps equal prefixes adjacent. */
typedef struct {
    uint32_t team, rule, plan, group;
} cohort_key_t;

static int compare_keys(const void *left, const void *right) {
    return memcmp(left, right, sizeof(cohort_key_t));
}

/* Returns the number of distinct keys. */
static size_t sort_agents(const problem_t *problem, const mssp_strategy *strategy,
                          cohort_key_t *keys) {
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        uint32_t plan = mssp_strategy_plan_of(strategy, agent), group = problem->group_of[agent];
        uint32_t rule = mssp_strategy_plan(strategy, plan)->rule;
        keys[agent] = (cohort_key_t){problem->groups[group].team, rule, plan, group};
    }
    /* A million like agents are in order already. */
    uint32_t sorted = 1;
    while (sorted < problem->agents && compare_keys(&keys[sorted - 1], &keys[sorted]) <= 0) {
        sorted++;
    }
    if (sorted < problem->agents) {
        qsort(keys, problem->agents, sizeof *keys, compare_keys);
    }
    size_t distinct = 1;
    for (uint32_t i = 1; i < problem->agents; i++) {
        distinct += compare_keys(&keys[i - 1], &keys[i]) != 0;
    }
    return distinct;
}

static void add_cohort(cohorts_t *cohorts, const cohort_key_t *key) {
    const mssp_plan *plan = mssp_strategy_plan(cohorts->strategy, key->plan);
    cohort_t *cohort = &cohorts->at[cohorts->count++];
    *cohort = (cohort_t){
        .plan = key->plan, .group = key->group, .rule = &cohorts->rules[cohorts->rule_count - 1]};
    if (plan->departure_count > 0) {
        cohort->next_departure = plan->departures;
        cohort->departures_end = plan->departures + plan->departure_count;
    }
}

static mssp_status form_cohorts(cohorts_t *cohorts, const cohort_key_t *keys, mssp_error *err) {
    const problem_t *problem = cohorts->problem;
    for (uint32_t i = 0; i < problem->agents; i++) {
        const cohort_key_t *key = &keys[i];
        if (i == 0 || key->team != key[-1].team || key->rule != key[-1].rule) {
            TRY(rule_chain_build(&cohorts->memory, &problem->teams[key->team].mdp,
                                 mssp_instance_model(problem->instance),
                                 mssp_strategy_rule(cohorts->strategy, key->rule),
                                 &cohorts->rules[cohorts->rule_count++], err));
        }
        if (i == 0 || compare_keys(key - 1, key) != 0) {
            add_cohort(cohorts, key);
        }
        cohorts->at[cohorts->count - 1].count++;
    }
    return MSSP_OK;
}

static void start_passes(cohorts_t *cohorts) {
    size_t states = 0;
    for (uint32_t i = 0; i < cohorts->rule_count; i++) {
        states = MAX(states, cohorts->rules[i].mdp->states);
    }
    cohorts->scratch = forward_scratch_new(&cohorts->memory, states, cohorts->problem->budget);
    for (cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        uint32_t rule = mssp_strategy_plan(cohorts->strategy, cohort->plan)->rule;
        uint32_t memory = mssp_strategy_rule(cohorts->strategy, rule)->memory;
        forward_start(&cohort->pass, &cohorts->scratch, cohort->rule->mdp,
                      cohorts->problem->groups[cohort->group].start * memory);
    }
}

mssp_status cohorts_start(cohorts_t *cohorts, problem_t *problem, const mssp_strategy *strategy,
                          mssp_error *err) {
    const durations_t *durations = instance_durations(problem->instance);
    bool is_cut = durations && durations->rounding == ROUND_UP && durations->overrun > 0;
    *cohorts = (cohorts_t){
        .problem = problem, .strategy = strategy, .stretch = is_cut ? 2 * durations->overrun : 1};
    cohort_key_t *keys = POOL_NEW(&cohorts->memory, cohort_key_t, problem->agents);
    size_t distinct = keys ? sort_agents(problem, strategy, keys) : 0;
    cohorts->rules = POOL_NEW(&cohorts->memory, rule_chain_t, distinct);
    cohorts->at = POOL_NEW(&cohorts->memory, cohort_t, distinct);
    if (!keys || cohorts->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(form_cohorts(cohorts, keys, err));
    start_passes(cohorts);
    return cohorts->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

/* A cohort's departures at one time, which are sorted by state. */
typedef struct {
    const cohorts_t *cohorts;
    const cohort_t *cohort;
    const mssp_departure *at;
    size_t count;
} departures_t;

static int compare_with_departure(const void *state, const void *departure) {
    uint32_t left = *(const uint32_t *)state, right = ((const mssp_departure *)departure)->state;
    return (left > right) - (left < right);
}

static uint32_t choose_by_plan(void *context, uint32_t state, double mass) {
    const departures_t *now = context;
    const rule_chain_t *rule = now->cohort->rule;
    const mdp_t *mdp = rule->mdp;
    const mssp_departure *departure = bsearch(&mdp->model_state[state], now->at, now->count,
                                              sizeof *departure, compare_with_departure);
    if (now->cohorts->watch && !mdp_is_under_way(mdp, state)) {
        now->cohorts->watch(now->cohorts->watch_context, now->cohort, mdp->model_state[state],
                            departure, mass);
    }
    return departure ? mdp_choice_at(mdp, state, departure->choice) : rule->choice[state];
}

static departures_t departures_now(const cohorts_t *cohorts, const cohort_t *cohort) {
    departures_t now = {cohorts, cohort, cohort->next_departure, 0};
    while (now.at && now.at + now.count != cohort->departures_end &&
           now.at[now.count].step == cohorts->time) {
        now.count++;
    }
    return now;
}

size_t cohort_outcomes(const cohorts_t *cohorts, const cohort_t *cohort) {
    const forward_t *pass = &cohort->pass;
    departures_t now = departures_now(cohorts, cohort);
    size_t count = 0;
    for (size_t i = 0; i < pass->now.states.count; i++) {
        uint32_t state = pass->now.states.at[i];
        uint32_t choice =
            now.count > 0 ? choose_by_plan(&now, state, 0) : cohort->rule->choice[state];
        count += pass->mdp->first_edge[choice + 1] - pass->mdp->first_edge[choice];
    }
    return count;
}

mssp_status cohorts_step(cohorts_t *cohorts, mssp_error *err) {
    tally_t tally;
    tally_start(&tally, cohorts->problem->objective.quorum);
    for (cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        departures_t now = departures_now(cohorts, cohort);
        cohort->next_departure = now.count > 0 ? now.at + now.count : now.at;
        bool is_watched = cohorts->watch && cohort->departures_end;
        policy_t policy = {cohort->rule->choice,
                           now.count > 0 || is_watched ? choose_by_plan : NULL, &now};
        cohort->survival = forward_step(&cohort->pass, &cohorts->scratch, &policy);
        tally_add(&tally, cohort_team(cohorts, cohort), MIN(cohort->survival, 1), cohort->count);
    }
    cohorts->survival = tally_late(&tally);
    cohorts->time++;
    return cohorts->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static bool is_in_cohort(const cohorts_t *cohorts, uint32_t agent, const cohort_t *cohort) {
    return cohort->plan == mssp_strategy_plan_of(cohorts->strategy, agent) &&
           cohort->group == cohorts->problem->group_of[agent];
}

const cohort_t *cohort_of(const cohorts_t *cohorts, uint32_t agent) {
    const cohort_t *cohort = cohorts->at;
    while (!is_in_cohort(cohorts, agent, cohort)) {
        cohort++;
    }
    return cohort;
}

uint32_t cohort_agent(const cohorts_t *cohorts, const cohort_t *cohort) {
    uint32_t agent = 0;
    while (!is_in_cohort(cohorts, agent, cohort)) {
        agent++;
    }
    return agent;
}

double cohorts_unarrived(const cohorts_t *cohorts) {
    tally_t tally;
    tally_start(&tally, cohorts->problem->objective.quorum);
    for (const cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        tally_add(&tally, cohort_team(cohorts, cohort), MIN(cohort->pass.unarrived, 1),
                  cohort->count);
    }
    return tally_late(&tally);
}

size_t cohorts_take_work(cohorts_t *cohorts) {
    enum { COHORT_WORK = 20 };
    size_t work = cohorts->scratch.work + COHORT_WORK * (size_t)cohorts->count;
    cohorts->scratch.work = 0;
    return work;
}

bool cohorts_follow_rules(const cohorts_t *cohorts) {
    for (uint32_t i = 0; i < cohorts->count; i++) {
        if (has_departures_left(&cohorts->at[i])) {
            return false;
        }
    }
    return true;
}

typedef struct {
    const wide_t *value; /* the expected ticks from each state */
    wide_t sum;
} expectation_t;

/* An infinite value counts even if its mass has underflowed. */
static void add_expected_ticks(void *context, double mass, uint32_t state, uint32_t ticks) {
    expectation_t *expected = context;
    wide_t value = wide_add_double(state == NONE ? widen(0) : expected->value[state], ticks);
    expected->sum = wide_is_finite(value) ? wide_add_weighted(expected->sum, mass, value) : value;
}

mssp_status cohort_remaining(cohorts_t *cohorts, const cohort_t *cohort, mssp_interval *out,
                             mssp_error *err) {
    const forward_t *pass = &cohort->pass;
    bool has_arrived = forward_is_empty(pass);
    if (cohorts->scratch.was_cut_short) {
        *out = (mssp_interval){0, INFINITY};
        return MSSP_OK;
    }
    if (pass->can_circle || has_arrived || has_departures_left(cohort)) {
        *out = (mssp_interval){pass->can_circle ? INFINITY : 0,
                               has_arrived && !pass->can_circle ? 0 : INFINITY};
        return MSSP_OK;
    }
    rule_chain_t *rule = cohort->rule;
    TRY(rule_chain_solve(&cohorts->memory, rule, cohorts->problem->budget, err));
    expectation_t expected = {rule->value, widen(0)};
    forward_visit_mass(pass, add_expected_ticks, &expected);
    wide_t sum = expected.sum;

    if (!wide_is_finite(sum)) {
        *out = (mssp_interval){INFINITY, INFINITY};
        return MSSP_OK;
    }
    *out = (mssp_interval){chain_lower(sum, rule->error),
                           chain_upper(sum, rule->error) * cohorts->stretch};
    return MSSP_OK;
}

/* A state from which the agent may never arrive stays, since it decides whether a value is finite.
 */
static double trim_states(distribution_t *now, const rule_chain_t *rule, double negligible) {
    size_t kept = 0;
    double trimmed = 0;
    for (size_t i = 0; i < now->states.count; i++) {
        uint32_t state = now->states.at[i];
        double mass = now->mass.at[i];
        double steps = mass < negligible ? chain_upper(rule->value[state], rule->error) : INFINITY;
        if (isfinite(steps) && mass * steps < negligible) {
            trimmed += mass * steps;
        } else {
            now->states.at[kept] = state;
            now->mass.at[kept++] = mass;
        }
    }
    now->states.count = now->mass.count = kept;
    return trimmed;
}

mssp_status cohorts_trim(cohorts_t *cohorts, double negligible, mssp_error *err) {
    for (cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        if (!has_departures_left(cohort)) {
            rule_chain_t *rule = cohort->rule;
            TRY(rule_chain_solve(&cohorts->memory, rule, cohorts->problem->budget, err));
            cohorts->trimmed += cohort->count * cohorts->stretch *
                                trim_states(&cohort->pass.now, rule,
                                            negligible / cohort->count / cohorts->stretch) /
                                cohorts->problem->objective.share;
        }
    }
    return MSSP_OK;
}
