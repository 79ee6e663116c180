/* The state that all parts of coorhit share: a node for each configuration met so far, with
 * bounds on its optimal value.
 *
 * A node's first lower bound comes from the agents' floors, and its first upper bound is the
 * value of everyone following their own optimum. Bellman backups narrow both, and docs/proofs.md
 * shows why they stay bounds. Work is counted in multiplications rather than seconds, so that
 * answers do not depend on the machine. */
#ifndef MSSP_SOLVERS_COORHIT_SEARCH_H
#define MSSP_SOLVERS_COORHIT_SEARCH_H

#include "multiagent/product/explorer.h"
#include "multiagent/search/answer.h"
#include "solvers/coorhit/team_tables.h"
#include "solvers/coorhit/value_array.h"

/* Work that takes a small fraction of a second, and is enough for most small instances. */
enum { QUICK_WORK = 30000000 };

/* `upper` is attained by a strategy: follow the stored joint choices, and the own optima from
 * the first node that has none. */
typedef struct {
    double lower;
    double upper;  /* unset until search_upper() is asked for it */
    uint32_t mark; /* scratch: a position in a list, to be checked against that list */
    bool is_open;  /* on the path of this pass, or left unsettled by it */
    bool has_upper, has_choice, is_cyclic;
    uint64_t choice[];
} node_t;

/* A successor of a node, with a copy of its bounds. */
typedef struct {
    uint32_t node;
    double probability; /* given that the configuration changes */
    double lower, upper;
} branch_t;

/* Where a joint choice leads if it is repeated until the configuration changes. That solves
 * self-loops in closed form. */
typedef struct {
    VECTOR(branch_t) branches;
    double steps, arrival; /* the expected time of that, and the chance that it ends in arrival */
    double lower;
} expansion_t;

typedef struct {
    pool_t memory;
    problem_t *problem;
    answer_t *answer; /* receives the bounds and the strategy */
    slots_t slots;
    packing_t choice_layout;
    uint32_t length;            /* of the curves */
    team_tables_t *team_tables; /* for each team */
    explorer_t explorer;        /* its records are the nodes, and the start is node 0 */
    value_array_t *swept;       /* better first bounds, or NULL */
    VECTOR(uint32_t) cyclic;    /* the nodes that a cycle has kept some pass from finishing */
    size_t work, quota;         /* done so far, and the total at which the current stage ends */
    const rule_curves_t **own_rules; /* for each slot */
    const double **rows;             /* scratch, one for each slot */
    uint32_t *numbers;               /* likewise */
    double *weights;                 /* scratch, one curve */
} search_t;

/* Call search_close() even after a failure. If the budget stops this, the search has no nodes. */
mssp_status search_open(search_t *search, problem_t *problem, answer_t *answer, mssp_error *err);
void search_close(search_t *search);

/* Forgets every node but a fresh start. */
mssp_status search_restart(search_t *search, mssp_error *err);

/* The terms that each curve of a search would have. */
uint32_t search_curve_length(const problem_t *problem, const evaluation_t *baseline);

mssp_status search_drop_dominated_choices(search_t *search, mssp_error *err);

/* Valid until the next node is added. */
static inline node_t *search_node(const search_t *search, uint32_t number) {
    return explorer_record(&search->explorer, number);
}

static inline void search_states(const search_t *search, uint32_t number, uint32_t *states) {
    configurations_states(&search->explorer.configurations, number, states);
}

static inline bool search_failed(const search_t *search) {
    return search->memory.failed || explorer_failed(&search->explorer);
}

/* Whether the quota, the budget or the memory has run out. */
static inline bool search_is_spent(const search_t *search) {
    return search->work > search->quota || problem_is_stopped(search->problem) ||
           search_failed(search);
}

/* Allows `work` more from now, which may be infinite. */
void search_set_quota(search_t *search, double work);

/* Copies the start's bounds to the answer and to the progress report. */
void search_record_bounds(const search_t *search);

/* The distance between the best known bounds on the optimum, and the one that epsilon allows. */
double search_gap(search_t *search);
double search_allowed_gap(const search_t *search);

/* Whether the gap is small enough, or the budget has run out. */
bool search_is_finished(search_t *search);

/* Counts work against the quota and the budget, and checks the memory limit. */
void search_spend(search_t *search, size_t work);

/* A node's upper bound, which is computed on first use. */
double search_upper(search_t *search, uint32_t number);

/* A lower bound on the value of a joint choice, from the value array alone, so it adds no node.
 * 0 before any sweep. */
double swept_choice_bound(search_t *search, const uint32_t *choices);

/* Lists where the MDP's `choices` lead from a node, adding what is new. False if the search was
 * spent before the list was complete. */
bool search_expand(search_t *search, uint32_t number, const uint32_t *choices, expansion_t *out);

/* Stores a joint choice in the node, if its value `upper` improves the node's upper bound. */
void search_offer(search_t *search, uint32_t number, const uint32_t *choices, double upper);

/* Stores a joint choice without changing the upper bound. */
void search_store_choices(search_t *search, uint32_t number, const uint32_t *choices);

/* Reads it back, given the node's `states`. `choices` may be the same array. */
void search_stored_choices(const search_t *search, uint32_t number, const uint32_t *states,
                           uint32_t *choices);

/* The joint choice of the own optima. Again `choices` may be `states`. */
void search_own_choices(const search_t *search, const uint32_t *states, uint32_t *choices);

#endif
