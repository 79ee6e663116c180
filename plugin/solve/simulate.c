/* Sampling shares no code with the solvers or with evaluation, so it is a check on both. */
#include <mssp/evaluate.h>

#include "solve/reduction.h"
#include "solve/simulation/timed_run.h"
#include "solve/simulation/timed_table.h"

static uint32_t draw_successor(sampler_t *sampler, uint32_t state, uint32_t choice) {
    mssp_row row = mssp_model_row(sampler->strategy->model, state, choice);
    double rest = row.count > 1 ? random_unit(&sampler->random) * row.total : 0;
    uint32_t i = 0;
    for (; i + 1 < row.count && rest >= row.weights[i]; i++) {
        rest -= row.weights[i];
    }
    return row.successors[i];
}

/* Every move takes one tick. */
static mssp_status sample_lockstep_run(sampler_t *sampler, run_t *out, mssp_error *err) {
    bool on_table = sampler->strategy->table.rows > 0;
    uint64_t step = 0;
    for (; step < sampler->max_ticks && !someone_has_arrived(sampler); step++) {
        if (on_table) {
            TRY(mssp_strategy_lookup(sampler->strategy, sampler->states, sampler->choices,
                                     &on_table, err));
        }
        for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
            mssp_move next = on_table ? (mssp_move){sampler->choices[agent], 0, 1}
                                      : draw_move(sampler, agent, step);
            sampler->states[agent] = draw_successor(sampler, sampler->states[agent], next.choice);
            sampler->memories[agent] = next.memory;
        }
    }
    *out =
        (run_t){(double)step * mssp_instance_tick(sampler->instance), someone_has_arrived(sampler)};
    return MSSP_OK;
}

static mssp_status sample_run(sampler_t *sampler, run_t *out, mssp_error *err) {
    for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
        sampler->states[agent] = mssp_instance_start(sampler->instance, agent);
        sampler->memories[agent] = 0;
    }
    const durations_t *durations = sampler->durations;
    if (!durations || (durations->is_uniform && sampler->strategy->table.rows > 0 &&
                       !mssp_strategy_progress(sampler->strategy))) {
        return sample_lockstep_run(sampler, out, err);
    }
    *out = (run_t){0, someone_has_arrived(sampler)};
    return out->has_arrived ? MSSP_OK : sample_timed_run(sampler, out, err);
}

/* Welford's running mean and variance. */
static mssp_status sample_runs(sampler_t *sampler, const mssp_simulation *simulation,
                               mssp_sample *out, mssp_error *err) {
    double squares = 0, runs = (double)simulation->runs;
    for (uint64_t done = 1; done <= simulation->runs; done++) {
        run_t run = {0};
        TRY(sample_run(sampler, &run, err));
        double deviation = run.time - out->mean;
        out->mean += deviation / (double)done;
        squares += deviation * (run.time - out->mean);
        out->cut_off += !run.has_arrived;
    }
    out->standard_error = runs > 1 ? sqrt(squares / (runs - 1) / runs) : INFINITY;
    return MSSP_OK;
}

static mssp_status simulate_plain(const mssp_instance *instance, const mssp_strategy *strategy,
                                  const mssp_simulation *simulation, mssp_sample *out,
                                  mssp_error *err) {
    if (simulation->runs == 0) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "a simulation needs at least one run");
    }
    pool_t memory = {0};
    sampler_t sampler = {
        .instance = instance,
        .strategy = strategy,
        .durations = instance_durations(instance),
        .max_ticks = simulation->max_steps,
        .random = random_seeded(simulation->seed),
        .states = POOL_NEW(&memory, uint32_t, strategy->agents),
        .memories = POOL_NEW(&memory, uint32_t, strategy->agents),
        .choices = POOL_NEW(&memory, uint32_t, strategy->agents),
        .ticks = POOL_NEW(&memory, uint64_t, strategy->agents),
        .times = POOL_NEW(&memory, double, strategy->agents),
        .is_out = POOL_NEW(&memory, bool, strategy->agents),
        .progress = POOL_NEW(&memory, uint32_t, strategy->agents),
        .branches = POOL_NEW(&memory, uint32_t, strategy->agents),
    };
    if (sampler.durations && strategy->table.rows > 0) {
        find_paths_to_targets(&memory, &sampler);
    }
    *out = (mssp_sample){0};
    mssp_status status =
        memory.failed ? FAIL_MEMORY(err) : sample_runs(&sampler, simulation, out, err);
    pool_release(&memory);
    return status;
}

mssp_status mssp_simulate(const mssp_instance *instance, const mssp_strategy *strategy,
                          const mssp_simulation *simulation, mssp_sample *out, mssp_error *err) {
    reduction_t reduction;
    mssp_status status =
        reduction_open(&reduction, instance, strategy, model_meant_by(strategy), NULL, err);
    if (status == MSSP_OK) {
        status = simulate_plain(reduction.instance, reduction.strategy, simulation, out, err);
    }
    reduction_close(&reduction);
    return status;
}
