/* The best that is known so far. Each solver receives the baseline's answer and improves it. */
#ifndef MSSP_SOLVE_ANSWER_H
#define MSSP_SOLVE_ANSWER_H

#include "bound/floor.h"

typedef struct {
    mssp_strategy *strategy; /* owned */
    mssp_interval value;
    double lower_bound, coordinated_bound; /* as in mssp_result */
    double work;
    char *exact; /* from malloc */
    bool is_exactly_optimal;
    appraisal baseline;
    survival_floor lowest; /* empty for a single agent */
} answer;

/* Takes over the caller's reference to `strategy`. */
void answer_replace(problem *task, answer *best, mssp_strategy *strategy, mssp_interval value);

/* Values `profile` and keeps it if it is better, or else frees it. It is freed on failure too. */
mssp_status answer_offer(problem *task, answer *best, mssp_strategy *profile, mssp_error *err);

/* Records a bound on the solver's own kind of strategy. */
void answer_raise_bound(problem *task, answer *best, double lower_bound);

/* Whether the bounds meet within the option epsilon. */
bool answer_is_optimal(const problem *task, const answer *best);

#endif
