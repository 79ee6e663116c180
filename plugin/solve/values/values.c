/* Every state as the start. Each column is one backward pass over all states. Where durations are
 * rounded, each column gets the rounding that keeps it true. */
#include <mssp/question.h>
#include <mssp/values.h>
#include <string.h>

#include "solve/job.h"
#include "solve/values/sums.h"
#include "transform/regrid.h"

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

/* The columns of a table, as bits. */
enum { OPTIMUM = 1, BASELINE = 2, FLOOR = 4 };
typedef unsigned columns_t;

static void value_deadline(problem_t *problem, uint32_t ticks, columns_t columns,
                           mssp_start_values *values) {
    const team_t *team = problem->teams;
    const backward_t *rule =
        columns & BASELINE
            ? run_to_horizon(problem, chance_of_missing(team->optimum.choice), ticks, 0, NULL)
            : NULL;
    const backward_t *best = run_to_horizon(problem, chance_of_missing(NULL), ticks, 0, NULL);
    for (uint32_t s = 0; best && s < team->mdp.starts; s++) {
        double late = backward_value(best, s, ticks),
               usual = rule ? backward_value(rule, s, ticks) : 1;
        values[team->mdp.model_state[s]] = (mssp_start_values){
            late, joint_of_like_agents(problem, usual), joint_of_like_agents(problem, late)};
    }
}

static void value_cap(problem_t *problem, double cap, columns_t columns,
                      mssp_start_values *values) {
    const team_t *team = problem->teams;
    uint32_t ticks = (uint32_t)cap;
    double *baseline = POOL_NEW(&problem->memory, double, team->mdp.states);
    double *floor = POOL_NEW(&problem->memory, double, team->mdp.states);
    /* A lone agent pays for each tick up to the cap at which it has not arrived. */
    double *weight = POOL_NEW(&problem->memory, double, (size_t)ticks + 1);
    for (uint32_t t = 0; weight && t <= ticks; t++) {
        weight[t] = MIN(cap - t, 1);
    }
    if (columns & BASELINE) {
        run_to_horizon(problem, chance_of_missing(team->optimum.choice), ticks, cap, baseline);
    }
    if (columns & FLOOR) {
        run_to_horizon(problem, chance_of_missing(NULL), ticks, cap, floor);
    }
    const backward_t *alone =
        columns & OPTIMUM ? run_to_horizon(problem, (costs_t){.weight = weight}, ticks + 1, 0, NULL)
                          : NULL;
    double tick = mssp_instance_tick(problem->instance), ceiling = value_ceiling(problem->instance);
    for (uint32_t s = 0; baseline && floor && s < team->mdp.starts; s++) {
        values[team->mdp.model_state[s]] = (mssp_start_values){
            alone ? MIN(backward_value(alone, s, ticks + 1) * tick, ceiling) : ceiling,
            MIN(baseline[s] * tick, ceiling), round_bound_down(floor[s]) * tick};
    }
}

static double relative_width(mssp_interval value) {
    return value.upper > value.lower ? 1 - value.lower / value.upper : 0;
}

static void value_alone(const problem_t *problem, mssp_start_values *values) {
    const team_t *team = problem->teams;
    for (uint32_t s = 0; s < team->mdp.starts; s++) {
        double optimum = team->optimum.value[s] * mssp_instance_tick(problem->instance);
        values[team->mdp.model_state[s]] = (mssp_start_values){optimum, optimum, optimum};
    }
}

static void value_time(problem_t *problem, mssp_start_values *values, double *error) {
    const team_t *team = problem->teams;
    mssp_interval *baseline = POOL_NEW(&problem->memory, mssp_interval, team->mdp.states);
    mssp_interval *floor = POOL_NEW(&problem->memory, mssp_interval, team->mdp.states);
    if (!baseline || !floor) {
        return;
    }
    value_alone(problem, values);
    sum_for_ever(problem, baseline, floor);

    double tick = mssp_instance_tick(problem->instance);
    for (uint32_t s = 0; s < team->mdp.starts; s++) {
        mssp_start_values *out = &values[team->mdp.model_state[s]];
        if (isfinite(out->optimum)) {
            out->baseline = baseline[s].upper * tick;
            out->floor = round_bound_down(MIN(floor[s].lower, floor[s].upper)) * tick;
            *error = MAX(*error, MAX(relative_width(baseline[s]), relative_width(floor[s])));
        }
    }
}

/* Its true duration may be any longer than MAX_TICKS. */
static bool rule_has_overlong_move(const team_t *team) {
    for (uint32_t s = 0; s < team->mdp.states; s++) {
        if (isfinite(team->optimum.value[s]) &&
            mdp_latest(&team->mdp, team->optimum.rule[s]) >= MAX_TICKS) {
            return true;
        }
    }
    return false;
}

