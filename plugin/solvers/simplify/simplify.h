/* Makes a strategy smaller, within an allowed loss of value.
 *
 * Changes are ranked by how likely they are to matter, and tried many at a time. The ranking is a
 * guess and proves nothing: a smaller strategy is kept only if the caller's judge, who values it
 * afresh, accepts it. */
#ifndef MSSP_SOLVERS_SIMPLIFY_SIMPLIFY_H
#define MSSP_SOLVERS_SIMPLIFY_SIMPLIFY_H

#include "multiagent/problem.h"

/* Accepts `candidate` if it loses at most `share` of what may be lost. */
typedef mssp_status judge_t(void *context, const mssp_strategy *candidate, double share,
                            bool *is_accepted, mssp_error *err);

typedef struct {
    problem_t *problem;
    mssp_strategy *strategy; /* owned; replaced by each candidate that is accepted */
    judge_t *judge;
    void *context;
    double allowed_ticks; /* about what may be lost, as a first guess of how much can go */
    size_t trials;        /* the calls of the judge that are left */
    double share;         /* what the judge is told */
} simplifier_t;

/* Only takes departures out of a profile, the least likely first. */
mssp_status drop_unlikely_departures(simplifier_t *simplifier, mssp_error *err);

/* Also changes rules, merges plans, and takes rows out of a table. */
mssp_status simplify_strategy(simplifier_t *simplifier, mssp_error *err);

/* Asks the judge, and takes over the reference to `candidate`. */
mssp_status simplifier_offer(simplifier_t *simplifier, mssp_strategy *candidate, bool *is_accepted,
                             mssp_error *err);

#endif
