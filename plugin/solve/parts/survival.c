#include <mssp/product.h>
#include <string.h>

#include "model/strategy.h"
#include "multiagent/floor.h"
#include "multiagent/value/walker.h"
#include "solve/parts/part.h"

typedef struct {
    const mssp_strategy *strategy;
    uint32_t steps;
    double *joint, *each;
} request_t;

static mssp_status trace_crowd(problem_t *problem, crowd_t *agents, const request_t *wanted,
                               mssp_error *err) {
    const walker_t **walker_of = POOL_NEW(&agents->memory, const walker_t *, problem->agents);
    if (!walker_of) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t agent = 0; wanted->each && agent < problem->agents; agent++) {
        walker_of[agent] = crowd_walker_of(agents, wanted->strategy, agent);
    }
    for (uint32_t step = 0; step < wanted->steps; step++) {
        wanted->joint[step] = crowd_survival(agents, NULL);
        for (uint32_t agent = 0; wanted->each && agent < problem->agents; agent++) {
            wanted->each[(size_t)agent * wanted->steps + step] = walker_of[agent]->survival;
        }
        agents->work = 1;
        TRY(crowd_step(agents, err));
        if (budget_spend(&problem->budget, agents->work)) {
            break;
        }
    }
    return MSSP_OK;
}

static mssp_status trace_profile(problem_t *problem, void *context, mssp_error *err) {
    const request_t *wanted = context;
    crowd_t agents;
    mssp_status status = crowd_gather(&agents, problem, wanted->strategy, err);
    if (status == MSSP_OK) {
        status = trace_crowd(problem, &agents, wanted, err);
    }
    crowd_free(&agents);
    return status;
}

/* Returns the mass that has not arrived. The goal is state 0. */
static double step_chain(const mssp_model *process, const double *mass, double *next) {
    double total = 0;
    memset(next, 0, process->states * sizeof *next);
    for (uint32_t state = 1; state < process->states; state++) {
        total += mass[state];
        if (mass[state] > 1e-250) {
            mssp_row row = mssp_model_row(process, state, 0);
            for (uint32_t i = 0; i < row.count; i++) {
                next[row.successors[i]] += mass[state] * row.weights[i] / row.total;
            }
        }
    }
    return total;
}

static mssp_status trace_table(problem_t *problem, void *context, mssp_error *err) {
    const request_t *wanted = context;
    mssp_model *process = NULL;
    TRY(mssp_induced_model(problem->instance, wanted->strategy, MSSP_PRODUCT_SYMMETRIC,
                           problem->options, &process, err));
    size_t states = process->states;
    double *mass = POOL_NEW(&problem->memory, double, 2 * states);
    if (mass) {
        mass[1] = 1;
    }
    for (uint32_t step = 0;
         mass && step < wanted->steps && !budget_spend(&problem->budget, process->edges); step++) {
        wanted->joint[step] =
            step_chain(process, mass + step % 2 * states, mass + (step + 1) % 2 * states);
    }
    mssp_model_free(process);
    return mass ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status mssp_survival(const mssp_instance *instance, const mssp_strategy *strategy,
                          uint32_t steps, const mssp_options *options, double *joint, double *each,
                          mssp_error *err) {
    TRY(strategy_check_fit(strategy, instance, err));
    if (each && mssp_strategy_table(strategy)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "coordinated agents have no curves of their own");
    }
    memset(joint, 0, steps * sizeof *joint);
    if (each) {
        memset(each, 0, (size_t)strategy->agents * steps * sizeof *each);
    }
    return run_part(instance, options, strategy->table.rows > 0 ? trace_table : trace_profile,
                    &(request_t){strategy, steps, joint, each}, err);
}

static mssp_status trace_floor(problem_t *problem, void *context, mssp_error *err) {
    const request_t *wanted = context;
    floors_t floors;
    TRY(find_floor(problem, &(evaluation_t){.horizon = wanted->steps}, &floors, err));
    for (uint32_t step = 0; step < wanted->steps; step++) {
        wanted->joint[step] = floor_term(problem, &floors, step);
    }
    return MSSP_OK;
}

mssp_status mssp_survival_bound(const mssp_instance *instance, uint32_t steps,
                                const mssp_options *options, double *joint, mssp_error *err) {
    if (steps > INT32_MAX) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "a curve has at most %d steps", INT32_MAX);
    }
    memset(joint, 0, steps * sizeof *joint);
    return run_part(instance, options, trace_floor, &(request_t){.steps = steps, .joint = joint},
                    err);
}
