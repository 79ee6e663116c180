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
} walk_t;

static void enter(walk_t *w, uint32_t node) {
    w->low[node] = ++w->numbered;
    w->pending[w->pending_count++] = node;
    w->path[w->depth++] = (visit_t){node, w->first_edge[node], w->numbered};
}

static void close_component(walk_t *w, uint32_t root, components_t *out) {
    uint32_t filled = out->first[out->count];
    uint32_t node = NONE;
    while (node != root) {
        node = w->pending[--w->pending_count];
        w->low[node] = NONE;
        out->position[node] = filled;
        out->members[filled++] = node;
    }
    out->first[++out->count] = filled;
}

static void explore(walk_t *w, uint32_t root, components_t *out) {
    enter(w, root);
    while (w->depth > 0) {
        visit_t *top = &w->path[w->depth - 1];
        if (top->next_edge == w->first_edge[top->node + 1]) {
            w->depth--;
            if (w->low[top->node] == top->number) {
                close_component(w, top->node, out);
            }
        } else if (w->low[w->successor[top->next_edge]] == 0) {
            enter(w, w->successor[top->next_edge]);
        } else {
            uint32_t low = w->low[w->successor[top->next_edge++]];
            w->low[top->node] = low < w->low[top->node] ? low : w->low[top->node];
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
    walk_t w = {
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
        if (w.low[node] == 0) {
            explore(&w, node, out);
        }
    }
    pool_drop(owner, w.low);
    pool_drop(owner, w.pending);
    pool_drop(owner, w.path);
    return MSSP_OK;
}
