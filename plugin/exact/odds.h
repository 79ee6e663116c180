/* An arena's probabilities as rationals, normalised without rounding. */
#ifndef MSSP_EXACT_ODDS_H
#define MSSP_EXACT_ODDS_H

#include "exact/numbers.h"
#include "product/outcomes.h"
#include "solve/problem.h"

typedef struct {
    const arena *field;
    mpq_ptr probability; /* for each edge */
} odds;

/* Sets *out to one for each team. */
mssp_status odds_of_teams(numbers *owner, const problem *task, odds **out, mssp_error *err);

/* The chain that a randomised rule induces. Its state and its one choice are both numbered
 * state * memory + memory state. */
mssp_status odds_under_rule(numbers *owner, const odds *plain, const mssp_model *model,
                            const mssp_rule *rule, odds *out, mssp_error *err);

/* The probability of the walk's current outcome, if each slot's move is from that slot's odds. */
void outcome_probability(const outcome_walk *walk, const odds *const *by_slot, mpq_t out);

#endif
