#include "solvers/autohit/translate.h"

#include "agent/rule.h"
#include "model/model.h"

/* Which of several optimal choices the descent starts from decides what it can find, so this takes
 * the first in the file, and not whichever policy iteration happened to end on. */
static uint32_t first_optimal_choice(const team_t *team, uint32_t state) {
    const double *steps = team->optimum.value;
    uint32_t c = team->mdp.first_choice[state];
    while (c != team->optimum.choice[state] &&
           !(1 + mdp_expect(&team->mdp, c, steps) < steps[state] + 1e-9)) {
        c++;
    }
    return c;
}

static void draw_agent(fleet_t *agents, uint32_t agent, init_kind_t start,
                       random_source_t *random) {
    const team_t *team = team_of(agents->problem, agents->problem->group_of[agent]);
    const mdp_t *mdp = fleet_arena(agents, agent);
    uint32_t memory = agents->memory_states;
    for (uint32_t node = 0; node < mdp->states; node++) {
        uint32_t s = node / memory, first = mdp->first_choice[node];
        uint32_t favoured =
            start == INIT_LP ? first_optimal_choice(team, s) : shortest_path_choice(&team->mdp, s);
        for (uint32_t c = first; c < mdp->first_choice[node + 1]; c++) {
            bool is_favoured = start != INIT_RANDOM &&
                               team->mdp.first_choice[s] + (c - first) / memory == favoured;
            fleet_set_logit(agents, agent, c, random_normal(random) + is_favoured * FAVOURED_MEAN);
        }
    }
}

void draw_logits(fleet_t *agents, init_kind_t start, random_source_t *random) {
    for (uint32_t agent = 0; agent < agents->problem->agents; agent++) {
        draw_agent(agents, agent, start, random);
    }
}

static uint32_t likeliest(const fleet_t *agents, uint32_t agent, uint32_t node) {
    const uint32_t *first = &fleet_arena(agents, agent)->first_choice[node];
    uint32_t best = first[0];
    for (uint32_t c = first[0] + 1; c < first[1]; c++) {
        best = fleet_logit(agents, agent, c) > fleet_logit(agents, agent, best) ? c : best;
    }
    return best;
}

/* `row` points at the weights of the state's first choice in this memory state. */
static void write_weights(const fleet_t *agents, uint32_t agent, uint32_t node, bool rounded,
                          double *row) {
    const uint32_t *first = &fleet_arena(agents, agent)->first_choice[node];
    size_t memory = agents->memory_states;
    uint32_t best = likeliest(agents, agent, node);
    double peak = fleet_logit(agents, agent, best), total = 0;
    for (uint32_t i = 0; i < first[1] - first[0]; i++) {
        double logit = fleet_logit(agents, agent, first[0] + i);
        double weight = rounded ? first[0] + i == best : exp(most(logit - peak, -40));
        row[i / memory * memory * memory + i % memory] = weight;
        total += weight;
    }
    for (uint32_t i = 0; i < first[1] - first[0]; i++) {
        row[i / memory * memory * memory + i % memory] /= total;
    }
}

static mssp_status add_weighted_rule(const fleet_t *agents, uint32_t agent, bool rounded,
                                     pool_t *scratch, mssp_strategy *profile, uint32_t *index,
                                     mssp_error *err) {
    const mssp_model *model = mssp_strategy_model(profile);
    const mdp_t *plain = &team_of(agents->problem, agents->problem->group_of[agent])->mdp;
    uint32_t memory = agents->memory_states;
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
                write_weights(agents, agent, plain->mdp_state[state] * memory + now, rounded, row);
            }
        }
    }
    return mssp_strategy_add_rule(profile, &(mssp_rule){memory, NULL, weights}, index, err);
}

static mssp_status add_rounded_rule(const fleet_t *agents, uint32_t agent, pool_t *scratch,
                                    mssp_strategy *profile, uint32_t *index, mssp_error *err) {
    const mdp_t *mdp = fleet_arena(agents, agent);
    uint32_t *choice = POOL_NEW(scratch, uint32_t, mdp->states);
    if (!choice) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        choice[s] = likeliest(agents, agent, s);
    }
    return add_mdp_rule(profile, mdp, choice, index, err);
}

static mssp_status add_agent(const fleet_t *agents, uint32_t agent, bool rounded,
                             mssp_strategy *profile, mssp_error *err) {
    pool_t scratch = {0};
    mssp_plan plan = {0};
    mssp_status status =
        rounded && agents->memory_states == 1
            ? add_rounded_rule(agents, agent, &scratch, profile, &plan.rule, err)
            : add_weighted_rule(agents, agent, rounded, &scratch, profile, &plan.rule, err);
    pool_release(&scratch);
    TRY(status);
    uint32_t index = 0;
    TRY(mssp_strategy_add_plan(profile, &plan, &index, err));
    return mssp_strategy_assign(profile, agent, index, err);
}

mssp_status fleet_profile(const fleet_t *agents, bool rounded, mssp_strategy **out,
                          mssp_error *err) {
    const problem_t *problem = agents->problem;
    TRY(mssp_strategy_new(mssp_instance_model(problem->instance), problem->agents, out, err));
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        mssp_status status = add_agent(agents, agent, rounded, *out, err);
        if (status != MSSP_OK) {
            mssp_strategy_free(*out);
            *out = NULL;
            return status;
        }
    }
    return MSSP_OK;
}
