/* Once no departures are left, every agent follows a Markov chain, and so do all of them together.
 * What remains of the value is that chain's expected time to the end of the run, averaged over
 * where the agents are now. One linear system gives it, however slowly the chain mixes. */
#include "multiagent/value/remainder.h"

#include "multiagent/product/following.h"

/* Room in the set of configurations, the chain and its solution, with that of growing arrays. */
enum { BYTES_PER_EDGE = 32, BYTES_PER_CONFIGURATION = 160, BYTES_PER_SLOT = 8 };

/* Of finding an outcome's number, for each agent. */
enum { OUTCOME_WORK = 16 };

typedef struct {
    const cohorts_t *cohorts;
    budget_t *budget;
    explorer_t explorer; /* agents on one rule are interchangeable: a slot's `team` is its rule */
    chain_t chain; /* node 0 leads to where the agents are now, and n + 1 is configuration n */
    size_t edges_left;
    circling_search_t search;
} remainder_t;

static slots_t slots_of_cohorts(pool_t *owner, const cohorts_t *cohorts) {
    slots_t slots = {.arrivals = mssp_instance_arrivals(cohorts->problem->instance),
                     .team = POOL_NEW(owner, uint32_t, cohorts->problem->agents),
                     .mdp = POOL_NEW(owner, const mdp_t *, cohorts->problem->agents)};
    const mdp_t *mdp = NULL;
    for (uint32_t c = 0; c < cohorts->count && !owner->failed; c++) {
        const rule_chain_t *rule = cohorts->at[c].rule;
        if (c == 0 || rule != cohorts->at[c - 1].rule) {
            mdp = mdp_with_caught_state(owner, rule->mdp);
        }
        slots.state_limit = (uint32_t)MAX(slots.state_limit, mdp ? mdp->states : 0);
        for (uint32_t i = 0; i < cohorts->at[c].count; i++, slots.count++) {
            slots.team[slots.count] = (uint32_t)(rule - cohorts->rules);
            slots.mdp[slots.count] = mdp;
        }
    }
    return slots;
}

static bool may_add_edge(const remainder_t *rest) {
    size_t slots = rest->explorer.slots.count;
    size_t bytes =
        rest->chain.successor.count * BYTES_PER_EDGE +
        explorer_count(&rest->explorer) * (BYTES_PER_CONFIGURATION + slots * BYTES_PER_SLOT);
    return rest->edges_left > 0 && bytes < rest->budget->memory / 2 &&
           !budget_spend(rest->budget, slots * OUTCOME_WORK);
}

/* Adds a node that leads to the explorer's current outcome, if it has one, and to those after it.
 * This and the other add_ functions return false if the chain is too large or memory ran out. */
static bool add_node(remainder_t *rest, bool has_outcome, uint32_t cost) {
    explorer_t *explorer = &rest->explorer;
    for (; has_outcome; has_outcome = outcomes_next(&explorer->outcomes)) {
        uint32_t next = explorer_add_outcome(explorer);
        if (next == NONE || !may_add_edge(rest)) {
            return false;
        }
        rest->edges_left--;
        chain_add_edge(&rest->chain, next + 1, explorer->outcomes.probability);
    }
    chain_end_node(&rest->chain, explorer_arrival(explorer), cost);
    return !rest->chain.memory.failed;
}

static void list_position(pool_t *owner, distribution_t *list, uint32_t position, double mass) {
    (void)(VECTOR_PUSH(owner, list->mass, mass) && VECTOR_PUSH(owner, list->states, position));
}

/* The pass's distribution over the positions of `mdp`, as a move that leads to them. */
static move_t present_positions(pool_t *owner, const forward_t *pass, const mdp_t *mdp) {
    distribution_t list = {0};
    for (size_t i = 0; i < pass->now.states.count; i++) {
        list_position(owner, &list, pass->now.states.at[i], pass->now.mass.at[i]);
    }
    for (size_t i = 0; i < pass->calendar.moves.count; i++) {
        pending_move_t move = pass->calendar.moves.at[i];
        if (move.choice != NONE) {
            list_position(owner, &list, position_within(mdp, move.choice, move.end - pass->time),
                          move.mass);
        }
    }
    if (mdp->arrived && pass->unarrived < 1) {
        list_position(owner, &list, mdp->arrived - 1, 1 - pass->unarrived);
    }
    if (pass->can_circle) {
        list_position(owner, &list, caught_state(mdp), pass->set_aside);
    }
    return (move_t){(uint32_t)list.states.count, list.states.at, list.mass.at, 0};
}

