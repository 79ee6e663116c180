#include "solvers/autohit/to_strategy.h"

#include "agent/rule.h"
#include "model/model.h"

static uint32_t likeliest(const parameters_t *parameters, uint32_t agent, uint32_t pair) {
    const uint32_t *first = &parameters_mdp(parameters, agent)->first_choice[pair];
    uint32_t best = first[0];
    for (uint32_t c = first[0] + 1; c < first[1]; c++) {
        best = parameters_logit(parameters, agent, c) > parameters_logit(parameters, agent, best)
                   ? c
                   : best;
    }
    return best;
}

/* `pair` is a state with a memory state, and `row` points at the weights of its first choice. */
static void write_weights(const parameters_t *parameters, uint32_t agent, uint32_t pair,
                          bool rounded, double *row) {
    const uint32_t *first = &parameters_mdp(parameters, agent)->first_choice[pair];
    size_t memory = parameters->memory_states;
    uint32_t best = likeliest(parameters, agent, pair);
    double largest = parameters_logit(parameters, agent, best), total = 0;
    for (uint32_t i = 0; i < first[1] - first[0]; i++) {
        double logit = parameters_logit(parameters, agent, first[0] + i);
        double weight = rounded ? first[0] + i == best : exp(MAX(logit - largest, LEAST_LOGIT));
        row[i / memory * memory * memory + i % memory] = weight;
        total += weight;
    }
    for (uint32_t i = 0; i < first[1] - first[0]; i++) {
        row[i / memory * memory * memory + i % memory] /= total;
    }
}

static mssp_status add_weighted_rule(const parameters_t *parameters, uint32_t agent, bool rounded,
                                     pool_t *scratch, mssp_strategy *profile, uint32_t *index,
                                     mssp_error *err) {
    const mssp_model *model = mssp_strategy_model(profile);
    const mdp_t *plain = &team_of_agent(parameters->problem, agent)->mdp;
    uint32_t memory = parameters->memory_states;
    double *weights = POOL_NEW(scratch, double, (size_t)model->choices *memory *memory);
    if (!weights) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t state = 0; state < model->states; state++) {
        for (uint32_t now = 0; now < memory; now++) {
            double *row = weights + ((size_t)model->first_choice[state] * memory + now) * memory;
            if (plain->mdp_state[state] == NONE) {
                row[0] = 1;
            } else {
                write_weights(parameters, agent, plain->mdp_state[state] * memory + now, rounded,
                              row);
            }
        }
    }
    return mssp_strategy_add_rule(profile, &(mssp_rule){memory, NULL, weights}, index, err);
}

static mssp_status add_rounded_rule(const parameters_t *parameters, uint32_t agent, pool_t *scratch,
                                    mssp_strategy *profile, uint32_t *index, mssp_error *err) {
    const mdp_t *mdp = parameters_mdp(parameters, agent);
    uint32_t *choice = POOL_NEW(scratch, uint32_t, mdp->states);
    if (!choice) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        choice[s] = likeliest(parameters, agent, s);
    }
    return add_mdp_rule(profile, mdp, choice, index, err);
}

static mssp_status add_agent(const parameters_t *parameters, uint32_t agent, bool rounded,
                             mssp_strategy *profile, mssp_error *err) {
    SCRATCH_POOL(scratch);
    mssp_plan plan = {0};
    TRY(rounded && parameters->memory_states == 1
            ? add_rounded_rule(parameters, agent, &scratch, profile, &plan.rule, err)
            : add_weighted_rule(parameters, agent, rounded, &scratch, profile, &plan.rule, err));
    uint32_t index = 0;
    TRY(mssp_strategy_add_plan(profile, &plan, &index, err));
    return mssp_strategy_assign(profile, agent, index, err);
}

mssp_status parameters_to_strategy(const parameters_t *parameters, bool rounded,
                                   mssp_strategy **out, mssp_error *err) {
    const problem_t *problem = parameters->problem;
    TRY(mssp_strategy_new(mssp_instance_model(problem->instance), problem->agents, out, err));
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        mssp_status status = add_agent(parameters, agent, rounded, *out, err);
        if (status != MSSP_OK) {
            mssp_strategy_free(*out);
            *out = NULL;
            return status;
        }
    }
    return MSSP_OK;
}
