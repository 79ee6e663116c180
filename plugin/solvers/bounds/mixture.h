/* A lower bound for autonomous profiles that lets the agents of a group split among plans in any
 * fractions, and relaxes nothing else. It is at its best with many agents. docs/proofs.md has the
 * proof. */
#ifndef MSSP_SOLVERS_BOUNDS_MIXTURE_H
#define MSSP_SOLVERS_BOUNDS_MIXTURE_H

#include "multiagent/search/bound.h"
#include "multiagent/search/floor.h"
#include "multiagent/search/profile.h"
#include "solvers/bounds/log_pricing.h"

/* A zeroed one may be closed. */
typedef struct {
    pool_t memory;
    replies_t *replies;
    const floors_t *floors;
    uint32_t times;
    VECTOR(struct column) columns;
    double *price;
    double *least_logarithm; /* for each time, which keeps a sure arrival finite */
    box_search_t *searches;  /* for each group, at the present prices */
    bool is_searching;       /* whether those are open */
} mixture_t;

/* `incumbent` only guides the work. Failure shows in the next run. */
void mixture_open(mixture_t *mixture, replies_t *replies, const floors_t *floors,
                  const profile_t *incumbent);
void mixture_close(mixture_t *mixture);

typedef struct {
    double target;    /* the bound need not pass this */
    double tolerance; /* how far it may stay below the best mixture, if that is below the target */
    double work;
} mixture_request_t;

/* Goes on from where the last run ended. Sets *is_final if more work would not raise the bound.
 * `out` needs releasing even after a failure. */
mssp_status mixture_run(mixture_t *mixture, mixture_request_t request, bound_t *out, bool *is_final,
                        mssp_error *err);

#endif
