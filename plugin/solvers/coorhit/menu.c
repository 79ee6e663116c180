#include "solvers/coorhit/menu.h"

static const outlook_t *outlook_of(const space_t *graph, uint32_t slot) {
    return &graph->outlooks[graph->slots.team[slot]];
}

bool menu_open(space_t *graph, menu_t *card, uint32_t number) {
    const slots_t *slots = &graph->slots;
    if (!card->states) {
        card->states = POOL_NEW(&graph->memory, uint32_t, 2 * (size_t)slots->count);
        if (!card->states) {
            return false;
        }
        card->choices = card->states + slots->count;
    }
    configurations_states(&graph->nodes, number, card->states);
    size_t first = graph->length - CURVE_CHUNK;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        first = fewer(first, slots->mdp[slot]->distance[card->states[slot]]);
    }
    card->first_step = (uint32_t)first;
    card->dishes.count = card->queue.count = 0;
    return VECTOR_PUSH(&graph->memory, card->dishes, (dish_t){NONE, slots->count, NONE, false}) &&
           heap_push(&graph->memory, &card->queue, 0, 0);
}

/* Fills in the forced choices and those of `index`; the rest are NONE. */
static void recall(const space_t *graph, menu_t *card, uint32_t index) {
    for (uint32_t slot = 0; slot < graph->slots.count; slot++) {
        card->choices[slot] = outlook_of(graph, slot)->forced[card->states[slot]];
    }
    for (; index != 0; index = card->dishes.at[index].parent) {
        card->choices[card->dishes.at[index].slot] = card->dishes.at[index].choice;
    }
}

/* Leaves the product of all other slots' curves in graph->weights. Returns where it ends. */
static uint32_t weigh_others(space_t *graph, const menu_t *card, uint32_t chooser) {
    uint32_t count = 0, step = card->first_step;
    for (uint32_t slot = 0; slot < graph->slots.count; slot++) {
        const outlook_t *view = outlook_of(graph, slot);
        uint32_t choice = card->choices[slot];
        if (slot != chooser) {
            graph->rows[count++] = choice == NONE
                                       ? view->floor + (size_t)card->states[slot] * graph->length
                                       : view->after + (size_t)choice * graph->length;
        }
    }
    const double *own =
        outlook_of(graph, chooser)->floor + (size_t)card->states[chooser] * graph->length;
    do {
        multiply_chunk(graph->rows, count, step, graph->weights + step);
        step += CURVE_CHUNK;
    } while (step + CURVE_CHUNK <= graph->length &&
             graph->weights[step - 1] * most(own[step - 1], 1e-3) > 1e-14);
    space_spend(graph, (size_t)(step - card->first_step) * (count + 4) + 40);
    return step;
}

static double dot(const double *weights, const double *curve, uint32_t begin, uint32_t end) {
    double sum[CURVE_CHUNK] = {0};
    for (uint32_t step = begin; step < end; step += CURVE_CHUNK) {
        for (int t = 0; t < CURVE_CHUNK; t++) {
            sum[t] += weights[(size_t)step + t] * curve[(size_t)step + t];
        }
    }
    return (sum[0] + sum[1]) + (sum[2] + sum[3]) + ((sum[4] + sum[5]) + (sum[6] + sum[7]));
}

/* Queues the choices of `slot` but for the best, which it returns. Twins choose in order. */
static heap_entry_t branch_on(space_t *graph, menu_t *card, uint32_t parent, uint32_t slot) {
    const slots_t *slots = &graph->slots;
    const outlook_t *view = outlook_of(graph, slot);
    const uint32_t *first = &slots->mdp[slot]->first_choice[card->states[slot]];
    bool has_twin = slot + 1 < slots->count && slots->team[slot + 1] == slots->team[slot] &&
                    card->states[slot + 1] == card->states[slot];
    uint32_t end = weigh_others(graph, card, slot);
    heap_entry_t best = {INFINITY, NONE};
    for (uint32_t c = first[0]; c < (has_twin ? card->choices[slot + 1] + 1 : first[1]); c++) {
        if (!view->useful[c] ||
            !VECTOR_PUSH(&graph->memory, card->dishes, (dish_t){parent, slot, c, false})) {
            continue;
        }
        const double *curve = view->after + (size_t)c * graph->length;
        heap_entry_t entry = {card->first_step + dot(graph->weights, curve, card->first_step, end),
                              (uint32_t)card->dishes.count - 1};
        heap_entry_t other = entry.key < best.key ? best : entry;
        best = entry.key < best.key ? entry : best;
        if (other.item != NONE) {
            heap_push(&graph->memory, &card->queue, other.key, other.item);
        }
    }
    return best;
}

/* Completes a partial choice greedily: among ties, strictly best first would go breadth first.
 * Agents furthest from the start choose first, as they tend to matter most. */
static bool dive(space_t *graph, menu_t *card, heap_entry_t entry, double bar) {
    recall(graph, card, entry.item);
    for (uint32_t slot = card->dishes.at[entry.item].slot; slot-- > 0;) {
        if (card->choices[slot] != NONE) {
            continue;
        }
        entry = branch_on(graph, card, entry.item, slot);
        if (entry.item == NONE) {
            return false;
        }
        if (entry.key >= bar || space_is_spent(graph)) {
            heap_push(&graph->memory, &card->queue, entry.key, entry.item);
            return false;
        }
        card->choices[slot] = card->dishes.at[entry.item].choice;
    }
    card->served = entry.item;
    card->bound = entry.key;
    return true;
}

bool menu_serve(space_t *graph, menu_t *card, double bar) {
    while (menu_bound(card) < bar && !space_is_spent(graph)) {
        if (dive(graph, card, heap_pop(&card->queue), bar)) {
            return true;
        }
    }
    return false;
}

void menu_return(space_t *graph, menu_t *card, double bound) {
    card->dishes.at[card->served].is_priced = true;
    heap_push(&graph->memory, &card->queue, bound, card->served);
}
