/* A lower bound for autonomous profiles that lets the agents of a group split among plans in any
 * fractions, and relaxes nothing else. It is at its best with many agents. docs/proofs.md has the
 * proof. */
#ifndef MSSP_SOLVERS_BOUNDS_MIXTURE_H
#define MSSP_SOLVERS_BOUNDS_MIXTURE_H

#include "multiagent/search/bound.h"
#include "multiagent/search/floor.h"
#include "multiagent/search/profile.h"
#include "multiagent/search/replies.h"

typedef struct {
    const profile_t *incumbent; /* only guides the work */
    double target;              /* the bound need not pass this */
    double tolerance; /* how far it may stay below the best mixture, if that is below the target */
    double work;
} mixture_request_t;

/* Sets *is_final if more work would not raise the bound. `out` needs releasing even after a
 * failure. */
mssp_status mixture_bound(replies_t *replies, const floors_t *floors, mixture_request_t request,
                          bound_t *out, bool *is_final, mssp_error *err);

#endif