/* The agents are independent, so each one's present distribution can be treated as its move. */
static bool add_present(remainder_t *rest) {
    explorer_t *explorer = &rest->explorer;
    for (uint32_t c = 0, slot = 0; c < rest->cohorts->count; c++) {
        const cohort_t *cohort = &rest->cohorts->at[c];
        move_t move =
            present_positions(&explorer->memory, &cohort->pass, explorer->slots.mdp[slot]);
        for (uint32_t i = 0; i < cohort->count; i++) {
            explorer->outcomes.moves[slot++] = move;
        }
    }
    return !explorer_failed(explorer) && add_node(rest, outcomes_first(&explorer->outcomes), 0);
}

static bool add_configuration(remainder_t *rest, uint32_t number) {
    explorer_t *explorer = &rest->explorer;
    explorer_visit(explorer, number);
    for (uint32_t slot = 0; slot < explorer->slots.count; slot++) {
        const rule_chain_t *rule = &rest->cohorts->rules[explorer->slots.team[slot]];
        follow_own_policy(explorer, slot, &(policy_t){.rule = rule->choice}, &rest->search);
    }
    explorer_join_choices(explorer);
    return add_node(rest, explorer_first_outcome(explorer), explorer_step_cost(explorer));
}

static bool has_too_many_positions(const slots_t *slots) {
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        if (check_positions(slots->mdp[slot], NULL) != MSSP_OK) {
            return true;
        }
    }
    return false;
}

static mssp_status solve_remainder(remainder_t *rest, mssp_interval *out, mssp_error *err) {
    explorer_t *explorer = &rest->explorer;
    slots_t slots = slots_of_cohorts(&explorer->memory, rest->cohorts);
    rest->search = circling_search_new(&explorer->memory, slots.state_limit);
    if (!explorer_failed(explorer) && has_too_many_positions(&slots)) {
        return MSSP_OK;
    }
    TRY(explorer_open(explorer, slots, 0, 0, err));
    bool fits = add_present(rest);
    for (uint32_t number = 0; fits && number < explorer_count(explorer); number++) {
        fits = add_configuration(rest, number);
    }
    const chain_t *chain = &rest->chain;
    wide_t *values = POOL_NEW(&explorer->memory, wide_t, chain_nodes(chain));
    if (explorer_failed(explorer) || chain->memory.failed) {
        return FAIL_MEMORY(err);
    }
    if (!fits) {
        return MSSP_OK;
    }
    double error = 0;
    TRY(chain_solve(chain, rest->budget, values, &error, err));
    wide_t sum = widen(0);
    for (uint32_t e = 0; e < chain->first_edge.at[1]; e++) {
        wide_t value = values[chain->successor.at[e]];
        sum =
            wide_is_finite(value) ? wide_add_weighted(sum, chain->probability.at[e], value) : value;
    }
    *out = (mssp_interval){chain_lower(sum, error), chain_upper(sum, error)};
    return MSSP_OK;
}

/* The edges of the first node alone, or fewer. */
static double present_outcomes(const cohorts_t *cohorts) {
    double outcomes = 1;
    for (const cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        size_t positions = cohort->pass.now.states.count + cohort->pass.calendar.count;
        outcomes *= multisets((double)MAX(positions, 1), cohort->count);
    }
    return outcomes;
}

mssp_status profile_remainder(const cohorts_t *cohorts, size_t max_edges, budget_t *budget,
                              mssp_interval *out, mssp_error *err) {
    remainder_t rest = {.cohorts = cohorts,
                        .budget = budget,
                        .edges_left = max_edges,
                        .chain = {.is_optional = true, .stops_at_once = true}};
    *out = (mssp_interval){0, INFINITY};
    if (present_outcomes(cohorts) > (double)max_edges) {
        return MSSP_OK;
    }
    mssp_status status = solve_remainder(&rest, out, err);
    chain_free(&rest.chain);
    explorer_free(&rest.explorer);
    return status;
}
