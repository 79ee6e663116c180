/* Tarjan's algorithm on a stack of its own, since a path may be millions of nodes long. */
#include "numeric/components.h"

#include "support/arithmetic.h"

typedef struct {
    uint32_t node, next_edge, number;
} visit_t;

typedef struct {
    const uint32_t *first_edge, *successor;
    uint32_t *low; /* 0 before the visit and NONE once the component is known */
    uint32_t *pending;
    visit_t *path;
    uint32_t numbered, pending_count, depth;
} search_t;

static void enter(search_t *search, uint32_t node) {
    search->low[node] = ++search->numbered;
    search->pending[search->pending_count++] = node;
    search->path[search->depth++] = (visit_t){node, search->first_edge[node], search->numbered};
}

static void close_component(search_t *search, uint32_t root, components_t *out) {
    uint32_t filled = out->first[out->count];
    uint32_t node = NONE;
    while (node != root) {
        node = search->pending[--search->pending_count];
        search->low[node] = NONE;
        out->position[node] = filled;
        out->members[filled++] = node;
    }
    out->first[++out->count] = filled;
}

static void explore(search_t *search, uint32_t root, components_t *out) {
    enter(search, root);
    while (search->depth > 0) {
        visit_t *top = &search->path[search->depth - 1];
        if (top->next_edge == search->first_edge[top->node + 1]) {
            search->depth--;
            if (search->low[top->node] == top->number) {
                close_component(search, top->node, out);
            }
        } else if (search->low[search->successor[top->next_edge]] == 0) {
            enter(search, search->successor[top->next_edge]);
        } else {
            uint32_t low = search->low[search->successor[top->next_edge++]];
            search->low[top->node] = low < search->low[top->node] ? low : search->low[top->node];
        }
    }
}

mssp_status find_components(pool_t *owner, uint32_t nodes, const uint32_t *first_edge,
                            const uint32_t *successor, components_t *out, mssp_error *err) {
    *out = (components_t){
        .first = POOL_NEW(owner, uint32_t, (size_t)nodes + 1),
        .members = POOL_NEW(owner, uint32_t, nodes),
        .position = POOL_NEW(owner, uint32_t, nodes),
    };
    search_t search = {
        .first_edge = first_edge,
        .successor = successor,
        .low = POOL_NEW(owner, uint32_t, nodes),
        .pending = POOL_NEW(owner, uint32_t, nodes),
        .path = POOL_NEW(owner, visit_t, nodes),
    };
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t node = 0; node < nodes; node++) {
        if (search.low[node] == 0) {
            explore(&search, node, out);
        }
    }
    pool_drop(owner, search.low);
    pool_drop(owner, search.pending);
    pool_drop(owner, search.path);
    return MSSP_OK;
}
