#include <mssp/parts.h>
#include <mssp/product.h>
#include <string.h>

#include "agent/reach.h"
#include "model/averages.h"
#include "model/strategy.h"
#include "multiagent/floor.h"
#include "multiagent/value/cohorts.h"
#include "solve/entry.h"
#include "solve/reduction.h"
#include "support/tolerances.h"

typedef struct {
    const mssp_strategy *strategy;
    uint32_t steps;
    double *joint, *each;
    uint32_t agents; /* those that have a curve in `each` */
} request_t;

static mssp_status trace_cohorts(problem_t *problem, cohorts_t *cohorts, const request_t *request,
                                 mssp_error *err) {
    const cohort_t **by_agent = POOL_NEW(&cohorts->memory, const cohort_t *, problem->agents);
    if (!by_agent) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t agent = 0; request->each && agent < request->agents; agent++) {
        by_agent[agent] = cohort_of(cohorts, agent);
    }
    for (uint32_t step = 0; step < request->steps; step++) {
        cohorts->scratch.work = 1;
        TRY(cohorts_step(cohorts, err));
        request->joint[step] = cohorts->survival;
        for (uint32_t agent = 0; request->each && agent < request->agents; agent++) {
            request->each[(size_t)agent * request->steps + step] = by_agent[agent]->survival;
        }
        if (budget_spend(&problem->budget, cohorts->scratch.work)) {
            break;
        }
    }
    return MSSP_OK;
}

static mssp_status trace_profile(problem_t *problem, void *context, mssp_error *err) {
    const request_t *request = context;
    cohorts_t cohorts;
    mssp_status status = cohorts_start(&cohorts, problem, request->strategy, err);
    if (status == MSSP_OK) {
        status = trace_cohorts(problem, &cohorts, request, err);
    }
    pool_release(&cohorts.memory);
    return status;
}

/* Returns the mass that has not arrived. The goal is state 0. */
static double step_chain(const mssp_model *chain, const double *mass, double *next) {
    double total = 0;
    memset(next, 0, chain->states * sizeof *next);
    for (uint32_t state = 1; state < chain->states; state++) {
        total += mass[state];
        if (mass[state] > VANISHING_CHANCE) {
            mssp_row row = mssp_model_row(chain, state, 0);
            for (uint32_t i = 0; i < row.count; i++) {
                next[row.successors[i]] += mass[state] * row.weights[i] / row.total;
            }
        }
    }
    return total;
}

static mssp_status trace_chain(problem_t *problem, const mssp_model *chain,
                               const request_t *request, mssp_error *err) {
    size_t states = chain->states;
    double *mass = POOL_NEW(&problem->memory, double, 2 * states);
    if (!mass) {
        return FAIL_MEMORY(err);
    }
    mass[1] = 1;
    for (uint32_t step = 0; step < request->steps && !budget_spend(&problem->budget, chain->edges);
         step++) {
        request->joint[step] =
            step_chain(chain, mass + step % 2 * states, mass + (step + 1) % 2 * states);
    }
    return MSSP_OK;
}

/* `alone` has one agent, and a model without choices to make. */
static mssp_status trace_lone_agent(problem_t *problem, const mssp_instance *alone,
                                    const request_t *request, mssp_error *err) {
    mdp_t mdp;
    predecessors_t predecessors;
    TRY(mdp_build(&problem->memory, alone, 0, &mdp, err));
    TRY(find_predecessors(&problem->memory, &mdp, &predecessors, err));
    TRY(find_distances(&problem->memory, &mdp, &predecessors, err));
    forward_scratch_t scratch = forward_scratch_new(&problem->memory, mdp.states);
    forward_t pass = {0};
    forward_start(&pass, &scratch, &mdp, 0);
    for (uint32_t step = 0;
         step < request->steps && !budget_spend(&problem->budget, scratch.work + 1); step++) {
        TRY(forward_status(&scratch, err));
        scratch.work = 0;
        request->joint[step] = forward_step(&pass, &scratch, &(policy_t){.rule = mdp.first_choice});
    }
    return forward_status(&scratch, err);
}

/* The chain's reward is its durations, so one agent on it arrives when the first of all does. */
static mssp_status trace_timed_chain(problem_t *problem, const mssp_model *chain,
                                     const request_t *request, mssp_error *err) {
    mssp_agents agent = {.count = 1, .start = 1, .targets = &(uint32_t){0}, .target_count = 1};
    mssp_instance *untimed = NULL, *timed = NULL;
    TRY(mssp_instance_new(chain, &agent, 1, &untimed, err));
    mssp_status status = mssp_instance_with_reward(
        untimed, 0, mssp_instance_clock(problem->instance)->tick, &timed, err);
    if (status == MSSP_OK) {
        status = trace_lone_agent(problem, timed, request, err);
    }
    mssp_instance_free(timed);
    mssp_instance_free(untimed);
    return status;
}

static mssp_status trace_table(problem_t *problem, void *context, mssp_error *err) {
    const request_t *request = context;
    mssp_model *chain = NULL;
    TRY(mssp_induced_model(problem->instance, request->strategy, MSSP_PRODUCT_SYMMETRIC,
                           problem->options, &chain, err));
    mssp_status status = problem_is_timed(problem) ? trace_timed_chain(problem, chain, request, err)
                                                   : trace_chain(problem, chain, request, err);
    mssp_model_free(chain);
    return status;
}

mssp_status mssp_survival(const mssp_instance *instance, const mssp_strategy *strategy,
                          uint32_t steps, const mssp_options *options, double *joint, double *each,
                          mssp_error *err) {
    TRY(strategy_check_fit(strategy, instance, err));
    if (each && mssp_strategy_table(strategy)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "coordinated agents have no curves of their own");
    }
    TRY(check_averages(instance, USE_FOR_CURVE, err));
    memset(joint, 0, steps * sizeof *joint);
    if (each) {
        memset(each, 0, (size_t)strategy->agents * steps * sizeof *each);
    }
    reduction_t reduction;
    mssp_status status =
        reduction_open(&reduction, instance, strategy, OF_ROUNDED_MODEL, options, err);
    if (status == MSSP_OK) {
        status = with_problem_unless_stopped(
            reduction.instance, options, "the work",
            reduction.strategy->table.rows > 0 ? trace_table : trace_profile,
            &(request_t){reduction.strategy, steps, joint, each, strategy->agents}, err);
    }
    reduction_close(&reduction);
    return status;
}

static mssp_status trace_floor(problem_t *problem, void *context, mssp_error *err) {
    const request_t *request = context;
    floors_t floors;
    TRY(find_floor(problem, &(evaluation_t){.horizon = request->steps}, &floors, err));
    for (uint32_t step = 0; step < request->steps; step++) {
        request->joint[step] = floor_product(problem, &floors, NONE, step);
    }
    return MSSP_OK;
}

mssp_status mssp_survival_bound(const mssp_instance *instance, uint32_t steps,
                                const mssp_options *options, double *joint, mssp_error *err) {
    if (steps > INT32_MAX) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "a curve has at most %d steps", INT32_MAX);
    }
    TRY(check_averages(instance, USE_FOR_CURVE, err));
    memset(joint, 0, steps * sizeof *joint);
    reduction_t reduction;
    mssp_status status = reduction_open(&reduction, instance, NULL, OF_ROUNDED_MODEL, options, err);
    if (status == MSSP_OK) {
        status = with_problem_unless_stopped(reduction.instance, options, "the work", trace_floor,
                                             &(request_t){.steps = steps, .joint = joint}, err);
    }
    reduction_close(&reduction);
    return status;
}
