#include "solve/value.h"

#include "multiagent/value/exact.h"
#include "multiagent/value/table.h"
#include "solvers/deadline/value.h"
#include "support/rational.h"

mssp_status value_in_ticks(problem_t *problem, const mssp_strategy *strategy, evaluation_t *out,
                           mssp_error *err) {
    *out = (evaluation_t){0};
    if (problem->objective.form != SUM_OF_TERMS) {
        return value_for_chance(problem, strategy, out, err);
    }
    return strategy->table.rows > 0 ? evaluate_table(problem, strategy, &out->value, err)
                                    : evaluate_profile(problem, strategy, out, err);
}

mssp_status value_exactly(problem_t *problem, const mssp_strategy *strategy, mpq_t out,
                          bool *finite, mssp_error *err) {
    return (problem->objective.form == SUM_OF_TERMS ? exact_value_alone : exact_value_for_chance)(
        problem, strategy, out, finite, err);
}

mssp_status add_exact_value(problem_t *problem, answer_t *answer, mssp_error *err) {
    RATIONAL(value);
    bool finite = false;
    TRY(value_exactly(problem, answer->strategy, value, &finite, err));
    return finite && !problem_is_stopped(problem) ? answer_set_exact(answer, value, err) : MSSP_OK;
}
