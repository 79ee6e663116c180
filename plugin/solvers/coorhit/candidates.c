#include "solvers/coorhit/candidates.h"

#include "support/tolerances.h"

/* A sum ends where its terms are negligible. The choosing agent counts with at least this chance
 * there, because a poor choice survives much longer than the floor. */
static const double LEAST_OWN_SURVIVAL = 1e-3;

/* The work of branching besides the products: for each term, and once. */
enum { TERM_WORK = 4, BRANCHING_WORK = 40 };

static const team_tables_t *tables_of(const search_t *search, uint32_t slot) {
    return &search->team_tables[search->slots.team[slot]];
}

/* What a slot has before it chooses: its only useful choice, or NONE. */
static uint32_t initial_choice(const search_t *search, uint32_t slot, uint32_t position) {
    uint32_t given = position_given_choice(search->slots.mdp[slot], position);
    return given != NONE ? given : tables_of(search, slot)->forced[position];
}

/* Fills in the forced choices and those of `index`; the rest are NONE. */
static void restore_choices(const search_t *search, candidates_t *candidates, uint32_t index) {
    partial_choice_t last = candidates->partial_choices.at[index];
    if (index != 0 && choice_is_instant(search->slots.mdp[last.slot], last.choice)) {
        set_instant_choice(&search->slots, last.slot, last.choice, candidates->choices);
        return;
    }
    for (uint32_t slot = 0; slot < search->slots.count; slot++) {
        candidates->choices[slot] = initial_choice(search, slot, candidates->states[slot]);
    }
    for (; index != 0; index = candidates->partial_choices.at[index].parent) {
        candidates->choices[candidates->partial_choices.at[index].slot] =
            candidates->partial_choices.at[index].choice;
    }
}

/* For several arrivals, the weights of one chunk of times. `rows` lack the choosing slot. */
static void count_other_curves(search_t *search, candidates_t *candidates, uint32_t choosing_slot,
                               uint32_t step) {
    tally_t tally;
    for (uint32_t t = step; t < step + CURVE_CHUNK; t++) {
        tally_start(&tally, candidates->quorum);
        for (uint32_t row = 0; row + 1 < search->slots.count; row++) {
            tally_add(&tally, row + (row >= choosing_slot), search->rows[row][t], 1);
        }
        search->weights[t] = tally_weight(&tally, choosing_slot);
        candidates->base += candidates->last_base = tally_base(&tally, choosing_slot);
    }
}

/* Leaves the weights of the choosing slot in search->weights, and the rest of the bound in
 * candidates->base. Returns where they end. */
static uint32_t multiply_other_curves(search_t *search, candidates_t *candidates,
                                      uint32_t choosing_slot) {

    uint32_t count = 0, step = candidates->first_step;
    for (uint32_t slot = 0; slot < search->slots.count; slot++) {
        const team_tables_t *tables = tables_of(search, slot);
        uint32_t choice = candidates->choices[slot];
        if (slot != choosing_slot) {
            search->rows[count++] =
                choice == NONE || choice == STAYS
                    ? curve_of_position(&tables->floor, candidates->states[slot])
                    : curve_of_choice(&tables->floor, candidates->states[slot], choice);
        }
    }
    const double *own = curve_of_position(&tables_of(search, choosing_slot)->floor,
                                          candidates->states[choosing_slot]);
    candidates->base = candidates->first_step;
    candidates->last_base = 0;
    do {
        if (candidates->quorum.needed == 1) {
            tally_chunk(search->rows, count, step, search->weights + step);
        } else {
            count_other_curves(search, candidates, choosing_slot, step);
        }
        step += CURVE_CHUNK;
    } while (step + CURVE_CHUNK <= search->length &&
             candidates->last_base +
                     search->weights[step - 1] * MAX(own[step - 1], LEAST_OWN_SURVIVAL) >
                 NEGLIGIBLE_SHARE);
    search_spend(search,
                 (size_t)(step - candidates->first_step) * (count + TERM_WORK) + BRANCHING_WORK);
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

/* The bound if `slot` takes `choice`, after multiply_other_curves() has returned `end`. */
static double bound_with(const search_t *search, const candidates_t *candidates, uint32_t slot,
                         uint32_t choice, uint32_t end) {
    const double *curve =
        curve_of_choice(&tables_of(search, slot)->floor, candidates->states[slot], choice);
    return candidates->base + dot(search->weights, curve, candidates->first_step, end);
}

/* An instant choice is a whole joint choice, so it is a leaf right below the root. */
static void queue_instant_choices(search_t *search, candidates_t *candidates, uint32_t slot) {
    const slots_t *slots = &search->slots;
    uint32_t state = candidates->states[slot], end = 0;
    if (position_given_choice(slots->mdp[slot], state) != NONE ||
        slot_has_twin_before(slots, candidates->states, slot)) {
        return;
    }
    for (uint32_t c = slot_first_choice(slots, slot, state);
         c < slot_end_choice(slots, slot, state); c++) {
        if (!choice_is_instant(slots->mdp[slot], c) ||
            !VECTOR_PUSH(&search->memory, candidates->partial_choices,
                         (partial_choice_t){0, slot, c, false})) {
            continue;
        }
        set_instant_choice(slots, slot, c, candidates->choices);
        end = end > 0 ? end : multiply_other_curves(search, candidates, slot);
        heap_push(&search->memory, &candidates->queue, bound_with(search, candidates, slot, c, end),
                  (uint32_t)candidates->partial_choices.count - 1);
    }
}

bool candidates_open(search_t *search, candidates_t *candidates, uint32_t number) {
    const slots_t *slots = &search->slots;
    if (!candidates->states) {
        candidates->states = POOL_NEW(&search->memory, uint32_t, 2 * (size_t)slots->count);
        if (!candidates->states) {
            return false;
        }
        candidates->choices = candidates->states + slots->count;
    }
    search_states(search, number, candidates->states);
    size_t first = search->length - CURVE_CHUNK;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        first = MIN(
            first, distance_of_position(&tables_of(search, slot)->floor, candidates->states[slot]));
    }
    candidates->first_step = (uint32_t)first;
    candidates->quorum = quorum_at(slots, candidates->states);
    candidates->partial_choices.count = candidates->queue.count = 0;
    (void)VECTOR_PUSH(&search->memory, candidates->partial_choices,
                      (partial_choice_t){NONE, slots->count, NONE, false});
    uint32_t forced =
        search->explorer.is_timed ? forced_instant_slot(slots, candidates->states) : NONE;
    if (forced == NONE) {
        heap_push(&search->memory, &candidates->queue, 0, 0);
    }
    for (uint32_t slot = 0;
         search->explorer.is_timed && slot < slots->count && !search->memory.failed; slot++) {
        if (slots->mdp[slot]->instants && (forced == NONE || slot == forced)) {
            queue_instant_choices(search, candidates, slot);
        }
    }
    return !search->memory.failed;
}

