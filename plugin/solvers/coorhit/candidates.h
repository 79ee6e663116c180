/* The joint choices of one configuration, generated lazily in about the order of their lower
 * bounds. There are exponentially many, and most are never needed.
 *
 * A joint choice has a lower bound that needs none of its outcomes: the sum over t of the
 * product of each agent's least chance to survive t steps after its own choice. An agent that
 * has not chosen yet counts with its floor, so a partial choice bounds all its completions.
 * Partial choices form a tree, which grows one slot at a time, and whose leaves wait in a queue. */
#ifndef MSSP_SOLVERS_COORHIT_CANDIDATES_H
#define MSSP_SOLVERS_COORHIT_CANDIDATES_H

#include "solvers/coorhit/search.h"
#include "support/heap.h"

/* Extends the partial choice `parent` by a choice for `slot`. Later slots have chosen already. */
typedef struct {
    uint32_t parent, slot, choice;
    bool is_evaluated; /* whether its bound comes from its outcomes */
} partial_choice_t;

/* It may be opened when zeroed, and opened again. Its memory is the search's. */
typedef struct {
    uint32_t *states, *choices;
    quorum_t quorum;
    double base,
        last_base; /* the part of a bound that the choosing slot cannot change, and its last term */
    uint32_t first_step; /* nobody can arrive earlier, so the terms before it are 1 */
    VECTOR(partial_choice_t) partial_choices;
    heap_t queue;
    uint32_t current; /* the partial choice behind `choices` */
    double bound;     /* and its bound */
} candidates_t;

/* Begins with the joint choices of node `number`. False if memory ran out. */
bool candidates_open(search_t *search, candidates_t *candidates, uint32_t number);

/* Sets candidates->choices to a joint choice with a bound below `cutoff`, if one is left. */
bool next_candidate(search_t *search, candidates_t *candidates, double cutoff);

/* Queues the current joint choice again, with a higher bound found from its outcomes. */
void candidates_put_back(search_t *search, candidates_t *candidates, double bound);

/* A lower bound on all joint choices that are still to come. */
static inline double candidates_bound(const candidates_t *candidates) {
    return candidates->queue.count > 0 ? candidates->queue.at[0].key : INFINITY;
}

#endif
