#include "chain/chain.h"

void chain_add_edge(chain *process, uint32_t successor, double probability) {
    process->memory.failed |= process->successor.count == NONE;
    if (!process->memory.failed && VECTOR_PUSH(&process->memory, process->successor, successor)) {
        (void)VECTOR_PUSH(&process->memory, process->probability, probability);
    }
}

void chain_add_choice(chain *process, const arena *field, uint32_t choice, double weight) {
    for (uint32_t e = field->first_edge[choice]; e < field->first_edge[choice + 1]; e++) {
        chain_add_edge(process, field->successor[e], weight * field->probability[e]);
    }
}

void chain_end_node(chain *process, double exit, double cost) {
    if (process->first_edge.count == 0) {
        (void)VECTOR_PUSH(&process->memory, process->first_edge, 0);
    }
    (void)VECTOR_PUSH(&process->memory, process->first_edge, (uint32_t)process->successor.count);
    (void)VECTOR_PUSH(&process->memory, process->exit, exit);
    (void)VECTOR_PUSH(&process->memory, process->cost, cost);
}

void chain_clear(chain *process) {
    process->first_edge.count = process->successor.count = process->probability.count = 0;
    process->exit.count = process->cost.count = 0;
}

void chain_free(chain *process) {
    pool_release(&process->memory);
    *process = (chain){0};
}
