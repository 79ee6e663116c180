/* Policy iteration over the safe choices, from a start that Dijkstra's algorithm supplies.
 *
 * Value iteration would need a sweep for each step of the longest route, and ten million on a loop
 * that is left once in 10^7 steps. The guarantee does not rest on convergence: if no choice beats
 * the values by more than r, no strategy beats value / (1 + r), because every step costs 1. */
#include "single/optimum.h"

#include <float.h>
#include <string.h>

#include "chain/chain.h"
#include "support/heap.h"

enum { MAX_SWEEPS_BETWEEN_SOLVES = 8 };

typedef struct {
    pool memory;
    const arena *field;
    const predecessors *into;
    const uint32_t *proposal;
    bool *safe;
    uint32_t *choice;
    VECTOR(uint32_t) order; /* the states that can arrive surely, nearest first */
    wide *values;
    double error;
    chain process;
} iteration;

static double edge_probability(const arena *field, uint32_t choice, uint32_t successor) {
    uint32_t e = field->first_edge[choice];
    while (field->successor[e] != successor) {
        e++;
    }
    return field->probability[e];
}

/* Capped, so that a probability near the smallest double still gives a finite length. */
static double retries(double probability) {
    return least(1 / probability, 1e100);
}

static void offer_route(iteration *it, heap *queue, double *length, uint32_t choice, double steps) {
    uint32_t state = it->into->state_of[choice];
    if (steps < length[state]) {
        length[state] = steps;
        it->choice[state] = choice;
        heap_push(&it->memory, queue, steps, state);
    }
}

/* Pretends that a failed move can be retried on the spot. Each state's choice then may lead to a
 * state settled earlier and is safe, so the strategy arrives surely. */
static void choose_first_routes(iteration *it, double *length) {
    const arena *field = it->field;
    heap queue = {0};
    fill_with_infinity(length, field->states);
    for (uint32_t c = 0; c < field->choices; c++) {
        if (it->safe[c] && field->arrive[c] > 0) {
            offer_route(it, &queue, length, c, retries(field->arrive[c]));
        }
    }
    while (queue.count > 0) {
        heap_entry near = heap_pop(&queue);
        if (near.key > length[near.item] || !VECTOR_PUSH(&it->memory, it->order, near.item)) {
            continue;
        }
        for (uint32_t i = it->into->first[near.item]; i < it->into->first[near.item + 1]; i++) {
            uint32_t c = it->into->choice[i];
            if (it->safe[c] && length[it->into->state_of[c]] > near.key + 1) {
                double steps = near.key + retries(edge_probability(field, c, near.item));
                offer_route(it, &queue, length, c, steps);
            }
        }
    }
}

static mssp_status evaluate_choices(iteration *it, mssp_error *err) {
    chain_clear(&it->process);
    for (uint32_t s = 0; s < it->field->states; s++) {
        bool sure = it->choice[s] != NONE;
        if (sure) {
            chain_add_choice(&it->process, it->field, it->choice[s], 1);
        }
        chain_end_node(&it->process, sure ? it->field->arrive[it->choice[s]] : 0, 1);
    }
    return chain_solve(&it->process, it->values, &it->error, err);
}

/* The value of repeating `choice` until it leaves `state`. */
static wide value_of(const iteration *it, uint32_t state, uint32_t choice) {
    const arena *field = it->field;
    wide sum = widen(1), leave = widen(field->arrive[choice]);
    for (uint32_t e = field->first_edge[choice]; e < field->first_edge[choice + 1]; e++) {
        if (field->successor[e] != state) {
            sum = wide_add_weighted(sum, field->probability[e], it->values[field->successor[e]]);
            leave = wide_add_double(leave, field->probability[e]);
        }
    }
    return wide_is_positive(leave) ? wide_divide(sum, leave) : widen(INFINITY);
}

/* How far the best other choice of `state` undercuts its value; negative if none does. */
static wide best_gain(const iteration *it, uint32_t state, uint32_t *rival) {
    wide best = widen(INFINITY);
    for (uint32_t c = it->field->first_choice[state]; c < it->field->first_choice[state + 1]; c++) {
        wide value = it->safe[c] && c != it->choice[state] ? value_of(it, state, c) : best;
        if (wide_less(value, best)) {
            best = value;
            *rival = c;
        }
    }
    return wide_subtract(it->values[state], best);
}

static double noise(const iteration *it, uint32_t state) {
    return 8 * WIDE_EPSILON * narrow(it->values[state]);
}

