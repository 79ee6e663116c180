#include "agent/exact_mdp.h"

#include "agent/mdp_timed.h"
#include "agent/rule.h"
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

/* A stage has an edge for each branch that ends with it outside the targets, and a last one for all
 * that go on. */
static void convert_stage(const mssp_instance *instance, stage_t stage, const mdp_t *mdp,
                          mpq_ptr probability, mpq_t total, mpq_t weight) {
    const mssp_model *model = mssp_instance_model(instance);
    const uint32_t *ticks = instance_durations(instance)->ticks;
    mpq_ptr next = probability;
    mpq_set_ui(total, 0, 1);
    for (uint32_t b = stage.first_branch; b < stage.end_branch; b++) {
        if (ticks[b] == stage.end) {
            model_exact_branch_weight(model, b, weight);
            mpq_add(total, total, weight);
            if (mdp->mdp_state[model->branches.successor[b]] != NONE) {
                mpq_set(next++, weight);
            }
        }
    }
    bool goes_on = false;
    for (uint32_t b = stage.first_branch; b < stage.end_branch; b++) {
        if (ticks[b] > stage.end) {
            model_exact_branch_weight(model, b, weight);
            mpq_add(total, total, weight);
            mpq_add(next, next, weight);
            goes_on = true;
        }
    }
    for (; probability < next + goes_on; probability++) {
        mpq_div(probability, probability, total);
    }
}

/* A choice with spreads has an edge for each successor outside the targets that takes time. */
static void convert_spreads(const mssp_instance *instance, stage_t stage, const mdp_t *mdp,
                            mpq_ptr probability, mpq_t total, mpq_t weight) {
    const mssp_model *model = mssp_instance_model(instance);
    const uint32_t *ticks = instance_durations(instance)->ticks;
    mpq_ptr end = probability;
    mpq_set_ui(total, 0, 1);
    for (uint32_t b = stage.first_branch, last = NONE; b < stage.end_branch; b++) {
        uint32_t successor = model->branches.successor[b];
        if (ticks[b] == 0) {
            continue;
        }
        model_exact_branch_weight(model, b, weight);
        mpq_add(total, total, weight);
        if (mdp->mdp_state[successor] != NONE) {
            end += successor != last;
            last = successor;
            mpq_add(end - 1, end - 1, weight);
        }
    }
    for (; probability < end; probability++) {
        mpq_div(probability, probability, total);
    }
}

mssp_status exact_mdp_build(number_pool_t *owner, const mssp_instance *instance, const mdp_t *mdp,
                            exact_mdp_t *out, mssp_error *err) {
    const mssp_model *model = mssp_instance_model(instance);
    *out = (exact_mdp_t){mdp, new_rationals(owner, mdp->edges)};
    if (owner->memory.failed) {
        return FAIL_MEMORY(err);
    }
    RATIONAL(total);
    RATIONAL(weight);
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t choice = model->first_choice[mdp->model_state[s]];
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            mpq_ptr probability = out->probability + mdp->first_edge[c];
            if (mdp->duration) {
                (mdp_has_spread(mdp, c) ? convert_spreads : convert_stage)(
                    instance, stage_of_choice(instance, mdp, s, c), mdp, probability, total,
                    weight);
            } else {
                convert_choice(model, choice++, mdp, probability, total, weight);
            }
        }
    }
    return MSSP_OK;
}

/* The counterpart of mdp_copy_choice(). */
static void copy_probabilities(const exact_mdp_t *from, uint32_t choice, mpq_ptr to) {
    for (uint32_t e = from->mdp->first_edge[choice]; e < from->mdp->first_edge[choice + 1]; e++) {
        mpq_set(to++, from->probability + e);
    }
}

mssp_status exact_mdp_of_quotient(number_pool_t *owner, const exact_mdp_t *original,
                                  const quotient_t *quotient, exact_mdp_t *out, mssp_error *err) {
    const mdp_t *mdp = &quotient->mdp;
    if (!quotient_is_proper(quotient)) {
        *out = (exact_mdp_t){mdp, original->probability};
        return MSSP_OK;
    }
    mpq_ptr probability = new_rationals(owner, mdp->edges);
    if (owner->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t c = 0; c < mdp->choices; c++) {
        if (quotient->source_choice[c] == NONE) {
            mpq_set_ui(probability + mdp->first_edge[c], 1, 1);
        } else {
            copy_probabilities(original, quotient->source_choice[c],
                               probability + mdp->first_edge[c]);
        }
    }
    *out = (exact_mdp_t){mdp, probability};
    return MSSP_OK;
}

