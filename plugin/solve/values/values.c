/* Every state as the start. Each column is one backward pass over all states. */
#include <mssp/question.h>
#include <mssp/values.h>

#include "solve/job.h"
#include "solve/values/sums.h"

/* Runs a pass to the horizon, and adds its terms before `end` to `sums` unless that is NULL.
 * Returns NULL after a stop or a failure. */
static backward_t *run_to_horizon(problem_t *problem, costs_t costs, uint32_t horizon, double end,
                                  double *sums) {
    backward_t *pass = pass_everywhere(problem, horizon);
    while (!problem_is_stopped(problem) && backward_advance(pass, &costs, horizon)) {
        if (sums) {
            add_terms(problem, pass, end, sums);
        }
    }
    return problem->memory.failed || problem_is_stopped(problem) ? NULL : pass;
}

static void value_deadline(problem_t *problem, uint32_t ticks, mssp_start_values *values) {
    const team_t *team = problem->teams;
    const backward_t *rule =
        run_to_horizon(problem, chance_of_missing(team->optimum.choice), ticks, 0, NULL);
    const backward_t *best = run_to_horizon(problem, chance_of_missing(NULL), ticks, 0, NULL);
    for (uint32_t s = 0; rule && best && s < team->mdp.starts; s++) {
        double late = backward_value(best, s, ticks);
        values[team->mdp.model_state[s]] =
            (mssp_start_values){late, joint_of_like_agents(problem, backward_value(rule, s, ticks)),
                                joint_of_like_agents(problem, late)};
    }
}

static void value_cap(problem_t *problem, double cap, mssp_start_values *values) {
    const team_t *team = problem->teams;
    uint32_t ticks = (uint32_t)cap;
    double *baseline = POOL_NEW(&problem->memory, double, team->mdp.states);
    double *floor = POOL_NEW(&problem->memory, double, team->mdp.states);
    /* A lone agent pays for each tick up to the cap at which it has not arrived. */
    double *weight = POOL_NEW(&problem->memory, double, (size_t)ticks + 1);
    for (uint32_t t = 0; weight && t <= ticks; t++) {
        weight[t] = MIN(cap - t, 1);
    }
    run_to_horizon(problem, chance_of_missing(team->optimum.choice), ticks, cap, baseline);
    run_to_horizon(problem, chance_of_missing(NULL), ticks, cap, floor);
    const backward_t *alone =
        run_to_horizon(problem, (costs_t){.weight = weight}, ticks + 1, 0, NULL);
    double tick = mssp_instance_tick(problem->instance), ceiling = value_ceiling(problem->instance);
    for (uint32_t s = 0; alone && s < team->mdp.starts; s++) {
        values[team->mdp.model_state[s]] = (mssp_start_values){
            MIN(backward_value(alone, s, ticks + 1) * tick, ceiling),
            MIN(baseline[s] * tick, ceiling), round_bound_down(floor[s]) * tick};
    }
}

static double relative_width(mssp_interval value) {
    return value.upper > value.lower ? 1 - value.lower / value.upper : 0;
}

static void value_time(problem_t *problem, mssp_start_values *values, double *error) {
    const team_t *team = problem->teams;
    mssp_interval *baseline = POOL_NEW(&problem->memory, mssp_interval, team->mdp.states);
    mssp_interval *floor = POOL_NEW(&problem->memory, mssp_interval, team->mdp.states);
    if (!baseline || !floor) {
        return;
    }
    sum_for_ever(problem, baseline, floor);

    double tick = mssp_instance_tick(problem->instance);
    for (uint32_t s = 0; s < team->mdp.starts; s++) {
        mssp_start_values *out = &values[team->mdp.model_state[s]];
        double optimum = team->optimum.value[s] * tick;
        *out = (mssp_start_values){optimum, optimum, optimum};
        if (isfinite(optimum)) {
            out->baseline = baseline[s].upper * tick;
            out->floor = round_bound_down(MIN(floor[s].lower, floor[s].upper)) * tick;
            *error = MAX(*error, MAX(relative_width(baseline[s]), relative_width(floor[s])));
        }
    }
}

static mssp_status value_states(problem_t *problem, mssp_start_values *values, double *error,
                                mssp_error *err) {
    const mssp_instance *instance = problem->instance;
    bool is_deadline = problem->objective.form == TERM_AT_DEADLINE;
    double ticks = is_deadline ? problem->objective.deadline
                               : value_ceiling(instance) / mssp_instance_tick(instance);
    if (isfinite(ticks) && ticks >= MAX_VALUES_HORIZON) {
        return FAIL(err, MSSP_ERR_TOO_LARGE,
                    "valuing every start needs a %s of fewer than %d steps or ticks",
                    mssp_question_name(mssp_instance_question(instance)->kind), MAX_VALUES_HORIZON);
    }
    TRY(mdp_build_everywhere(&problem->memory, instance, &problem->teams->mdp, err));
    TRY(team_find_optimum(problem, problem->teams, err));
    if (is_deadline) {
        value_deadline(problem, (uint32_t)ticks, values);
    } else if (cap_of(instance)) {
        value_cap(problem, ticks, values);
    } else {
        value_time(problem, values, error);
    }
    return problem->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status mssp_values(const mssp_instance *instance, const mssp_options *options,
                        mssp_start_values *values, double *error, mssp_error *err) {
    if (mssp_instance_teams(instance) > 1) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "valuing every start needs agents that share their targets");
    }
    const mssp_state_set *targets = mssp_instance_targets(instance, 0);
    for (uint32_t i = 0; i < targets->count; i++) {
        values[targets->states[i]] = (mssp_start_values){0};
    }
    *error = 0;
    job_t job;
    team_t team = {0};
    mssp_status status = job_transform(&job, SERVICE_EVERY_START, instance, NULL, options, err);
    status =
        status == MSSP_OK ? require_resolution(instance, "the values of every start", err) : status;
    if (status == MSSP_OK && targets->count < mssp_model_states(mssp_instance_model(instance))) {
        job.problem = (problem_t){.instance = instance_retain(job.subject.instance),
                                  .objective = objective_of(job.subject.instance),
                                  .budget = &job.budget,
                                  .agents = mssp_instance_agents(instance),
                                  .teams = &team};
        status = value_states(&job.problem, values, error, err);
    }
    return job_close(&job, status, err);
}
