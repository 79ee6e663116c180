#include "solvers/exact/candidates.h"

candidates_t candidates_new(number_pool_t *owner, explorer_t *explorer,
                            const integer_floor_t *floors, budget_t *budget) {
    const slots_t *slots = &explorer->slots;
    size_t cells = ((size_t)slots->count + 1) * floors->length;
    return (candidates_t){
        .slots = slots,
        .floors = floors,
        .budget = budget,
        .states = explorer->states,
        .choices = explorer->choices,
        .open = POOL_NEW(&owner->memory, uint32_t, slots->count),
        .decided = new_integers(owner, cells),
        .rest = new_integers(owner, cells),
        .cutoff = new_integers(owner, 1),
        .sum = new_integers(owner, 1),
        .factor = new_integers(owner, 1),
        .own = new_integers(owner, 1),
    };
}

static const integer_floor_t *floor_in(const candidates_t *candidates, uint32_t slot) {
    return &candidates->floors[candidates->slots->team[slot]];
}

/* The least time to a target. */
static size_t position_distance(const mdp_t *mdp, uint32_t position) {
    if (position_is_state(mdp, position)) {
        return mdp->distance[position];
    }
    uint32_t choice = position_choice(mdp, position);
    size_t after = mdp->arrive[choice] > 0 ? 0 : NONE;
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        after = MIN(after, mdp->distance[mdp->successor[e]]);
    }
    return position_ticks_left(mdp, position) + after;
}

static uint32_t first_arrival(const candidates_t *candidates, const uint32_t *states) {
    size_t first = candidates->floors->length;
    for (uint32_t slot = 0; slot < candidates->slots->count; slot++) {
        first = MIN(first, position_distance(candidates->slots->mdp[slot], states[slot]));
    }
    return (uint32_t)first;
}

/* For an agent that begins `choice` in its position, or is in the middle of it. */
static void apply_choice(const candidates_t *candidates, uint32_t slot, uint32_t position,
                         uint32_t choice, uint32_t step, mpz_t product) {
    const mdp_t *mdp = candidates->slots->mdp[slot];
    uint32_t run = mdp_duration(mdp, choice) - ticks_until_end(mdp, position, choice);
    integer_floor_after(floor_in(candidates, slot), choice, step + run, candidates->own);
    multiply_down(product, product, candidates->own, candidates->floors->bits);
}

static void apply_floor(const candidates_t *candidates, uint32_t slot, uint32_t state,
                        uint32_t step, mpz_t product) {
    const mdp_t *mdp = candidates->slots->mdp[slot];
    if (!position_is_state(mdp, state)) {
        apply_choice(candidates, slot, state, position_choice(mdp, state), step, product);
    } else if (step >= mdp->distance[state]) {
        multiply_down(product, product, integer_floor_at(floor_in(candidates, slot), state, step),
                      candidates->floors->bits);
    }
}

/* Terms only fall, so the sum may be known to end below the cutoff long before it ends. */
static bool is_decided(const candidates_t *candidates, mpz_srcptr sum, mpz_srcptr cutoff,
                       uint32_t step) {
    mpz_set(candidates->own, sum);
    mpz_addmul_ui(candidates->own, candidates->factor, candidates->floors->length - step);
    return mpz_cmp(sum, cutoff) >= 0 || mpz_cmp(candidates->own, cutoff) < 0;
}

/* Bounds a configuration's value, or if `choices` is not NULL that of a joint choice. Unless
 * `cutoff` is NULL, the sum stops once it is clear on which side of that it ends. */
static void sum_floors(candidates_t *candidates, const uint32_t *states, const uint32_t *choices,
                       mpz_srcptr cutoff, mpz_t out) {
    uint32_t first = first_arrival(candidates, states), step = first;
    mpz_mul_ui(out, candidates->floors->one, first);
    for (bool is_over = false; step < candidates->floors->length && !is_over; step++) {
        mpz_set(candidates->factor, candidates->floors->one);
        for (uint32_t slot = 0; slot < candidates->slots->count; slot++) {
            if (choices && choices[slot] != STAYS) {
                apply_choice(candidates, slot, states[slot], choices[slot], step,
                             candidates->factor);
            } else {
                apply_floor(candidates, slot, states[slot], step, candidates->factor);
            }
        }
        mpz_add(out, out, candidates->factor);
        is_over = mpz_sgn(candidates->factor) == 0 ||
                  (cutoff && is_decided(candidates, out, cutoff, step));
    }
    budget_spend(candidates->budget, 30 * (size_t)(step - first + 1) * candidates->slots->count);
}

void configuration_floor(candidates_t *candidates, const uint32_t *states, mpz_t out) {
    sum_floors(candidates, states, NULL, NULL, out);
}

static mpz_ptr cell(const candidates_t *candidates, mpz_ptr table, uint32_t depth, uint32_t step) {
    return table + (size_t)depth * candidates->floors->length + step;
}

/* Multiplies the slots without a choice to make, and each suffix of the others. False once the
 * former have surely arrived, as no later step counts then. */
static bool prepare_step(candidates_t *candidates, uint32_t step) {
    mpz_ptr forced = cell(candidates, candidates->decided, 0, step);
    uint32_t depth = candidates->open_count - 1;
    mpz_set(forced, candidates->floors->one);
    mpz_set(cell(candidates, candidates->rest, depth, step), candidates->floors->one);
    for (uint32_t slot = candidates->slots->count; slot-- > candidates->open[0] + 1;) {
        bool is_open = candidates->open[depth] == slot;
        if (is_open) {
            depth--;
            mpz_set(cell(candidates, candidates->rest, depth, step),
                    cell(candidates, candidates->rest, depth + 1, step));
        }
        apply_floor(candidates, slot, candidates->states[slot], step,
                    is_open ? cell(candidates, candidates->rest, depth, step) : forced);
    }
    for (uint32_t slot = 0; slot < candidates->open[0]; slot++) {
        apply_floor(candidates, slot, candidates->states[slot], step, forced);
    }
    return mpz_sgn(forced) != 0;
}

