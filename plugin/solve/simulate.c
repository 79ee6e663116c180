/* Sampling shares no code with the solvers or with evaluation, so it is a check on both. */
#include <mssp/evaluate.h>

#include "model/strategy.h"
#include "support/random.h"

typedef struct {
    const mssp_instance *instance;
    const mssp_strategy *strategy;
    random_source_t random;
    uint32_t *states, *memories, *choices;
} sampler_t;

static uint32_t draw_successor(sampler_t *sampler, uint32_t state, uint32_t choice) {
    mssp_row row = mssp_model_row(sampler->strategy->model, state, choice);
    double rest = row.count > 1 ? random_unit(&sampler->random) * row.total : 0;
    uint32_t i = 0;
    for (; i + 1 < row.count && rest >= row.weights[i]; i++) {
        rest -= row.weights[i];
    }
    return row.successors[i];
}

static mssp_move draw_move(sampler_t *sampler, uint32_t agent, uint64_t step) {
    const mssp_strategy *strategy = sampler->strategy;
    const mssp_rule *rule = &strategy->rules.at[strategy->plans.at[strategy->plan_of[agent]].rule];
    uint32_t state = sampler->states[agent], memory = sampler->memories[agent];
    if (rule->choices) {
        return step < NONE ? mssp_strategy_move(strategy, agent, (uint32_t)step, state, 0)
                           : (mssp_move){rule->choices[state], 0, 1};
    }
    const uint32_t *first = &strategy->model->first_choice[state];
    double rest = random_unit(&sampler->random);
    mssp_move drawn = {0};
    for (uint32_t c = first[0]; c < first[1] && rest >= 0; c++) {
        for (uint32_t next = 0; next < rule->memory && rest >= 0; next++) {
            double weight = rule->weights[weight_index(rule, c, memory, next)];
            drawn = weight > 0 ? (mssp_move){c - first[0], next, weight} : drawn;
            rest -= weight;
        }
    }
    return drawn;
}

static bool someone_has_arrived(const sampler_t *sampler) {
    for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
        if (mssp_instance_is_target(sampler->instance, agent, sampler->states[agent])) {
            return true;
        }
    }
    return false;
}

static mssp_status sample_run(sampler_t *sampler, uint64_t max_steps, uint64_t *steps,
                              mssp_error *err) {
    uint32_t agents = sampler->strategy->agents;
    bool on_table = sampler->strategy->table.rows > 0;
    for (uint32_t agent = 0; agent < agents; agent++) {
        sampler->states[agent] = mssp_instance_start(sampler->instance, agent);
        sampler->memories[agent] = 0;
    }
    for (*steps = 0; *steps < max_steps && !someone_has_arrived(sampler); ++*steps) {
        if (on_table) {
            TRY(mssp_strategy_lookup(sampler->strategy, sampler->states, sampler->choices,
                                     &on_table, err));
        }
        for (uint32_t agent = 0; agent < agents; agent++) {
            mssp_move next = on_table ? (mssp_move){sampler->choices[agent], 0, 1}
                                      : draw_move(sampler, agent, *steps);
            sampler->states[agent] = draw_successor(sampler, sampler->states[agent], next.choice);
            sampler->memories[agent] = next.memory;
        }
    }
    return MSSP_OK;
}

/* Welford's running mean and variance. */
static mssp_status sample_runs(sampler_t *sampler, const mssp_simulation *simulation,
                               mssp_sample *out, mssp_error *err) {
    double squares = 0, runs = (double)simulation->runs;
    for (uint64_t done = 1; done <= simulation->runs; done++) {
        uint64_t steps = 0;
        TRY(sample_run(sampler, simulation->max_steps, &steps, err));
        double deviation = (double)steps - out->mean;
        out->mean += deviation / (double)done;
        squares += deviation * ((double)steps - out->mean);
        out->cut_off += !someone_has_arrived(sampler);
    }
    out->standard_error = runs > 1 ? sqrt(squares / (runs - 1) / runs) : INFINITY;
    return MSSP_OK;
}

mssp_status mssp_simulate(const mssp_instance *instance, const mssp_strategy *strategy,
                          const mssp_simulation *simulation, mssp_sample *out, mssp_error *err) {
    TRY(strategy_check_fit(strategy, instance, err));
    if (simulation->runs == 0) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "a simulation needs at least one run");
    }
    pool_t memory = {0};
    sampler_t sampler = {
        .instance = instance,
        .strategy = strategy,
        .random = random_seeded(simulation->seed),
        .states = POOL_NEW(&memory, uint32_t, strategy->agents),
        .memories = POOL_NEW(&memory, uint32_t, strategy->agents),
        .choices = POOL_NEW(&memory, uint32_t, strategy->agents),
    };
    *out = (mssp_sample){0};
    mssp_status status =
        memory.failed ? FAIL_MEMORY(err) : sample_runs(&sampler, simulation, out, err);
    pool_release(&memory);
    return status;
}
