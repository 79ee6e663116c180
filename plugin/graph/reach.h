/* What an arena's graph alone says about arriving. */
#ifndef MSSP_GRAPH_REACH_H
#define MSSP_GRAPH_REACH_H

#include "graph/arena.h"

/* The edges into each state, self-loops left out. */
typedef struct {
    uint32_t *first;    /* states + 1 */
    uint32_t *choice;   /* for each edge */
    uint32_t *state_of; /* for each choice */
} predecessors;

mssp_status find_predecessors(pool *owner, const arena *field, predecessors *out, mssp_error *err);

/* Fills in field->distance. */
mssp_status find_distances(arena *field, const predecessors *into, mssp_error *err);

/* Marks the choices that keep it possible to arrive with probability 1. */
mssp_status find_safe_choices(const arena *field, const predecessors *into, bool *safe,
                              mssp_error *err);

/* The first choice that starts a shortest path of the graph, or the first of all if none does. */
uint32_t shortest_path_choice(const arena *field, uint32_t state);

#endif
