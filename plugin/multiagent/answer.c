#include "multiagent/answer.h"

void answer_replace(problem_t *problem, answer_t *answer, mssp_strategy *strategy,
                    mssp_interval value) {
    mssp_strategy_free(answer->strategy);
    answer->strategy = strategy;
    answer->value = value;
    problem->budget.progress.value = value.upper;
}

mssp_status answer_offer(problem_t *problem, answer_t *answer, mssp_strategy *profile,
                         mssp_error *err) {
    evaluation_t found;
    mssp_status status = evaluate_profile_below(problem, profile, answer->value.upper, &found, err);

    if (status == MSSP_OK && is_improvement(found.value.upper, answer->value.upper)) {
        answer_replace(problem, answer, profile, found.value);
    } else {
        mssp_strategy_free(profile);
    }
    return status;
}

void answer_promise(answer_t *answer, double value) {
    answer->promised = answer->promised > 0 ? least(answer->promised, value) : value;
}

void answer_raise_bound(problem_t *problem, answer_t *answer, double lower_bound) {
    answer->lower_bound = most(answer->lower_bound, lower_bound);
    problem->budget.progress.lower_bound = answer->lower_bound;
}

bool answer_is_optimal(const problem_t *problem, const answer_t *answer) {
    double bound = round_bound_down(answer->lower_bound);
    return answer->value.upper <= bound * (1 + problem->options->epsilon);
}
