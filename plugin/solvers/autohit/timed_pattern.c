#include "solvers/autohit/timed_pattern.h"

#include <stdlib.h>

#include "agent/instants.h"

typedef enum { SELF_LINK, INNER_LINK, OUTER_LINK } link_kind_t;

/* An edge or an arrival, before those that share a link are merged. */
typedef struct {
    link_kind_t kind;
    uint32_t delay, successor;
    uint32_t *link; /* receives its link's number */
} timed_edge_t;

typedef struct {
    pool_t *owner;
    pool_t scratch;
    const mdp_t *mdp;
    uint32_t horizon;
    timed_pattern_t *pattern;
    int64_t *origin;            /* for each state */
    VECTOR(timed_edge_t) edges; /* of one state */
} linker_t;

static int compare_edges(const void *first, const void *second) {
    const timed_edge_t *a = first, *b = second;
    if (a->kind != b->kind) {
        return a->kind < b->kind ? -1 : 1;
    }
    if (a->delay != b->delay) {
        return a->delay < b->delay ? -1 : 1;
    }
    return (a->successor > b->successor) - (a->successor < b->successor);
}

static link_kind_t kind_of_edge(const mdp_t *mdp, uint32_t state, uint32_t choice,
                                uint32_t successor) {
    if (mdp->duration[choice] > 0 ||
        mdp->instants->component[successor] != mdp->instants->component[state]) {
        return OUTER_LINK;
    }
    return successor == state ? SELF_LINK : INNER_LINK;
}

static void list_edges(linker_t *linker, uint32_t state) {
    const mdp_t *mdp = linker->mdp;
    linker->edges.count = 0;
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        timed_edge_t edge = {OUTER_LINK, mdp->duration[c], NONE, &linker->pattern->arrival_link[c]};
        *edge.link = NONE;
        if (mdp->arrive[c] > 0) {
            (void)VECTOR_PUSH(&linker->scratch, linker->edges, edge);
        }
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            edge.kind = kind_of_edge(mdp, state, c, mdp->successor[e]);
            edge.successor = mdp->successor[e];
            edge.link = &linker->pattern->link_of[e];
            (void)VECTOR_PUSH(&linker->scratch, linker->edges, edge);
        }
    }
    if (linker->edges.count > 1) {
        qsort(linker->edges.at, linker->edges.count, sizeof(timed_edge_t), compare_edges);
    }
}

static timed_link_t link_of_edge(const linker_t *linker, const timed_edge_t *edge) {
    if (edge->successor == NONE) {
        return (timed_link_t){edge->delay, NONE, edge->delay};
    }
    size_t distance = (size_t)edge->delay + linker->mdp->distance[edge->successor];
    return (timed_link_t){linker->origin[edge->successor] + edge->delay, edge->successor,
                          (uint32_t)MIN(distance, NONE)};
}

static void add_state(linker_t *linker, uint32_t s, uint32_t cycle_size) {
    const mdp_t *mdp = linker->mdp;
    timed_pattern_t *pattern = linker->pattern;
    uint32_t length = series_length(mdp->earliest[s], mdp->distance[s], linker->horizon);
    if (length == 0) {
        return;
    }
    uint32_t first = (uint32_t)pattern->links.count, links[OUTER_LINK + 1] = {0};
    list_edges(linker, s);
    for (size_t i = 0; i < linker->edges.count; i++) {
        const timed_edge_t *edge = &linker->edges.at[i];
        if (i == 0 || compare_edges(edge - 1, edge) != 0) {
            (void)VECTOR_PUSH(linker->owner, pattern->links, link_of_edge(linker, edge));
            links[edge->kind]++;
            pattern->block = (uint32_t)MIN(pattern->block, edge->delay > 0 ? edge->delay : NONE);
        }
        *edge->link = (uint32_t)pattern->links.count - 1;
    }
    timed_state_t state = {.origin = linker->origin[s],
                           .state = s,
                           .earliest = mdp->earliest[s],
                           .distance = mdp->distance[s],
                           .first_link = first,
                           .first_inner = first + links[SELF_LINK],
                           .first_outer = first + links[SELF_LINK] + links[INNER_LINK],
                           .end_link = (uint32_t)pattern->links.count,
                           .cycle_size = cycle_size};
    (void)VECTOR_PUSH(linker->owner, pattern->order, state);
    pattern->work += (double)length * (state.end_link - first);
}

static void place_series(linker_t *linker) {
    const mdp_t *mdp = linker->mdp;
    size_t size = linker->horizon;
    for (uint32_t s = 0; s < mdp->states; s++) {
        linker->origin[s] = (int64_t)size - mdp->earliest[s];
        size += series_length(mdp->earliest[s], mdp->distance[s], linker->horizon);
    }
    linker->pattern->series_size = size;
}

/* The members of a cycle share their earliest time and their distance, so all or none are added. */
static void add_states(linker_t *linker) {
    const instants_t *instants = linker->mdp->instants;
    for (uint32_t i = instants ? instants->count : 0; i-- > 0;) {
        uint32_t cycle_size =
            instants->is_cyclic[i] ? instants->first[i + 1] - instants->first[i] : 0;
        for (uint32_t at = instants->first[i + 1]; at-- > instants->first[i];) {
            add_state(linker, instants->members[at], cycle_size);
        }
    }
    for (uint32_t s = 0; s < linker->mdp->states; s++) {
        if (!instants || instants->component[s] == NONE) {
            add_state(linker, s, 0);
        }
    }
}

mssp_status timed_pattern_build(pool_t *owner, const mdp_t *mdp, uint32_t horizon,
                                timed_pattern_t *out, mssp_error *err) {
    *out = (timed_pattern_t){.block = horizon,
                             .link_of = POOL_NEW(owner, uint32_t, mdp->edges),
                             .arrival_link = POOL_NEW(owner, uint32_t, mdp->choices)};
    linker_t linker = {.owner = owner, .mdp = mdp, .horizon = horizon, .pattern = out};
    RELEASE_ON_RETURN(linker.scratch);
    linker.origin = POOL_NEW(&linker.scratch, int64_t, mdp->states);
    if (linker.origin && !owner->failed) {
        place_series(&linker);
        add_states(&linker);
    }
    return owner->failed || linker.scratch.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
