#include "multiagent/search/answer.h"

#include <stdlib.h>

#include "support/rational.h"

void answer_free(answer_t *answer) {
    mssp_strategy_free(answer->strategy);
    free(answer->exact);
    corridors_close(&answer->corridors);
    for (int scope = 0; scope < SCOPE_COUNT; scope++) {
        pool_release(&answer->bounds[scope].memory);
    }
}

void answer_replace(problem_t *problem, answer_t *answer, mssp_strategy *strategy,
                    mssp_interval value) {
    mssp_strategy_free(answer->strategy);
    answer->strategy = strategy;
    answer->value = value;
    budget_progress(problem->budget)->value = value.upper;
}

mssp_status answer_offer(problem_t *problem, answer_t *answer, mssp_strategy *profile,
                         mssp_error *err) {
    CLOSED_BY(strategy_let_go) mssp_strategy *offered = profile;
    evaluation_t found;
    TRY(evaluate_profile_below(problem, offered, answer->value.upper, &found, err));
    if (is_improvement(found.value.upper, answer->value.upper)) {
        answer_replace(problem, answer, mssp_strategy_retain(offered), found.value);
    }
    return MSSP_OK;
}

void answer_offer_rival(problem_t *problem, answer_t *answer, const mssp_strategy *rival,
                        mssp_interval value) {
    answer->rival_value =
        answer->rival_value > 0 ? MIN(answer->rival_value, value.upper) : value.upper;
    if (is_improvement(value.upper, answer->value.upper)) {
        answer_replace(problem, answer, mssp_strategy_retain(rival), value);
    }
}

mssp_status answer_set_exact(answer_t *answer, const mpq_t value, mssp_error *err) {
    answer->value.lower = answer->value.upper = rational_nearest(value);
    free(answer->exact);
    answer->exact = rational_text(value);
    return answer->exact ? MSSP_OK : FAIL_MEMORY(err);
}

void answer_prove_exactly(problem_t *problem, answer_t *answer, mssp_scope scope,
                          argument_t argument) {
    answer->is_exactly_optimal = true;
    answer_raise_bound(problem, answer,
                       &(bound_t){answer->value.upper, scope, .argument = argument});
}

void answer_raise_bound(problem_t *problem, answer_t *answer, bound_t *bound) {
    bound_keep_higher(&answer->bounds[bound->scope], bound);
    budget_progress(problem->budget)->lower_bound = answer_lower_bound(answer);
}

const bound_t *answer_bound(const answer_t *answer) {
    const bound_t *best = answer->bounds;
    for (const bound_t *bound = best + 1; bound < answer->bounds + SCOPE_COUNT; bound++) {
        best = bound->value > best->value ? bound : best;
    }
    return best;
}

bool answer_is_optimal(const problem_t *problem, const answer_t *answer) {
    double bound = round_bound_down(answer_lower_bound(answer));
    return answer->value.upper <= bound * (1 + problem->options->epsilon);
}
