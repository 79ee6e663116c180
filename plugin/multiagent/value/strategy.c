#include "multiagent/value/strategy.h"

#include "multiagent/value/profile.h"
#include "multiagent/value/table.h"

mssp_status evaluate_strategy(problem_t *problem, const mssp_strategy *strategy, mssp_interval *out,
                              mssp_error *err) {
    const mssp_table *table = mssp_strategy_table(strategy);
    if (table && table->rows > 0) {
        return evaluate_table(problem, strategy, out, err);
    }
    evaluation_t found;
    TRY(evaluate_profile(problem, strategy, &found, err));
    *out = found.value;
    return MSSP_OK;
}
