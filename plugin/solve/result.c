#include <mssp/solve.h>
#include <stdlib.h>

const char *mssp_outcome_name(mssp_outcome outcome) {
    static const char *const names[] = {"optimal", "feasible", "limit", "infinite"};
    return names[outcome];
}

void mssp_result_free(mssp_result *result) {
    if (result) {
        mssp_strategy_free(result->strategy);
        free(result->exact);
        free(result->note);
        free(result);
    }
}
