/* Sampling shares no code with the solvers or with evaluation, so it is a check on both. */
#include <mssp/evaluate.h>
#include <stdlib.h>

#include "solve/job.h"
#include "solve/simulation/timed_run.h"
#include "solve/simulation/timed_table.h"
#include "support/sort.h"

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
    for (; step < sampler->max_ticks && !run_is_over(sampler) &&
           !sampler_must_stop(sampler, sampler->strategy->agents);
         step++) {
        if (on_table) {
            TRY(mssp_strategy_lookup(sampler->strategy, sampler->states, sampler->choices,
                                     &on_table, err));
        }
        for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
            mssp_move next = on_table ? (mssp_move){sampler->choices[agent], 0, 1}
                                      : draw_move(sampler, agent, step);
            enter_state(sampler, agent,
                        draw_successor(sampler, sampler->states[agent], next.choice));
            sampler->memories[agent] = next.memory;
        }
    }
    *out = (run_t){(double)step * mssp_instance_tick(sampler->instance), run_is_over(sampler)};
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
    *out = (run_t){0, run_is_over(sampler)};
    return out->has_arrived ? MSSP_OK : sample_timed_run(sampler, out, err);
}

/* The time that the worst `share` of the first runs pass. Those runs are then made again. */
static mssp_status sample_threshold(sampler_t sampler, uint64_t wanted, double share, double *out,
                                    mssp_error *err) {
    enum { MOST_RUNS = 1 << 18 };
    SCRATCH_POOL(scratch);
    size_t count = 0;
    double *times = POOL_NEW(&scratch, double, MIN(wanted, MOST_RUNS));
    TRY(times ? MSSP_OK : FAIL_MEMORY(err));
    budget_t budget = budget_child(sampler.budget, sampler.budget->limits.seconds / 2);
    sampler.budget = &budget;
    while (count < MIN(wanted, MOST_RUNS) && !sampler_must_stop(&sampler, 1)) {
        run_t run = {0};
        TRY(sample_run(&sampler, &run, err));
        times[count] = run.time;
        count += budget.stopped == RUNNING;
    }
    qsort(times, count, sizeof *times, compare_doubles);
    *out = count > 0 ? times[count - 1 - MIN((size_t)(share * (double)count), count - 1)] : 0;
    return MSSP_OK;
}

/* Welford's running mean and variance. A cvar is the mean of its threshold plus each run's excess
 * over that, divided by its share. */
static mssp_status sample_runs(sampler_t *sampler, uint64_t wanted, mssp_sample *out,
                               uint64_t *done, mssp_error *err) {
    double squares = 0, share = objective_of(sampler->instance).share, threshold = 0;
    TRY(share < 1 ? sample_threshold(*sampler, wanted, share, &threshold, err) : MSSP_OK);
    while (*done < wanted) {
        run_t run = {0};
        TRY(sample_run(sampler, &run, err));
        if (sampler_must_stop(sampler, sampler->strategy->agents)) {
            break;
        }
        run.time = threshold + MAX(run.time - threshold, 0) / share;
        double deviation = run.time - out->mean;
        out->mean += deviation / (double)++*done;
        squares += deviation * (run.time - out->mean);
        out->cut_off += !run.has_arrived;
    }
    double runs = (double)*done;
    out->standard_error = runs > 1 ? sqrt(squares / (runs - 1) / runs) : INFINITY;
    return MSSP_OK;
}

static mssp_status simulate(job_t *job, const mssp_simulation *simulation, mssp_sample *out,
                            uint64_t *runs, mssp_error *err) {
    const mssp_instance *instance = job->subject.instance;
    const mssp_strategy *strategy = job->subject.strategy;
    budget_progress(&job->budget)->phase = "simulation";
    SCRATCH_POOL(memory);
    sampler_t sampler = {
        .instance = instance,
        .strategy = strategy,
        .durations = instance_durations(instance),
        .budget = &job->budget,
        .ending = instance_ending(instance),
        .max_ticks = simulation->max_steps,
        .random = random_seeded(simulation->seed),
        .states = POOL_NEW(&memory, uint32_t, strategy->agents),
        .memories = POOL_NEW(&memory, uint32_t, strategy->agents),
        .choices = POOL_NEW(&memory, uint32_t, strategy->agents),
        .ticks = POOL_NEW(&memory, uint64_t, strategy->agents),
        .times = POOL_NEW(&memory, double, strategy->agents),
        .arrival_times = POOL_NEW(&memory, double, strategy->agents),
        .is_out = POOL_NEW(&memory, bool, strategy->agents),
        .progress = POOL_NEW(&memory, uint32_t, strategy->agents),
        .branches = POOL_NEW(&memory, uint32_t, strategy->agents),
    };
    if (sampler.durations && strategy->table.rows > 0) {
        find_paths_to_targets(&memory, &sampler);
    }

    return memory.failed ? FAIL_MEMORY(err)
                         : sample_runs(&sampler, simulation->runs, out, runs, err);
}

mssp_status mssp_simulate_within(const mssp_instance *instance, const mssp_strategy *strategy,
                                 const mssp_simulation *simulation, const mssp_options *options,
                                 mssp_sample *out, uint64_t *runs, mssp_error *err) {
    *out = (mssp_sample){0};
    *runs = 0;
    if (simulation->runs == 0) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "a simulation needs at least one run");
    }
    job_t job;
    mssp_status status = job_transform(&job, SERVICE_SIMULATION, instance, strategy, options, err);
    return job_close(&job, status == MSSP_OK ? simulate(&job, simulation, out, runs, err) : status,
                     err);
}

mssp_status mssp_simulate(const mssp_instance *instance, const mssp_strategy *strategy,
                          const mssp_simulation *simulation, mssp_sample *out, mssp_error *err) {
    uint64_t runs = 0;
    return mssp_simulate_within(instance, strategy, simulation, NULL, out, &runs, err);
}
