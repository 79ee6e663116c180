#include "agent/rule.h"

#include "agent/instants.h"
#include "model/strategy.h"

/* A move of a randomised rule is a choice and the next memory state, numbered
 * choice * memory + next memory. */
typedef struct {
    const mdp_t *mdp;
    const mssp_model *model;
    const mssp_rule *rule;
    mdp_t *mixed;
} mixing_t;

/* An agent that is under way has no say, and keeps its memory. */
static double move_weight(const mixing_t *mixing, uint32_t node, uint32_t move) {
    const mdp_t *mdp = mixing->mdp;
    uint32_t memory = mixing->rule->memory, state = node / memory;
    if (mdp_is_under_way(mdp, state)) {
        return move % memory == node % memory;
    }
    size_t choice = mixing->model->first_choice[mdp->model_state[state]] +
                    (move / memory - mdp->first_choice[state]);
    return mixing->rule->weights[weight_index(mixing->rule, choice, node % memory, move % memory)];
}

static void add_edge(mdp_t *mdp, uint32_t successor, double probability) {
    mdp->successor[mdp->edges] = successor;
    mdp->probability[mdp->edges++] = probability;
}

/* Appends the state `node`, which is state * memory + memory state, with its mixture. */
static void add_mixture(const mixing_t *mixing, uint32_t node) {
    const mdp_t *mdp = mixing->mdp;
    mdp_t *mixed = mixing->mixed;
    uint32_t memory = mixing->rule->memory;
    uint32_t first = mdp->first_choice[node / memory] * memory,
             end = mdp->first_choice[node / memory + 1] * memory;
    double arrive = 0, total = 0;
    for (uint32_t move = first; move < end; move++) {
        total += move_weight(mixing, node, move);
    }
    for (uint32_t move = first; move < end; move++) {
        double weight = move_weight(mixing, node, move) / total;
        uint32_t c = move / memory;
        if (weight > 0 && mdp->duration) {
            add_edge(mixed, mdp->states * memory + move, weight);
        } else if (weight > 0) {
            arrive += weight * mdp->arrive[c];
            for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
                add_edge(mixed, mdp->successor[e] * memory + move % memory,
                         weight * mdp->probability[e]);
            }
        }
    }
    mixed->arrive[mixed->choices++] = arrive;
    mixed->first_edge[mixed->choices] = mixed->edges;
    mixed->first_choice[++mixed->states] = mixed->choices;
}

static mssp_status mix(pool_t *owner, const mixing_t *mixing, mssp_error *err) {
    const mdp_t *mdp = mixing->mdp;
    mdp_t *mixed = mixing->mixed;
    size_t memory = mixing->rule->memory, nodes = mdp->states * memory;
    size_t moves = mdp->duration ? mdp->choices * memory : 0;
    size_t edges = mdp->duration ? (moves + mdp->edges) * memory : mdp->edges * memory * memory;
    if (MAX(nodes + moves, edges) >= NONE) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "the model is too large for %zu memory states",
                    memory);
    }
    *mixed = mdp_allocate_like(owner, mdp, nodes + moves, nodes + moves, edges);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    mixed->arrived = arrived_with_memory(mdp, mixing->rule->memory);
    for (uint32_t node = 0; node < nodes; node++) {
        add_mixture(mixing, node);
    }
    for (uint32_t move = 0; move < moves; move++) {
        mdp_copy_choice(mixed, mdp, (uint32_t)(move / memory), (uint32_t)memory,
                        (uint32_t)(move % memory));
        mixed->first_choice[++mixed->states] = mixed->choices;
    }
    return order_instant_moves(owner, mixed, err);
}

mssp_status rule_chain_build(pool_t *owner, const mdp_t *mdp, const mssp_model *model,
                             const mssp_rule *rule, rule_chain_t *out, mssp_error *err) {
    *out = (rule_chain_t){.mdp = mdp};
    if (rule->weights) {
        mixing_t mixing = {mdp, model, rule, POOL_NEW(owner, mdp_t, 1)};
        TRY(mixing.mixed ? mix(owner, &mixing, err) : FAIL_MEMORY(err));
        out->mdp = mixing.mixed;
    }
    out->choice = POOL_NEW(owner, uint32_t, out->mdp->states);
    if (!out->choice) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < out->mdp->states; s++) {
        out->choice[s] =
            rule->weights ? s : mdp_choice_at(mdp, s, rule->choices[mdp->model_state[s]]);
    }
    return MSSP_OK;
}

void chain_of_choices(chain_t *chain, const mdp_t *mdp, const uint32_t *choice) {
    chain_clear(chain);
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (choice[s] == NONE) {
            chain_end_node(chain, 0, 1);
            continue;
        }
        for (uint32_t e = mdp->first_edge[choice[s]]; e < mdp->first_edge[choice[s] + 1]; e++) {
            chain_add_edge(chain, mdp->successor[e], mdp->probability[e]);
        }
        chain_end_node(chain, mdp->arrive[choice[s]], mdp_cost(mdp, choice[s]));
    }
}

mssp_status rule_chain_solve(pool_t *owner, rule_chain_t *rule, budget_t *budget, mssp_error *err) {
    if (rule->value) {
        return MSSP_OK;
    }
    rule->value = POOL_NEW(owner, wide_t, rule->mdp->states);
    if (!rule->value) {
        return FAIL_MEMORY(err);
    }
    CLOSED_BY(chain_free) chain_t chain = {0};
    chain_of_choices(&chain, rule->mdp, rule->choice);
    return chain_solve(&chain, budget, rule->value, &rule->error, err);
}

mssp_status add_mdp_rule(mssp_strategy *strategy, const mdp_t *mdp, const uint32_t *choice,
                         uint32_t *index, mssp_error *err) {
    SCRATCH_POOL(scratch);
    uint32_t *choices = POOL_NEW(&scratch, uint32_t, strategy->model->states);
    if (!choices) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (!mdp_is_under_way(mdp, s)) {
            choices[mdp->model_state[s]] = choice[s] - mdp->first_choice[s];
        }
    }
    mssp_rule rule = {.memory = 1, .choices = choices};
    return mssp_strategy_add_rule(strategy, &rule, index, err);
}
