#include "solve/start.h"

#include "model/strategy.h"
#include "multiagent/value/strategy.h"
#include "solve/deadline/question.h"

static const char *objection(const mssp_strategy *start, const mssp_options *options) {
    unsigned solver = options->solver;
    if (solver == SOLVER_LP || solver == SOLVER_SP || solver == SOLVER_COORHIT_LP) {
        return "takes no start";
    }
    if (mssp_strategy_table(start) && solver != SOLVER_COORHIT) {
        return "cannot start from a coordinated strategy";
    }
    for (size_t i = 0; i < start->plans.count; i++) {
        const mssp_plan *plan = &start->plans.at[i];
        const mssp_rule *rule = &start->rules.at[plan->rule];
        if (solver == SOLVER_EXHAUSTIVE && (rule->weights || plan->departure_count > 0)) {
            return "starts only from deterministic rules without a clock";
        }
        if (solver == SOLVER_AUTOHIT && rule->memory > 1 &&
            rule->memory != options->memory_states) {
            return "needs as many memory states as its start has";
        }
    }
    return NULL;
}

mssp_status check_start(const mssp_instance *instance, const mssp_options *options,
                        mssp_error *err) {
    if (!options->start) {
        return MSSP_OK;
    }
    TRY(strategy_check_fit(options->start, instance, err));
    const char *why = asks_chance(instance) ? NULL : objection(options->start, options);
    return why ? FAIL(err, MSSP_ERR_ARGUMENT, "the solver %s %s", mssp_options_solver(options), why)
               : MSSP_OK;
}

mssp_status offer_start(problem_t *problem, answer_t *answer, mssp_error *err) {
    const mssp_strategy *start = problem->options->start;
    mssp_interval value = {0, INFINITY};
    TRY(start ? evaluate_strategy(problem, start, &value, err) : MSSP_OK);
    answer_promise(answer, value.upper);
    if (is_improvement(value.upper, answer->value.upper)) {
        answer_replace(problem, answer, mssp_strategy_retain(start), value);
    }
    return MSSP_OK;
}
