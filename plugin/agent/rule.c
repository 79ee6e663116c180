#include "agent/rule.h"

#include "model/strategy.h"

/* Appends the mixture that the rule takes in `state` with memory `now`. */
static void add_mixture(mdp_t *mixed, const mdp_t *mdp, const mssp_model *model,
                        const mssp_rule *rule, uint32_t state, uint32_t now) {
    uint32_t memory = rule->memory, first = mdp->first_choice[state];
    uint32_t moves = (mdp->first_choice[state + 1] - first) * memory;
    size_t model_first = model->first_choice[mdp->model_state[state]];
    double arrive = 0, total = 0;
    for (uint32_t i = 0; i < moves; i++) {
        total += rule->weights[weight_index(rule, model_first + i / memory, now, i % memory)];
    }
    for (uint32_t i = 0; i < moves; i++) {
        uint32_t c = first + i / memory, next = i % memory;
        double weight =
            rule->weights[weight_index(rule, model_first + i / memory, now, next)] / total;
        arrive += weight * mdp->arrive[c];
        for (uint32_t e = mdp->first_edge[c]; weight > 0 && e < mdp->first_edge[c + 1]; e++) {
            mixed->successor[mixed->edges] = mdp->successor[e] * memory + next;
            mixed->probability[mixed->edges++] = weight * mdp->probability[e];
        }
    }
    mixed->arrive[mixed->choices++] = arrive;
    mixed->first_edge[mixed->choices] = mixed->edges;
    mixed->first_choice[++mixed->states] = mixed->choices;
}

mssp_status rule_chain_build(pool_t *owner, const mdp_t *mdp, const mssp_model *model,
                             const mssp_rule *rule, rule_chain_t *out, mssp_error *err) {
    size_t states = (size_t)mdp->states * rule->memory;
    *out = (rule_chain_t){.mdp = mdp, .choice = POOL_NEW(owner, uint32_t, states)};
    mdp_t *mixed = rule->weights ? POOL_NEW(owner, mdp_t, 1) : NULL;
    if (mixed) {
        *mixed =
            mdp_allocate(owner, states, states, (size_t)mdp->edges * rule->memory * rule->memory);
        out->mdp = mixed;
    }
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < states; s++) {
        if (mixed) {
            add_mixture(mixed, mdp, model, rule, s / rule->memory, s % rule->memory);
        }
        out->choice[s] = mixed ? s : mdp->first_choice[s] + rule->choices[mdp->model_state[s]];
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
        chain_end_node(chain, mdp->arrive[choice[s]], 1);
    }
}

mssp_status rule_chain_solve(pool_t *owner, rule_chain_t *rule, mssp_error *err) {
    if (rule->value) {
        return MSSP_OK;
    }
    rule->value = POOL_NEW(owner, wide_t, rule->mdp->states);
    if (!rule->value) {
        return FAIL_MEMORY(err);
    }
    chain_t chain = {0};
    chain_of_choices(&chain, rule->mdp, rule->choice);
    mssp_status status = chain_solve(&chain, rule->value, &rule->error, err);
    chain_free(&chain);
    return status;
}

mssp_status add_mdp_rule(mssp_strategy *strategy, const mdp_t *mdp, const uint32_t *choice,
                         uint32_t *index, mssp_error *err) {
    pool_t scratch = {0};
    uint32_t *choices = POOL_NEW(&scratch, uint32_t, strategy->model->states);
    if (!choices) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        choices[mdp->model_state[s]] = choice[s] - mdp->first_choice[s];
    }
    mssp_rule rule = {.memory = 1, .choices = choices};
    mssp_status status = mssp_strategy_add_rule(strategy, &rule, index, err);
    pool_release(&scratch);
    return status;
}
