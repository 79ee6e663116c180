/* The best that is known so far. Each solver receives the baseline's answer and improves it. Its
 * values and bounds are in ticks, or are chances. */
#ifndef MSSP_MULTIAGENT_SEARCH_ANSWER_H
#define MSSP_MULTIAGENT_SEARCH_ANSWER_H

#include "agent/rule.h"
#include "model/strategy.h"
#include "multiagent/search/bound.h"
#include "multiagent/search/corridors.h"
#include "support/tolerances.h"

enum { SCOPE_COUNT = MSSP_SCOPE_MEMORYLESS + 1 };

/* A zeroed one is empty. */
typedef struct {
    mssp_strategy *strategy; /* owned */
    mssp_interval value;
    double chance;               /* as in mssp_result, where it applies */
    bound_t bounds[SCOPE_COUNT]; /* the best of each scope */
    double work;
    char *exact; /* from malloc */
    bool is_exactly_optimal;
    bool proof_has_stalled; /* under the option `prove`, with a gap left and no limit reached */
    /* The least value, or 0, of the strategies that the solver must not lose to. */
    double rival_value;
    evaluation_t baseline;
    floors_t floors; /* empty for one agent's expected time, and for a deadline or a confidence */
    corridors_t corridors;
} answer_t;

void answer_free(answer_t *answer);

/* Takes over the caller's reference to `strategy`. */
void answer_replace(problem_t *problem, answer_t *answer, mssp_strategy *strategy,
                    mssp_interval value);

/* Values `profile` and keeps it if it is better, or else frees it. It is freed on failure too. */
mssp_status answer_offer(problem_t *problem, answer_t *answer, mssp_strategy *profile,
                         mssp_error *err);

/* Keeps a strategy of known value if it is better, and notes that the answer must not lose to it.
 */
void answer_offer_rival(problem_t *problem, answer_t *answer, const mssp_strategy *rival,
                        mssp_interval value);

/* Records the exact value of answer->strategy. */
mssp_status answer_set_exact(answer_t *answer, const mpq_t value, mssp_error *err);

/* Records that no strategy within `scope` beats that exact value. */
void answer_prove_exactly(problem_t *problem, answer_t *answer, mssp_scope scope,
                          argument_t argument);

/* Takes over `bound`. If its witness ran out of memory, that shows when the answer is published. */
void answer_raise_bound(problem_t *problem, answer_t *answer, bound_t *bound);

/* The highest bound, and of equal ones that of the widest scope. */
const bound_t *answer_bound(const answer_t *answer);

static inline double answer_lower_bound(const answer_t *answer) {
    return answer_bound(answer)->value;
}

static inline double answer_coordinated_bound(const answer_t *answer) {
    return answer->bounds[MSSP_SCOPE_ALL].value;
}

/* Whether no strategy has a finite value. */
static inline bool answer_is_infinite(const answer_t *answer) {
    return isinf(answer_coordinated_bound(answer));
}

/* Whether the bounds, as they will be published, meet within the option epsilon. */
bool answer_is_optimal(const problem_t *problem, const answer_t *answer);

#endif
