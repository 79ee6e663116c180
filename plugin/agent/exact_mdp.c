#include "agent/exact_mdp.h"

#include "model/strategy.h"
#include "support/rational.h"

/* An MDP keeps a choice's edges in order, except those into targets. */
static void convert_choice(const mssp_model *model, uint32_t choice, const mdp_t *mdp,
                           mpq_ptr probability, mpq_t total, mpq_t weight) {
    mpq_ptr next = probability;
    mpq_set_ui(total, 0, 1);
    for (uint32_t e = model->first_edge[choice]; e < model->first_edge[choice + 1]; e++) {
        model_exact_weight(model, e, weight);
        mpq_add(total, total, weight);
        if (mdp->mdp_state[model->successor[e]] != NONE) {
            mpq_set(next++, weight);
        }
    }
    for (; probability < next; probability++) {
        mpq_div(probability, probability, total);
    }
}

mssp_status exact_mdp_build(number_pool_t *owner, const mssp_model *model, const mdp_t *mdp,
                            exact_mdp_t *out, mssp_error *err) {
    *out = (exact_mdp_t){mdp, new_rationals(owner, mdp->edges)};
    if (owner->memory.failed) {
        return FAIL_MEMORY(err);
    }
    mpq_t total, weight;
    mpq_inits(total, weight, NULL);
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t choice = model->first_choice[mdp->model_state[s]];
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            convert_choice(model, choice++, mdp, out->probability + mdp->first_edge[c], total,
                           weight);
        }
    }
    mpq_clears(total, weight, NULL);
    return MSSP_OK;
}

/* Appends a state's one choice to the chain: its choices in the MDP, mixed by the rule. `weights`
 * points at those of the state's first choice in the present memory state. */
static void mix_choices(const exact_mdp_t *plain, uint32_t state, const double *weights,
                        uint32_t memory, mdp_t *chain, mpq_ptr probability) {
    const mdp_t *mdp = plain->mdp;
    uint32_t first = mdp->first_choice[state], begin = chain->edges;
    mpq_t total, weight;
    mpq_inits(total, weight, NULL);
    for (uint32_t i = 0; i < (mdp->first_choice[state + 1] - first) * memory; i++) {
        uint32_t c = first + i / memory, next = i % memory;
        rational_set_double(weight, weights[(size_t)(i / memory) * memory * memory + next]);
        mpq_add(total, total, weight);
        for (uint32_t e = mdp->first_edge[c]; mpq_sgn(weight) && e < mdp->first_edge[c + 1]; e++) {
            chain->successor[chain->edges] = mdp->successor[e] * memory + next;
            mpq_mul(probability + chain->edges++, weight, plain->probability + e);
        }
    }
    for (uint32_t e = begin; e < chain->edges; e++) {
        mpq_div(probability + e, probability + e, total);
    }
    chain->first_edge[++chain->choices] = chain->edges;
    mpq_clears(total, weight, NULL);
}

mssp_status exact_mdp_under_rule(number_pool_t *owner, const exact_mdp_t *plain,
                                 const mssp_model *model, const mssp_rule *rule, exact_mdp_t *out,
                                 mssp_error *err) {
    const mdp_t *mdp = plain->mdp;
    size_t nodes = (size_t)mdp->states * rule->memory;
    size_t edges = (size_t)mdp->edges * rule->memory * rule->memory;
    mdp_t shape = {.states = (uint32_t)nodes,
                   .first_edge = POOL_NEW(&owner->memory, uint32_t, nodes + 1),
                   .successor = POOL_NEW(&owner->memory, uint32_t, edges),
                   .probability = POOL_NEW(&owner->memory, double, edges),
                   .arrive = POOL_NEW(&owner->memory, double, nodes)};
    mdp_t *chain = pool_copy(&owner->memory, &shape, 1, sizeof shape);
    *out = (exact_mdp_t){chain, new_rationals(owner, edges)};
    if (owner->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t node = 0; node < nodes; node++) {
        uint32_t s = node / rule->memory;
        size_t first =
            weight_index(rule, model->first_choice[mdp->model_state[s]], node % rule->memory, 0);
        mix_choices(plain, s, rule->weights + first, rule->memory, chain, out->probability);
    }
    return MSSP_OK;
}