typedef struct {
    job_t *job;
    mssp_start_values *values;
    double *error;
} table_t;

static mssp_status value_states(problem_t *problem, columns_t columns, mssp_start_values *values,
                                double *error, mssp_error *err) {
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
        value_deadline(problem, (uint32_t)ticks, columns, values);
    } else if (cap_of(instance)) {
        value_cap(problem, ticks, columns, values);
    } else if (columns == OPTIMUM) {
        value_alone(problem, values);
    } else if (columns == BASELINE && !problem_is_stopped(problem) &&
               rule_has_overlong_move(problem->teams)) {
        return FAIL(err, MSSP_ERR_TOO_LARGE,
                    "some start needs a move of over %d ticks. Choose a coarser resolution",
                    MAX_TICKS);
    } else {
        value_time(problem, values, error);
    }
    return problem->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static void copy_columns(const mdp_t *mdp, columns_t columns, const mssp_start_values *from,
                         mssp_start_values *to) {
    for (uint32_t s = 0; s < mdp->starts; s++) {
        uint32_t state = mdp->model_state[s];
        to[state].optimum = (columns & OPTIMUM ? from : to)[state].optimum;
        to[state].baseline = (columns & BASELINE ? from : to)[state].baseline;
        to[state].floor = (columns & FLOOR ? from : to)[state].floor;
    }
}

static mssp_status fill_columns(const table_t *table, const mssp_instance *instance,
                                columns_t columns, mssp_error *err) {
    team_t team = {0};
    CLOSED_BY(problem_free)
    problem_t problem = {.instance = instance_retain(instance),
                         .objective = objective_of(instance),
                         .budget = &table->job->budget,
                         .agents = mssp_instance_agents(instance),
                         .teams = &team};
    mssp_start_values *found = POOL_NEW(&problem.memory, mssp_start_values,
                                        mssp_model_states(mssp_instance_model(instance)));
    TRY(found ? value_states(&problem, columns, found, table->error, err) : FAIL_MEMORY(err));
    copy_columns(&team.mdp, columns, found, table->values);
    return MSSP_OK;
}

static mssp_status fill_rounded(const table_t *table, rounding_t rounding, columns_t columns,
                                mssp_error *err) {
    if (columns == 0) {
        return MSSP_OK;
    }
    CLOSED_BY(subject_free) subject_t rounded = subject_of(table->job->subject.instance, NULL);
    TRY(regrid(&rounded, 1, rounding, &table->job->budget, err));
    return fill_columns(table, rounded.instance, columns, err);
}

/* Longer moves make every plan later, and shorter ones sooner. Only one agent's expected time can
 * count the true durations. */
static mssp_status fill_table(const table_t *table, columns_t columns, mssp_error *err) {
    const mssp_instance *instance = table->job->subject.instance;
    const durations_t *durations = instance_durations(instance);
    if (!durations || (durations->error <= NEGLIGIBLE_ROUNDING && durations->overrun == 0)) {
        return fill_columns(table, instance, columns, err);
    }
    columns_t exact =
        objective_of(instance).form == SUM_OF_TERMS && !cap_of(instance) ? OPTIMUM : 0;
    TRY(fill_rounded(table, ROUND_NEAREST_WITH_COSTS, columns & exact, err));
    TRY(fill_rounded(table, ROUND_UP, columns & (OPTIMUM | BASELINE) & ~exact, err));
    return fill_rounded(table, ROUND_DOWN, columns & FLOOR, err);
}

static mssp_status value_every_start(const mssp_instance *instance, const mssp_options *options,
                                     columns_t columns, table_t table, mssp_error *err) {
    if (mssp_instance_teams(instance) > 1) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "valuing every start needs agents that share their targets");
    }
    uint32_t states = mssp_model_states(mssp_instance_model(instance));
    memset(table.values, 0, states * sizeof *table.values);
    job_t job;
    table.job = &job;
    mssp_status status = job_transform(&job, SERVICE_EVERY_START, instance, NULL, options, err);
    if (status == MSSP_OK && mssp_instance_targets(instance, 0)->count < states) {
        status = fill_table(&table, columns, err);
    }
    return job_close(&job, status, err);
}

mssp_status mssp_values(const mssp_instance *instance, const mssp_options *options,
                        mssp_start_values *values, double *error, mssp_error *err) {
    *error = 0;
    return value_every_start(instance, options, OPTIMUM | BASELINE | FLOOR,
                             (table_t){.values = values, .error = error}, err);
}

mssp_status mssp_optimum_values(const mssp_instance *instance, const mssp_options *options,
                                mssp_start_values *values, mssp_error *err) {
    return value_every_start(instance, options, OPTIMUM,
                             (table_t){.values = values, .error = &(double){0}}, err);
}
