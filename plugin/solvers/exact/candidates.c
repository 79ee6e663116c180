#include "solvers/exact/candidates.h"

#include "multiagent/product/choices.h"

rival_list_t rivals_new(number_pool_t *owner, const slots_t *slots, const integer_floor_t *teams,
                        budget_t *budget) {
    size_t cells = ((size_t)slots->count + 1) * teams->length;
    return (rival_list_t){
        .slots = slots,
        .teams = teams,
        .budget = budget,
        .choices = POOL_NEW(&owner->memory, uint32_t, slots->count),
        .open = POOL_NEW(&owner->memory, uint32_t, slots->count),
        .decided = new_integers(owner, cells),
        .rest = new_integers(owner, cells),
        .bar = new_integers(owner, 1),
        .sum = new_integers(owner, 1),
        .factor = new_integers(owner, 1),
    };
}

static const integer_floor_t *floor_in(const rival_list_t *list, uint32_t slot) {
    return &list->teams[list->slots->team[slot]];
}

static uint32_t first_arrival(const rival_list_t *list, const uint32_t *states) {
    size_t first = list->teams->length;
    for (uint32_t slot = 0; slot < list->slots->count; slot++) {
        first = fewer(first, list->slots->mdp[slot]->distance[states[slot]]);
    }
    return (uint32_t)first;
}

static void apply_floor(const rival_list_t *list, uint32_t slot, uint32_t state, uint32_t step,
                        mpz_t product) {
    if (step >= list->slots->mdp[slot]->distance[state]) {
        multiply_down(product, product, integer_floor_at(floor_in(list, slot), state, step),
                      list->teams->bits);
    }
}

void configuration_floor(rival_list_t *list, const uint32_t *states, mpz_t out) {
    uint32_t first = first_arrival(list, states), step = first;
    mpz_mul_ui(out, list->teams->one, first);
    for (bool vanished = false; step < list->teams->length && !vanished; step++) {
        mpz_set(list->factor, list->teams->one);
        for (uint32_t slot = 0; slot < list->slots->count; slot++) {
            apply_floor(list, slot, states[slot], step, list->factor);
        }
        mpz_add(out, out, list->factor);
        vanished = mpz_sgn(list->factor) == 0;
    }
    budget_spend(list->budget, 30 * (size_t)(step - first) * list->slots->count);
}

static mpz_ptr cell(const rival_list_t *list, mpz_ptr table, uint32_t depth, uint32_t step) {
    return table + (size_t)depth * list->teams->length + step;
}

/* Multiplies the slots without a choice to make, and each suffix of the others. False once the
 * former have surely arrived, as no later step counts then. */
static bool prepare_step(rival_list_t *list, uint32_t step) {
    mpz_ptr forced = cell(list, list->decided, 0, step);
    uint32_t depth = list->open_count - 1;
    mpz_set(forced, list->teams->one);
    mpz_set(cell(list, list->rest, depth, step), list->teams->one);
    for (uint32_t slot = list->slots->count; slot-- > list->open[0] + 1;) {
        bool is_open = list->open[depth] == slot;
        if (is_open) {
            depth--;
            mpz_set(cell(list, list->rest, depth, step), cell(list, list->rest, depth + 1, step));
        }
        apply_floor(list, slot, list->states[slot], step,
                    is_open ? cell(list, list->rest, depth, step) : forced);
    }
    for (uint32_t slot = 0; slot < list->open[0]; slot++) {
        apply_floor(list, slot, list->states[slot], step, forced);
    }
    return mpz_sgn(forced) != 0;
}

/* Steps are prepared on demand, since the first few refute most rivals. */
static bool has_step(rival_list_t *list, uint32_t step) {
    if (step == list->prepared && step < list->end && !prepare_step(list, list->prepared++)) {
        list->end = step;
    }
    return step < list->end;
}

static bool is_below_bar(rival_list_t *list) {
    uint32_t depth = list->depth, slot = list->open[depth];
    mpz_mul_ui(list->sum, list->teams->one, list->first);
    uint32_t step = list->first;
    for (; mpz_cmp(list->sum, list->bar) < 0 && has_step(list, step); step++) {
        mpz_ptr decided = cell(list, list->decided, depth + 1, step);
        integer_floor_after(floor_in(list, slot), list->choices[slot], step, list->factor);
        multiply_down(decided, cell(list, list->decided, depth, step), list->factor,
                      list->teams->bits);
        multiply_down(list->factor, decided, cell(list, list->rest, depth, step),
                      list->teams->bits);
        mpz_add(list->sum, list->sum, list->factor);
    }
    budget_spend(list->budget, 100 * (size_t)(step - list->first + 1));
    return mpz_cmp(list->sum, list->bar) < 0;
}

static void start_slot(rival_list_t *list) {
    uint32_t slot = list->open[list->depth];
    list->choices[slot] = first_choice_in_slot(list->slots, list->states, list->choices, slot);
}

static bool search_on(rival_list_t *list) {
    while (list->budget->stopped == RUNNING) {
        uint32_t slot = list->open[list->depth];
        if (list->choices[slot] == list->slots->mdp[slot]->first_choice[list->states[slot] + 1]) {
            if (list->depth == 0) {
                break;
            }
            list->choices[list->open[--list->depth]]++;
        } else if (!is_below_bar(list)) {
            list->choices[slot]++;
        } else if (list->depth + 1 == list->open_count) {
            return true;
        } else {
            list->depth++;
            start_slot(list);
        }
    }
    return false;
}

bool rivals_first(rival_list_t *list, const uint32_t *states, const mpq_t value) {
    list->states = states;
    list->open_count = list->depth = 0;
    for (uint32_t slot = 0; slot < list->slots->count; slot++) {
        const mdp_t *mdp = list->slots->mdp[slot];
        list->choices[slot] = mdp->first_choice[states[slot]];
        if (mdp->distance[states[slot]] != NONE &&
            list->choices[slot] + 1 < mdp->first_choice[states[slot] + 1]) {
            list->open[list->open_count++] = slot;
        }
    }
    if (list->open_count == 0) {
        return false;
    }
    mpz_mul_2exp(list->bar, mpq_numref(value), list->teams->bits);
    mpz_cdiv_q(list->bar, list->bar, mpq_denref(value));
    list->first = list->prepared = first_arrival(list, states);
    list->end = list->teams->length;
    start_slot(list);
    return search_on(list);
}

bool rivals_next(rival_list_t *list) {
    list->choices[list->open[list->depth]]++;
    return search_on(list);
}
