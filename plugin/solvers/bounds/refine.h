/* A lower bound for autonomous profiles that converges to the optimum. docs/proofs.md has the
 * proof. */
#ifndef MSSP_SOLVERS_BOUNDS_REFINE_H
#define MSSP_SOLVERS_BOUNDS_REFINE_H

#include "multiagent/search/bound.h"
#include "multiagent/search/floor.h"
#include "multiagent/search/profile.h"
#include "solvers/bounds/classes.h"
#include "support/thread_tuner.h"

typedef struct {
    pool_t memory;
    problem_t *problem;
    window_t window;
    double outside;   /* the floor's terms before and after the window */
    bool **is_useful; /* for each team and choice: whether it is not dominated */
    class_worker_t *workers;
    thread_tuner_t tuner;
    uint32_t batch; /* the nodes that are expanded side by side */
    VECTOR(struct refine_node) nodes;
    VECTOR(class_count_t) counts; /* of all nodes */
    VECTOR(struct claim) claims;  /* of the present batch */
    VECTOR(split_t) splits;       /* the witness so far */
    uint32_t tree_size;           /* its nodes, with those that were settled at once */
    heap_t open;                  /* the nodes that are yet to be expanded, by their bounds */
    double settled;               /* the least bound of those that need not or cannot be */
    uint32_t best_node;           /* whose replies made the best profile, or NONE */
    double best_value;            /* of that profile */
    size_t work, expanded;
} refinement_t;

/* `refinement` must not move, and needs refinement_close() even after a failure. It is unusable if
 * this stops the budget. */
mssp_status refinement_open(refinement_t *refinement, problem_t *problem, const floors_t *floors,
                            window_t window, mssp_error *err);
void refinement_close(refinement_t *refinement);

/* Expands nodes until the bound reaches `target`, no node is left, the budget stops, or the work
 * done so far passes `quota`. A node at or above `target` is given up, so that may only fall. */
mssp_status refinement_run(refinement_t *refinement, double target, double quota, mssp_error *err);

double refinement_least_bound(const refinement_t *refinement);

/* The same with a copy of its witness. */
bound_t refinement_bound(const refinement_t *refinement);

/* Whether more work could raise the bound. */
static inline bool refinement_is_open(const refinement_t *refinement, double target) {
    return refinement->open.count > 0 &&
           refinement->open.at[0].key < MIN(target, refinement->settled);
}

/* The profile in which the agents of a node take their best replies to the others' floors. */
mssp_status refinement_profile(refinement_t *refinement, uint32_t node, pool_t *owner,
                               profile_t *out, mssp_error *err);

#endif