/* Steps are prepared on demand, since the first few refute most joint choices. */
static bool has_step(candidates_t *candidates, uint32_t step) {
    if (step == candidates->prepared && step < candidates->end &&
        !prepare_step(candidates, candidates->prepared++)) {
        candidates->end = step;
    }
    return step < candidates->end;
}

/* Bounds the joint choices that agree with the current one up to its depth. */
static bool is_below_cutoff(candidates_t *candidates) {
    uint32_t depth = candidates->depth, slot = candidates->open[depth];
    mpz_mul_ui(candidates->sum, candidates->floors->one, candidates->first);
    uint32_t step = candidates->first;
    for (; mpz_cmp(candidates->sum, candidates->cutoff) < 0 && has_step(candidates, step); step++) {
        mpz_ptr decided = cell(candidates, candidates->decided, depth + 1, step);
        integer_floor_after(floor_in(candidates, slot), candidates->choices[slot], step,
                            candidates->factor);
        multiply_down(decided, cell(candidates, candidates->decided, depth, step),
                      candidates->factor, candidates->floors->bits);
        multiply_down(candidates->factor, decided, cell(candidates, candidates->rest, depth, step),
                      candidates->floors->bits);
        mpz_add(candidates->sum, candidates->sum, candidates->factor);
    }
    budget_spend(candidates->budget, 100 * (size_t)(step - candidates->first + 1));
    return mpz_cmp(candidates->sum, candidates->cutoff) < 0;
}

static void start_slot(candidates_t *candidates) {
    uint32_t slot = candidates->open[candidates->depth];
    candidates->choices[slot] =
        first_choice_in_slot(candidates->slots, candidates->states, candidates->choices, slot);
}

/* Goes on depth first from the current choice, to the next joint choice that is below the cutoff.
 */
static bool find_candidate(candidates_t *candidates) {
    while (candidates->budget->stopped == RUNNING) {
        uint32_t slot = candidates->open[candidates->depth];
        if (candidates->choices[slot] ==
            slot_end_choice(candidates->slots, slot, candidates->states[slot])) {
            if (candidates->depth == 0) {
                break;
            }
            candidates->choices[candidates->open[--candidates->depth]]++;
        } else if (!is_below_cutoff(candidates)) {
            candidates->choices[slot]++;
        } else if (candidates->depth + 1 == candidates->open_count) {
            return true;
        } else {
            candidates->depth++;
            start_slot(candidates);
        }
    }
    return false;
}

static bool next_timed_choice(candidates_t *candidates) {
    return next_timed_joint_choice(candidates->slots, candidates->states, candidates->choices);
}

/* Goes on from the current joint choice to the first that is below the cutoff. */
static bool find_timed_candidate(candidates_t *candidates) {
    do {
        sum_floors(candidates, candidates->states, candidates->choices, candidates->cutoff,
                   candidates->sum);
        if (mpz_cmp(candidates->sum, candidates->cutoff) < 0) {
            return true;
        }
    } while (candidates->budget->stopped == RUNNING && next_timed_choice(candidates));
    return false;
}

static void set_cutoff(candidates_t *candidates, const mpq_t value) {
    mpz_mul_2exp(candidates->cutoff, mpq_numref(value), candidates->floors->bits);
    mpz_cdiv_q(candidates->cutoff, candidates->cutoff, mpq_denref(value));
}

/* A forced instant move is a candidate even alone, since the policy may let another go first. */
static bool first_timed_candidate(candidates_t *candidates, const mpq_t value) {
    first_timed_joint_choice(candidates->slots, candidates->states, candidates->choices);
    if (forced_instant_slot(candidates->slots, candidates->states) == NONE &&
        !next_timed_choice(candidates)) {
        return false;
    }
    set_cutoff(candidates, value);
    first_timed_joint_choice(candidates->slots, candidates->states, candidates->choices);
    return find_timed_candidate(candidates);
}

bool candidates_first(candidates_t *candidates, const mpq_t value) {
    if (slots_are_timed(candidates->slots)) {
        return first_timed_candidate(candidates, value);
    }
    const uint32_t *states = candidates->states;
    candidates->open_count = candidates->depth = 0;
    for (uint32_t slot = 0; slot < candidates->slots->count; slot++) {
        const mdp_t *mdp = candidates->slots->mdp[slot];
        candidates->choices[slot] = slot_first_choice(candidates->slots, slot, states[slot]);
        if (mdp->distance[states[slot]] != NONE &&
            candidates->choices[slot] + 1 <
                slot_end_choice(candidates->slots, slot, states[slot])) {
            candidates->open[candidates->open_count++] = slot;
        }
    }
    if (candidates->open_count == 0) {
        return false;
    }
    set_cutoff(candidates, value);
    candidates->first = candidates->prepared = first_arrival(candidates, states);
    candidates->end = candidates->floors->length;
    start_slot(candidates);
    return find_candidate(candidates);
}

bool candidates_next(candidates_t *candidates) {
    if (slots_are_timed(candidates->slots)) {
        return next_timed_choice(candidates) && find_timed_candidate(candidates);
    }
    candidates->choices[candidates->open[candidates->depth]]++;
    return find_candidate(candidates);
}
