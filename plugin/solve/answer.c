#include "solve/answer.h"

void answer_replace(problem *task, answer *best, mssp_strategy *strategy, mssp_interval value) {
    mssp_strategy_free(best->strategy);
    best->strategy = strategy;
    best->value = value;
    task->limits.progress.value = value.upper;
}

mssp_status answer_offer(problem *task, answer *best, mssp_strategy *profile, mssp_error *err) {
    appraisal found;
    mssp_status status = evaluate_profile_below(task, profile, best->value.upper, &found, err);
    /* Rounding alone should not displace an earlier, simpler strategy. */
    if (status == MSSP_OK && found.value.upper < best->value.upper * (1 - 1e-13)) {
        answer_replace(task, best, profile, found.value);
    } else {
        mssp_strategy_free(profile);
    }
    return status;
}

void answer_raise_bound(problem *task, answer *best, double lower_bound) {
    best->lower_bound = most(best->lower_bound, lower_bound);
    task->limits.progress.lower_bound = best->lower_bound;
}

bool answer_is_optimal(const problem *task, const answer *best) {
    return best->value.upper <= best->lower_bound * (1 + task->options->epsilon);
}
