/* Every state as the start. Each column is one backward pass over all states. */
#include <mssp/question.h>
#include <mssp/values.h>

#include "model/averages.h"
#include "model/durations.h"
#include "solve/reduction.h"
#include "solve/rounded.h"
#include "solve/values/sums.h"
#include "support/tolerances.h"

/* A cap or a deadline. */
typedef struct {
    uint32_t ticks;
    double part; /* of one more tick */
} moment_t;

static mssp_status find_moment(const mssp_instance *instance, moment_t *out, mssp_error *err) {
    const mssp_clock *clock = mssp_instance_clock(instance);
    mpq_t ticks, tick;
    mpq_inits(ticks, tick, NULL);
    mpq_set_str(ticks, mssp_instance_question(instance)->number, 10);
    mpq_set_str(tick, clock ? clock->tick : "1", 10);
    mpq_div(ticks, ticks, tick);
    bool fits = mpq_cmp_ui(ticks, MAX_VALUES_HORIZON, 1) < 0;
    mpz_fdiv_qr(mpq_numref(tick), mpq_numref(ticks), mpq_numref(ticks), mpq_denref(ticks));
    *out = (moment_t){(uint32_t)mpz_get_ui(mpq_numref(tick)), mpq_get_d(ticks)};
    mpq_clears(ticks, tick, NULL);
    return fits ? MSSP_OK
                : FAIL(err, MSSP_ERR_TOO_LARGE,
                       "valuing every start needs a %s of fewer than %d steps or ticks",
                       mssp_question_name(mssp_instance_question(instance)->kind),
                       MAX_VALUES_HORIZON);
}

/* Runs a pass to its horizon, and adds its terms to `sums` unless that is NULL. */
static mssp_status run_to_horizon(sweep_t *sweep, uint32_t agents, double last_weight, double *sums,
                                  mssp_error *err) {
    TRY(sweep->pass.owner->failed ? FAIL_MEMORY(err) : MSSP_OK);
    while (sweep->pass.end <= sweep->pass.horizon) {
        TRY(sweep_advance(sweep, sweep->pass.horizon, err));
        if (sums) {
            sweep_add_terms(sweep, agents, last_weight, sums);
        }
    }
    return MSSP_OK;
}

static mssp_status value_deadline(problem_t *problem, mssp_start_values *values, mssp_error *err) {
    const team_t *team = problem->teams;
    moment_t deadline;
    TRY(find_moment(problem->instance, &deadline, err));
    sweep_t rule = sweep_survival(&problem->memory, problem, team->optimum.choice, deadline.ticks);
    sweep_t best = sweep_survival(&problem->memory, problem, NULL, deadline.ticks);
    TRY(run_to_horizon(&rule, 1, 1, NULL, err));
    TRY(run_to_horizon(&best, 1, 1, NULL, err));
    for (uint32_t s = 0; s < team->mdp.starts; s++) {
        double late = backward_value(&best.pass, s, deadline.ticks);
        values[team->mdp.model_state[s]] = (mssp_start_values){
            late, power(backward_value(&rule.pass, s, deadline.ticks), problem->agents),
            power(late, problem->agents)};
    }
    return MSSP_OK;
}

/* A lone agent pays for each tick up to the cap at which it has not arrived. */
static mssp_status run_alone_under_cap(problem_t *problem, moment_t cap, sweep_t *out,
                                       mssp_error *err) {
    double *weight = POOL_NEW(&problem->memory, double, (size_t)cap.ticks + 1);
    for (uint32_t t = 0; weight && t <= cap.ticks; t++) {
        weight[t] = t < cap.ticks ? 1 : cap.part;
    }
    *out = sweep_survival(&problem->memory, problem, NULL, cap.ticks + 1);
    out->objective = (objective_t){.weight = weight};
    return run_to_horizon(out, 1, 1, NULL, err);
}

static mssp_status value_cap(problem_t *problem, mssp_start_values *values, mssp_error *err) {
    const team_t *team = problem->teams;
    moment_t cap;
    TRY(find_moment(problem->instance, &cap, err));
    double *baseline = POOL_NEW(&problem->memory, double, team->mdp.states);
    double *floor = POOL_NEW(&problem->memory, double, team->mdp.states);
    sweep_t rule = sweep_survival(&problem->memory, problem, team->optimum.choice, cap.ticks);
    sweep_t best = sweep_survival(&problem->memory, problem, NULL, cap.ticks), alone;
    TRY(run_to_horizon(&rule, problem->agents, cap.part, baseline, err));
    TRY(run_to_horizon(&best, problem->agents, cap.part, floor, err));
    TRY(run_alone_under_cap(problem, cap, &alone, err));
    double tick = mssp_instance_tick(problem->instance), ceiling = value_ceiling(problem->instance);
    for (uint32_t s = 0; s < team->mdp.starts; s++) {
        values[team->mdp.model_state[s]] = (mssp_start_values){
            least(backward_value(&alone.pass, s, cap.ticks + 1) * tick, ceiling),
            least(baseline[s] * tick, ceiling), round_bound_down(floor[s]) * tick};
    }
    return MSSP_OK;
}

