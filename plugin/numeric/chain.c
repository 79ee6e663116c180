#include "numeric/chain.h"

void chain_add_edge(chain_t *chain, uint32_t successor, double probability) {
    chain->memory.failed |= chain->successor.count == NONE;
    if (!chain->memory.failed && VECTOR_PUSH(&chain->memory, chain->successor, successor)) {
        (void)VECTOR_PUSH(&chain->memory, chain->probability, probability);
    }
}

void chain_end_node(chain_t *chain, double exit, double cost) {
    if (chain->first_edge.count == 0) {
        (void)VECTOR_PUSH(&chain->memory, chain->first_edge, 0);
    }
    (void)VECTOR_PUSH(&chain->memory, chain->first_edge, (uint32_t)chain->successor.count);
    (void)VECTOR_PUSH(&chain->memory, chain->exit, exit);
    (void)VECTOR_PUSH(&chain->memory, chain->cost, cost);
}

void chain_clear(chain_t *chain) {
    chain->first_edge.count = chain->successor.count = chain->probability.count = 0;
    chain->exit.count = chain->cost.count = 0;
}

void chain_free(chain_t *chain) {
    pool_release(&chain->memory);
    *chain = (chain_t){0};
}