/* A Gauss-Seidel sweep. Values only fall, so the strategy still arrives surely. Returns whether a
 * choice changed; if none did, the values stay as they were. */
static bool improve(iteration *it, bool changed_before) {
    bool changed = false;
    for (size_t i = 0; i < it->order.count; i++) {
        uint32_t state = it->order.at[i], rival = NONE;
        if (changed || changed_before) {
            it->values[state] =
                wide_least(it->values[state], value_of(it, state, it->choice[state]));
        }
        wide gain = best_gain(it, state, &rival);
        if (narrow(gain) > 1e-13 + 2 * it->error + 4 * noise(it, state)) {
            it->choice[state] = rival;
            it->values[state] = wide_subtract(it->values[state], gain);
            changed = true;
        }
    }
    return changed;
}

static double largest_gain(const iteration *it) {
    double largest = it->error;
    for (size_t i = 0; i < it->order.count; i++) {
        uint32_t state = it->order.at[i], rival = NONE;
        largest = most(largest, narrow(best_gain(it, state, &rival)) + noise(it, state));
    }
    return largest;
}

static wide total_value(const iteration *it) {
    wide total = widen(0);
    for (size_t i = 0; i < it->order.count; i++) {
        total = wide_add(total, it->values[it->order.at[i]]);
    }
    return total;
}

/* Takes the proposal, except where it never arrives. There the first routes lead on. */
static mssp_status adopt_proposal(iteration *it, mssp_error *err) {
    size_t states = it->field->states;
    uint32_t *routes = pool_copy(&it->memory, it->choice, states, sizeof *routes);
    if (!routes) {
        return FAIL_MEMORY(err);
    }
    memcpy(it->choice, it->proposal, states * sizeof *routes);
    TRY(evaluate_choices(it, err));
    for (size_t s = 0; s < states; s++) {
        it->choice[s] = wide_is_finite(it->values[s]) ? it->choice[s] : routes[s];
    }
    return MSSP_OK;
}

static mssp_status iterate(iteration *it, budget *limits, mssp_error *err) {
    if (it->proposal) {
        TRY(adopt_proposal(it, err));
    }
    TRY(evaluate_choices(it, err));
    /* Rounding could make two strategies take turns for ever, but not with a falling total. */
    wide before = widen(INFINITY), total = total_value(it);
    while (wide_less(total, before) && !budget_poll(limits) && improve(it, false)) {
        for (int sweep = 1; sweep < MAX_SWEEPS_BETWEEN_SOLVES && improve(it, true); sweep++) {
        }
        TRY(evaluate_choices(it, err));
        before = total;
        total = total_value(it);
    }
    if (!(it->error < 0.5 && narrow(total) < DBL_MAX)) {
        return FAIL(err, MSSP_ERR_NUMERIC,
                    "the expected steps of one agent are too many to compute in floating point");
    }
    return MSSP_OK;
}

static mssp_status optimise(iteration *it, budget *limits, optimum *out, mssp_error *err) {
    const arena *field = it->field;
    it->safe = POOL_NEW(&it->memory, bool, field->choices);
    it->values = POOL_NEW(&it->memory, wide, field->states);
    if (it->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(find_safe_choices(field, it->into, it->safe, err));
    for (uint32_t s = 0; s < field->states; s++) {
        it->choice[s] = NONE;
    }
    choose_first_routes(it, out->steps);
    if (it->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(iterate(it, limits, err));
    out->accuracy = (1 - it->error) / (1 + it->error);
    out->optimality = (1 - it->error) / (1 + largest_gain(it));
    for (uint32_t s = 0; s < field->states; s++) {
        out->steps[s] = chain_upper(it->values[s], it->error);
        out->choice[s] = it->choice[s] != NONE ? it->choice[s] : shortest_path_choice(field, s);
    }
    return MSSP_OK;
}

mssp_status find_optimum(pool *owner, const arena *field, const predecessors *into,
                         const uint32_t *proposal, budget *limits, optimum *out, mssp_error *err) {
    out->choice = POOL_NEW(owner, uint32_t, field->states);
    out->steps = POOL_NEW(owner, double, field->states);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    iteration it = {.field = field, .into = into, .proposal = proposal, .choice = out->choice};
    mssp_status status = optimise(&it, limits, out, err);
    chain_free(&it.process);
    pool_release(&it.memory);
    return status;
}