static double relative_width(mssp_interval value) {
    return value.upper > value.lower ? 1 - value.lower / value.upper : 0;
}

static mssp_status value_time(problem_t *problem, mssp_start_values *values, double *error,
                              mssp_error *err) {
    const team_t *team = problem->teams;
    mssp_interval *baseline = POOL_NEW(&problem->memory, mssp_interval, team->mdp.states);
    mssp_interval *floor = POOL_NEW(&problem->memory, mssp_interval, team->mdp.states);
    TRY(baseline && floor ? sum_for_ever(&problem->memory, problem, baseline, floor, err)
                          : FAIL_MEMORY(err));
    double tick = mssp_instance_tick(problem->instance);
    for (uint32_t s = 0; s < team->mdp.starts; s++) {
        mssp_start_values *out = &values[team->mdp.model_state[s]];
        double optimum = team->optimum.value[s] * tick;
        *out = (mssp_start_values){optimum, optimum, optimum};
        if (isfinite(optimum)) {
            out->baseline = baseline[s].upper * tick;
            out->floor = round_bound_down(least(floor[s].lower, floor[s].upper)) * tick;
            *error = most(*error, most(relative_width(baseline[s]), relative_width(floor[s])));
        }
    }
    return MSSP_OK;
}

static mssp_status check_instance(const mssp_instance *instance, mssp_error *err) {
    if (mssp_instance_teams(instance) > 1) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "valuing every start needs agents that share their targets");
    }
    if (mssp_instance_question(instance)->kind == MSSP_QUESTION_CONFIDENCE ||
        isinf(mssp_instance_question_number(instance))) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "every start can be valued for the expected time, a cap or a finite deadline, "
                    "but not for a confidence or an infinite deadline");
    }
    TRY(check_averages(instance, USE_FOR_EVERY_START, err));
    return require_resolution(instance, "the values of every start", err);
}

/* The cap stays out of the reduction, whose timer would be an agent of another team. */
static mssp_status build_mdp(problem_t *problem, mssp_error *err) {
    mssp_question avoiding = *mssp_instance_question(problem->instance);
    avoiding.kind = MSSP_QUESTION_TIME;
    avoiding.number = NULL;
    mssp_instance *uncapped;
    reduction_t reduction;
    TRY(mssp_instance_with_question(problem->instance, &avoiding, &uncapped, err));
    mssp_status status =
        reduction_open(&reduction, uncapped, NULL, OF_ROUNDED_MODEL, problem->options, err);
    if (status == MSSP_OK) {
        status =
            mdp_build_everywhere(&problem->memory, reduction.instance, &problem->teams->mdp, err);
    }
    reduction_close(&reduction);
    mssp_instance_free(uncapped);
    return status;
}

static mssp_status value_states(problem_t *problem, mssp_start_values *values, double *error,
                                mssp_error *err) {
    TRY(build_mdp(problem, err));
    TRY(team_find_optimum(problem, problem->teams, err));
    if (problem->budget.stopped != RUNNING) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "valuing every start was stopped by %s",
                    budget_reason(&problem->budget));
    }
    switch (mssp_instance_question(problem->instance)->kind) {
    case MSSP_QUESTION_DEADLINE:
        return value_deadline(problem, values, err);
    case MSSP_QUESTION_CAP:
        return value_cap(problem, values, err);
    default:
        return value_time(problem, values, error, err);
    }
}

mssp_status mssp_values(const mssp_instance *instance, const mssp_options *options,
                        mssp_start_values *values, double *error, mssp_error *err) {
    TRY(check_instance(instance, err));
    const mssp_state_set *targets = mssp_instance_targets(instance, 0);
    for (uint32_t i = 0; i < targets->count; i++) {
        values[targets->states[i]] = (mssp_start_values){0};
    }
    *error = 0;
    if (targets->count == mssp_model_states(mssp_instance_model(instance))) {
        return MSSP_OK;
    }
    mssp_options defaults = options_defaults();
    options = options ? options : &defaults;
    team_t team = {0};
    problem_t problem = {.instance = instance,
                         .options = options,
                         .budget = budget_start(options_limits(options)),
                         .agents = mssp_instance_agents(instance),
                         .team_count = 1,
                         .teams = &team};
    mssp_status status = value_states(&problem, values, error, err);
    problem_free(&problem);
    return status;
}
