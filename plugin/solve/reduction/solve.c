#include "solve/reduction/solve.h"

#include <mssp/question.h>

#include "model/options.h"
#include "solve/reduction.h"
#include "solve/reduction/strategy.h"
#include "solve/start.h"

static bool coordinates(unsigned solver) {
    return solver == SOLVER_COORHIT || solver == SOLVER_COORHIT_LP;
}

/* A lone agent has nobody to coordinate with, although the timer makes two of it. Only the
 * coordinated solvers find an exact optimum for two, and only the others take rounded durations. */
static unsigned solver_for_lone_agent(const mssp_instance *instance, const mssp_options *options) {
    if (options->exact) {
        return options->solver == SOLVER_RESPONSE ? SOLVER_COORHIT : options->solver;
    }
    bool has_table = options->start && mssp_strategy_table(options->start);
    return coordinates(options->solver) && mssp_instance_is_rounded(instance) && !has_table
               ? SOLVER_RESPONSE
               : options->solver;
}

static void replace_strategy(mssp_result *result, mssp_strategy *strategy) {
    mssp_strategy_free(result->strategy);
    result->strategy = strategy;
}

static mssp_status finish_lone_agent(const mssp_options *options, mssp_result *result,
                                     mssp_error *err) {
    if (options->solver != SOLVER_EXHAUSTIVE) {
        result->coordinated_bound = result->lower_bound;
    }
    if (!coordinates(options->solver) && mssp_strategy_table(result->strategy) &&
        result->outcome == MSSP_OPTIMAL) {
        mssp_strategy *plan = NULL;
        TRY(plan_of_table(result->strategy, &plan, err));
        replace_strategy(result, plan);
    }
    return MSSP_OK;
}

static mssp_status restore_result(const reduction_t *reduction, mssp_result *result,
                                  mssp_error *err) {
    mssp_strategy *restored = NULL;
    TRY(reduction_restore(reduction, result->strategy, &restored, err));
    replace_strategy(result, restored);
    return MSSP_OK;
}

static mssp_status check_capped_start(const mssp_instance *instance, const mssp_options *options,
                                      mssp_error *err) {
    TRY(check_start(instance, options, err));
    return options->start && has_rows_without_times(options->start)
               ? FAIL(err, MSSP_ERR_ARGUMENT,
                      "under a cap, a coordinated start must have been made for a cap too")
               : MSSP_OK;
}

mssp_status solve_reduced(const mssp_instance *instance, const mssp_options *options,
                          plain_solve_t *solve, mssp_result **out, mssp_error *err) {
    bool is_capped = mssp_instance_question(instance)->kind == MSSP_QUESTION_CAP;
    bool is_alone = is_capped && mssp_instance_agents(instance) == 1;
    *out = NULL;
    TRY(is_capped ? check_capped_start(instance, options, err) : MSSP_OK);
    mssp_options own = *options;
    own.solver = is_alone ? solver_for_lone_agent(instance, options) : options->solver;
    model_meant_t meant = own.exact || coordinates(own.solver) ? OF_ROUNDED_MODEL : OF_TRUE_MODEL;
    reduction_t reduction;
    mssp_status status = reduction_open(&reduction, instance, options->start, meant, options, err);
    own.start = reduction.strategy;
    if (status == MSSP_OK) {
        status = solve(reduction.instance, value_ceiling(instance), &own, out, err);
    }
    if (status == MSSP_OK) {
        status = restore_result(&reduction, *out, err);
    }
    if (status == MSSP_OK && is_alone) {
        status = finish_lone_agent(options, *out, err);
    }
    if (status != MSSP_OK) {
        mssp_result_free(*out);
        *out = NULL;
    }
    reduction_close(&reduction);
    return status;
}
