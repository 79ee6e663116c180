#include "solve/search.h"

#include <assert.h>
#include <string.h>

#include "multiagent/search/baseline.h"
#include "solve/autonomous.h"
#include "solve/coordinated.h"
#include "solve/simplify.h"
#include "solve/value.h"
#include "solvers/autohit/autohit.h"
#include "solvers/deadline/deadline.h"
#include "solvers/exact/optimise.h"
#include "solvers/exhaustive/exhaustive.h"
#include "solvers/product/linear.h"
#include "transform/carry.h"

static_assert((int)SERVICE_DEADLINE == (int)SOLVER_COUNT, "the solvers are the first services");

service_t choose_method(const mssp_instance *instance, const mssp_options *options) {
    service_t solver = options->solver;
    if (!service_serves(solver, instance) && service_serves(SERVICE_DEADLINE, instance)) {
        return SERVICE_DEADLINE;
    }
    if (!cap_of(instance) || mssp_instance_agents(instance) > 1) {
        return solver;
    }
    /* A lone agent has nobody to coordinate with, although the timer makes two of it. Only the
     * coordinated solvers find an exact optimum for two, and only the others take rounded
     * durations. */
    if (options->exact) {
        return solver == SERVICE_RESPONSE ? SERVICE_COORHIT : solver;
    }
    bool has_table = options->start && mssp_strategy_table(options->start);
    return service_has(solver, COORDINATES) && mssp_instance_is_rounded(instance) && !has_table
               ? SERVICE_RESPONSE
               : solver;
}

static const char *objection(service_t method, const mssp_options *options) {
    const mssp_strategy *start = options->start;
    if (!service_has(method, TAKES_PROFILE)) {
        return "takes no start";
    }
    if (mssp_strategy_table(start) && !service_has(method, TAKES_TABLE)) {
        return "cannot start from a coordinated strategy";
    }
    for (size_t i = 0; i < start->plans.count; i++) {
        const mssp_plan *plan = &start->plans.at[i];
        const mssp_rule *rule = &start->rules.at[plan->rule];
        if (method == SERVICE_EXHAUSTIVE && (rule->weights || plan->departure_count > 0)) {
            return "starts only from deterministic rules without a clock";
        }
        if (method == SERVICE_AUTOHIT && rule->memory > 1 &&
            rule->memory != options->memory_states) {
            return "needs as many memory states as its start has";
        }
    }
    return NULL;
}

mssp_status check_start(service_t method, const mssp_instance *instance,
                        const mssp_options *options, mssp_error *err) {
    if (!options->start) {
        return MSSP_OK;
    }
    TRY(strategy_check_fit(options->start, instance, err));
    service_t asked = method == SERVICE_DEADLINE ? method : options->solver;
    const char *why = objection(asked, options);
    TRY(why ? FAIL(err, MSSP_ERR_ARGUMENT, "%s %s", mssp_service_at(asked)->title, why) : MSSP_OK);
    return cap_of(instance) && has_rows_without_times(options->start)
               ? FAIL(err, MSSP_ERR_ARGUMENT,
                      "under a cap, a coordinated start must have been made for a cap too")
               : MSSP_OK;
}

static mssp_status improve_on_baseline(problem_t *problem, service_t method, answer_t *answer,
                                       mssp_error *err) {
    const mssp_strategy *start = problem->options->start;
    if (start) {
        evaluation_t found;
        TRY(value_in_ticks(problem, start, &found, err));
        answer_offer_rival(problem, answer, start, found.value);
    }
    if (has_unvalued_team(problem) && method != SERVICE_SP) {
        return MSSP_OK;
    }
    budget_progress(problem->budget)->phase = mssp_service_at(method)->name;
    switch (method) {
    case SERVICE_SP:
        return answer_from_shortest_paths(problem, answer, err);
    case SERVICE_RESPONSE:
        TRY(solve_response(problem, answer, err));
        return problem->options->exact || problem->options->is_for_bounds
                   ? MSSP_OK
                   : drop_negligible_departures(problem, answer, err);
    case SERVICE_AUTOHIT:
        return solve_autohit(problem, answer, err);
    case SERVICE_COORHIT:
        return solve_coorhit(problem, answer, err);
    case SERVICE_COORHIT_LP:
        return solve_coorhit_lp(problem, answer, err);
    case SERVICE_EXHAUSTIVE:
        return solve_exhaustive(problem, answer, err);
    default:
        return MSSP_OK;
    }
}

/* Nobody has to move, so any strategy will do. */
static mssp_status answer_zero(problem_t *problem, answer_t *answer, mssp_error *err) {
    uint32_t plan = 0;
    answer->is_exactly_optimal = true;
    answer->chance = answer->baseline.chance.lower = 1;
    answer->exact = problem->options->exact ? strdup("0") : NULL;
    TRY(problem->options->exact && !answer->exact ? FAIL_MEMORY(err) : MSSP_OK);
    TRY(mssp_strategy_new(mssp_instance_model(problem->instance), problem->agents,
                          &answer->strategy, err));
    return strategy_add_first_choices(answer->strategy, &plan, err);
}

mssp_status run_method(problem_t *problem, service_t method, answer_t *answer, mssp_error *err) {
    if (problem->team_count == 0) {
        return answer_zero(problem, answer, err);
    }
    if (method == SERVICE_DEADLINE) {
        budget_progress(problem->budget)->phase =
            mssp_question_name(mssp_instance_question(problem->instance)->kind);
        return solve_deadline(problem, answer, err);
    }
    TRY(answer_from_baseline(problem, answer, err));
    TRY(answer_is_infinite(answer) ? MSSP_OK : improve_on_baseline(problem, method, answer, err));
    if (!problem->options->exact || answer->exact || answer_is_infinite(answer) ||
        problem_is_stopped(problem)) {
        return MSSP_OK;
    }
    /* A method that promises the coordinated optimum finds it exactly. Others have their profile
     * valued. */
    bool optimises = service_has(method, COORDINATES) ||
                     (is_linear_in_durations(problem->instance) && !service_has(method, MAY_LOSE));
    return (optimises ? optimise_exactly : add_exact_value)(problem, answer, err);
}