/* Extends `parent` by each useful choice of `slot` that takes time. Returns the best extension and
 * queues the others. Team mates in one state choose in ascending order, since their permutations
 * are the same joint choice. */
static heap_entry_t branch_on(search_t *search, candidates_t *candidates, uint32_t parent,
                              uint32_t slot) {
    const slots_t *slots = &search->slots;
    const team_tables_t *tables = tables_of(search, slot);
    uint32_t state = candidates->states[slot];
    bool has_twin = slot + 1 < slots->count && slots->team[slot + 1] == slots->team[slot] &&
                    candidates->states[slot + 1] == state;
    uint32_t end = multiply_other_curves(search, candidates, slot);
    heap_entry_t best = {INFINITY, NONE};
    uint32_t end_choice =
        has_twin ? candidates->choices[slot + 1] + 1 : slot_end_choice(slots, slot, state);
    for (uint32_t c = slot_first_choice(slots, slot, state); c < end_choice; c++) {
        if (!tables->useful[c] || choice_is_instant(slots->mdp[slot], c) ||
            !VECTOR_PUSH(&search->memory, candidates->partial_choices,
                         (partial_choice_t){parent, slot, c, false})) {
            continue;
        }
        heap_entry_t entry = {bound_with(search, candidates, slot, c, end),
                              (uint32_t)candidates->partial_choices.count - 1};
        heap_entry_t other = entry.key < best.key ? best : entry;
        best = entry.key < best.key ? entry : best;
        if (other.item != NONE) {
            heap_push(&search->memory, &candidates->queue, other.key, other.item);
        }
    }
    return best;
}

/* Completes a partial choice with the best extension at each slot, unless its bound reaches the
 * cutoff. Always taking the best of the queue instead would go breadth first among ties. The
 * agents furthest from the start choose first, as they tend to matter most. */
static bool complete_greedily(search_t *search, candidates_t *candidates, heap_entry_t entry,
                              double cutoff) {
    restore_choices(search, candidates, entry.item);
    for (uint32_t slot = candidates->partial_choices.at[entry.item].slot; slot-- > 0;) {
        if (candidates->choices[slot] != NONE) {
            continue;
        }
        entry = branch_on(search, candidates, entry.item, slot);
        if (entry.item == NONE) {
            return false;
        }
        if (entry.key >= cutoff || search_is_spent(search)) {
            heap_push(&search->memory, &candidates->queue, entry.key, entry.item);
            return false;
        }
        candidates->choices[slot] = candidates->partial_choices.at[entry.item].choice;
    }
    candidates->current = entry.item;
    candidates->bound = entry.key;
    return true;
}

bool next_candidate(search_t *search, candidates_t *candidates, double cutoff) {
    while (candidates_bound(candidates) < cutoff && !search_is_spent(search)) {
        if (complete_greedily(search, candidates, heap_pop(&candidates->queue), cutoff)) {
            return true;
        }
    }
    return false;
}

void candidates_put_back(search_t *search, candidates_t *candidates, double bound) {
    candidates->partial_choices.at[candidates->current].is_evaluated = true;
    heap_push(&search->memory, &candidates->queue, bound, candidates->current);
}
