/* Strongly connected components. */
#ifndef MSSP_NUMERIC_COMPONENTS_H
#define MSSP_NUMERIC_COMPONENTS_H

#include <stdint.h>

#include "support/error.h"
#include "support/pool.h"

/* A component comes after every component that it can reach. */
typedef struct {
    uint32_t count;
    uint32_t *first;    /* count + 1 positions in `members` */
    uint32_t *members;  /* all nodes */
    uint32_t *position; /* of each node in `members` */
} components_t;

/* The successors of node n are successor[first_edge[n]] up to successor[first_edge[n + 1]]. */
mssp_status find_components(pool_t *owner, uint32_t nodes, const uint32_t *first_edge,
                            const uint32_t *successor, components_t *out, mssp_error *err);

#endif
