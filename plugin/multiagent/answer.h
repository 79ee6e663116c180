/* The best that is known so far. Each solver receives the baseline's answer and improves it. */
#ifndef MSSP_MULTIAGENT_ANSWER_H
#define MSSP_MULTIAGENT_ANSWER_H

#include "agent/rule.h"
#include "model/strategy.h"
#include "multiagent/floor.h"
#include "support/tolerances.h"

/* What the numbers of an answer speak of. */
typedef enum {
    TRUE_DURATIONS,
    TRUE_DURATIONS_BRACKETED, /* by rounding down for the bounds, and up for the value */
    ROUNDED_DURATIONS
} durations_meant_t;

/* The solver's own strategy, if the option `simplify` had anything to work on; otherwise zeroes. */
typedef struct {
    strategy_size_t size;
    double value;
} unsimplified_t;

typedef struct {
    mssp_strategy *strategy; /* owned */
    mssp_interval value;
    double lower_bound, coordinated_bound; /* as in mssp_result */
    double work;
    durations_meant_t durations;
    double rounding;                /* as in mssp_result */
    char *exact;                    /* from malloc */
    double chance, baseline_chance; /* as in mssp_result, where they apply */
    bool is_exactly_optimal;
    /* The least value, or 0, of a strategy that the solver promises to match, if that is close. */
    double promised;
    unsimplified_t before_simplifying;
    evaluation_t baseline;
    floors_t floors; /* empty for a single agent */
} answer_t;

/* Takes over the caller's reference to `strategy`. */
void answer_replace(problem_t *problem, answer_t *answer, mssp_strategy *strategy,
                    mssp_interval value);

/* Values `profile` and keeps it if it is better, or else frees it. It is freed on failure too. */
mssp_status answer_offer(problem_t *problem, answer_t *answer, mssp_strategy *profile,
                         mssp_error *err);

/* Notes the value of such a strategy. */
void answer_promise(answer_t *answer, double value);

/* Records a bound on the solver's own kind of strategy. */
void answer_raise_bound(problem_t *problem, answer_t *answer, double lower_bound);

/* Whether the bounds, as they will be published, meet within the option epsilon. */
bool answer_is_optimal(const problem_t *problem, const answer_t *answer);

#endif
