/* The configurations that the search has met, each with bounds on its optimal value. */
#ifndef MSSP_SOLVERS_COORHIT_SPACE_H
#define MSSP_SOLVERS_COORHIT_SPACE_H

#include "multiagent/answer.h"
#include "multiagent/product/configurations.h"
#include "multiagent/product/curves.h"
#include "multiagent/product/outcomes.h"
#include "multiagent/product/slots.h"
#include "solvers/coorhit/lattice.h"

/* Following the stored joint choices, and the own optima from the first node without one, costs at
 * most `upper`. */
typedef struct {
    double lower;
    double upper;  /* 0 until space_upper() is asked for it */
    uint32_t mark; /* scratch: a position in a list, to be checked against that list */
    bool is_busy;  /* on the path of this pass, or left unsettled by it */
    bool has_choice, is_cyclic;
    uint64_t choice[];
} node_t;

/* What one team's agents can do at best, and do by default. */
typedef struct {
    double *floor;    /* v_t: states x length */
    double *after;    /* the same, but starting with a given choice: choices x length */
    bool *useful;     /* for each choice */
    uint32_t *forced; /* for each state: its only useful choice, or NONE */
    rule_curves_t own;
} outlook_t;

typedef struct {
    uint32_t node;
    double probability; /* given that the configuration changes */
    double lower, upper;
} branch_t;

/* A joint choice, repeated until the configuration changes. */
typedef struct {
    VECTOR(branch_t) branches;
    double steps, arrival; /* expected repetitions, and the chance that they end in an arrival */
    double lower;
} expansion_t;

typedef struct {
    pool_t memory;
    problem_t *problem;
    slots_t slots;
    packing_t choice_layout;
    uint32_t length;           /* of the curves */
    outlook_t *outlooks;       /* for each team */
    configuration_set_t nodes; /* the start is node 0 */
    lattice_t *swept;          /* better first bounds, or NULL */
    size_t work, quota;
    outcomes_t outcomes;
    const rule_curves_t **own_rules; /* for each slot */
    const double **rows;             /* scratch, one for each slot */
    uint32_t *numbers;               /* likewise */
    double *weights;                 /* scratch, one curve */
} space_t;

/* Call space_close() even after a failure. */
mssp_status space_open(space_t *graph, problem_t *problem, const evaluation_t *baseline,
                       mssp_error *err);
void space_close(space_t *graph);

/* Forgets every node but a fresh start. */
mssp_status space_restart(space_t *graph, mssp_error *err);

/* The terms that each curve of a space would have. */
uint32_t space_length(const problem_t *problem, const evaluation_t *baseline);
mssp_status space_drop_dominated_choices(space_t *graph, mssp_error *err);

/* Valid until the next node is added. */
static inline node_t *space_node(const space_t *graph, uint32_t number) {
    return configurations_record(&graph->nodes, number);
}

static inline bool space_failed(const space_t *graph) {
    return graph->memory.failed || graph->nodes.memory.failed;
}

/* Whether the quota, the budget or the memory has run out. */
static inline bool space_is_spent(const space_t *graph) {
    return graph->work > graph->quota || graph->problem->budget.stopped != RUNNING ||
           space_failed(graph);
}

void space_spend(space_t *graph, size_t work);
double space_upper(space_t *graph, uint32_t number);

/* A lower bound on the MDP's `choices` from the lattice alone, which adds no node; 0 without one.
 */
double space_screen(space_t *graph, const uint32_t *choices);

/* Lists where the MDP's `choices` lead from a node, adding what is new. False if the space was
 * spent before the list was complete. */
bool space_expand(space_t *graph, uint32_t number, const uint32_t *choices, expansion_t *out);

/* Makes `choices` the node's if `upper` is an improvement. */
void space_offer(space_t *graph, uint32_t number, const uint32_t *choices, double upper);
void space_store_choices(space_t *graph, uint32_t number, const uint32_t *choices);
/* `choices` may be `states`. */
void space_stored_choices(const space_t *graph, uint32_t number, const uint32_t *states,
                          uint32_t *choices);

#endif