/* Appends a state's one choice to the chain: its choices in the MDP, mixed by the rule. `weights`
 * points at those of the state's first choice in the present memory state. */
static void mix_choices(const exact_mdp_t *plain, uint32_t state, const double *weights,
                        uint32_t memory, mdp_t *chain, mpq_ptr probability) {
    const mdp_t *mdp = plain->mdp;
    uint32_t first = mdp->first_choice[state], begin = chain->edges;
    RATIONAL(total);
    RATIONAL(weight);
    for (uint32_t i = 0; i < (mdp->first_choice[state + 1] - first) * memory; i++) {
        uint32_t c = first + i / memory, next = i % memory;
        rational_set_double(weight, weights[(size_t)(i / memory) * memory * memory + next]);
        mpq_add(total, total, weight);
        chain->arrive[chain->choices] += mpq_get_d(weight) * mdp->arrive[c];
        for (uint32_t e = mdp->first_edge[c]; mpq_sgn(weight) && e < mdp->first_edge[c + 1]; e++) {
            chain->successor[chain->edges] = mdp->successor[e] * memory + next;
            mpq_mul(probability + chain->edges++, weight, plain->probability + e);
        }
    }
    for (uint32_t e = begin; e < chain->edges; e++) {
        mpq_div(probability + e, probability + e, total);
    }
    chain->first_edge[++chain->choices] = chain->edges;
}

/* With durations, each edge of `node` draws a move, whose state tells which. */
static void convert_draw(const mdp_t *mdp, const mssp_model *model, const mssp_rule *rule,
                         uint32_t node, const exact_mdp_t *chain) {
    uint32_t memory = rule->memory, state = node / memory;
    uint32_t first = chain->mdp->first_edge[node], end = chain->mdp->first_edge[node + 1];
    if (mdp_is_under_way(mdp, state)) {
        mpq_set_ui(chain->probability + first, 1, 1);
        return;
    }
    RATIONAL(total);
    for (uint32_t e = first; e < end; e++) {
        uint32_t move = chain->mdp->successor[e] - mdp->states * memory;
        size_t choice = model->first_choice[mdp->model_state[state]] +
                        (move / memory - mdp->first_choice[state]);
        rational_set_double(
            chain->probability + e,
            rule->weights[weight_index(rule, choice, node % memory, move % memory)]);
        mpq_add(total, total, chain->probability + e);
    }
    for (uint32_t e = first; e < end; e++) {
        mpq_div(chain->probability + e, chain->probability + e, total);
    }
}

static mssp_status under_timed_rule(number_pool_t *owner, const exact_mdp_t *plain,
                                    const mssp_model *model, const mssp_rule *rule,
                                    exact_mdp_t *out, mssp_error *err) {
    rule_chain_t chain;
    TRY(rule_chain_build(&owner->memory, plain->mdp, model, rule, &chain, err));
    *out = (exact_mdp_t){chain.mdp, new_rationals(owner, chain.mdp->edges)};
    if (owner->memory.failed) {
        return FAIL_MEMORY(err);
    }
    uint32_t draws = plain->mdp->states * rule->memory;
    for (uint32_t node = 0; node < draws; node++) {
        convert_draw(plain->mdp, model, rule, node, out);
    }
    for (uint32_t node = draws; node < chain.mdp->states; node++) {
        copy_probabilities(plain, (node - draws) / rule->memory,
                           out->probability + chain.mdp->first_edge[node]);
    }
    return MSSP_OK;
}

mssp_status exact_mdp_under_rule(number_pool_t *owner, const exact_mdp_t *plain,
                                 const mssp_model *model, const mssp_rule *rule, exact_mdp_t *out,
                                 mssp_error *err) {
    const mdp_t *mdp = plain->mdp;
    if (mdp->duration) {
        return under_timed_rule(owner, plain, model, rule, out, err);
    }
    size_t nodes = (size_t)mdp->states * rule->memory;
    size_t edges = (size_t)mdp->edges * rule->memory * rule->memory;
    mdp_t shape = {.states = (uint32_t)nodes,
                   .arrived = arrived_with_memory(mdp, rule->memory),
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
