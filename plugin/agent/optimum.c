/* Policy iteration over the safe choices, from a start that Dijkstra's algorithm supplies.
 *
 * Value iteration would need a sweep for each step of the longest route, and ten million on a loop
 * that is left once in 10^7 steps. The guarantee does not rest on convergence: if no choice beats
 * the values by more than r, no strategy beats value / (1 + r), because every step costs 1. */
#include "agent/optimum.h"

#include <float.h>
#include <string.h>

#include "agent/rule.h"
#include "support/heap.h"

enum { MAX_SWEEPS_BETWEEN_SOLVES = 8 };

typedef struct {
    pool_t memory;
    const mdp_t *mdp;
    const predecessors_t *predecessors;
    const uint32_t *proposal;
    bool *safe;
    uint32_t *choice;
    VECTOR(uint32_t) order; /* the states that can arrive surely, nearest first */
    wide_t *values;
    double error;
    chain_t chain;
} iteration_t;

static double edge_probability(const mdp_t *mdp, uint32_t choice, uint32_t successor) {
    uint32_t e = mdp->first_edge[choice];
    while (mdp->successor[e] != successor) {
        e++;
    }
    return mdp->probability[e];
}

/* Capped, so that a probability near the smallest double still gives a finite length. */
static double retries(double probability) {
    return least(1 / probability, 1e100);
}

static void offer_route(iteration_t *it, heap_t *queue, double *length, uint32_t choice,
                        double steps) {
    uint32_t state = it->predecessors->state_of[choice];
    if (steps < length[state]) {
        length[state] = steps;
        it->choice[state] = choice;
        heap_push(&it->memory, queue, steps, state);
    }
}

/* Pretends that a failed move can be retried on the spot. Each state's choice then may lead to a
 * state settled earlier and is safe, so the strategy arrives surely. */
static void choose_first_routes(iteration_t *it, double *length) {
    const mdp_t *mdp = it->mdp;
    heap_t queue = {0};
    fill_with_infinity(length, mdp->states);
    for (uint32_t c = 0; c < mdp->choices; c++) {
        if (it->safe[c] && mdp->arrive[c] > 0) {
            offer_route(it, &queue, length, c, retries(mdp->arrive[c]));
        }
    }
    while (queue.count > 0) {
        heap_entry_t near = heap_pop(&queue);
        if (near.key > length[near.item] || !VECTOR_PUSH(&it->memory, it->order, near.item)) {
            continue;
        }
        for (uint32_t i = it->predecessors->first[near.item];
             i < it->predecessors->first[near.item + 1]; i++) {
            uint32_t c = it->predecessors->choice[i];
            if (it->safe[c] && length[it->predecessors->state_of[c]] > near.key + 1) {
                double steps = near.key + retries(edge_probability(mdp, c, near.item));
                offer_route(it, &queue, length, c, steps);
            }
        }
    }
}

static mssp_status evaluate_choices(iteration_t *it, mssp_error *err) {
    chain_of_choices(&it->chain, it->mdp, it->choice);
    return chain_solve(&it->chain, it->values, &it->error, err);
}

/* The value of repeating `choice` until it leaves `state`. */
static wide_t value_of(const iteration_t *it, uint32_t state, uint32_t choice) {
    const mdp_t *mdp = it->mdp;
    wide_t sum = widen(1), leave = widen(mdp->arrive[choice]);
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        if (mdp->successor[e] != state) {
            sum = wide_add_weighted(sum, mdp->probability[e], it->values[mdp->successor[e]]);
            leave = wide_add_double(leave, mdp->probability[e]);
        }
    }
    return wide_is_positive(leave) ? wide_divide(sum, leave) : widen(INFINITY);
}

/* How far the best other choice of `state` undercuts its value; negative if none does. */
static wide_t best_gain(const iteration_t *it, uint32_t state, uint32_t *rival) {
    wide_t best = widen(INFINITY);
    for (uint32_t c = it->mdp->first_choice[state]; c < it->mdp->first_choice[state + 1]; c++) {
        wide_t value = it->safe[c] && c != it->choice[state] ? value_of(it, state, c) : best;
        if (wide_less(value, best)) {
            best = value;
            *rival = c;
        }
    }
    return wide_subtract(it->values[state], best);
}

static double noise(const iteration_t *it, uint32_t state) {
    return 8 * WIDE_EPSILON * narrow(it->values[state]);
}

/* A Gauss-Seidel sweep. Values only fall, so the strategy still arrives surely. Returns whether a
 * choice changed; if none did, the values stay as they were. */
static bool improve(iteration_t *it, bool changed_before) {
    bool changed = false;
    for (size_t i = 0; i < it->order.count; i++) {
        uint32_t state = it->order.at[i], rival = NONE;
        if (changed || changed_before) {
            it->values[state] =
                wide_least(it->values[state], value_of(it, state, it->choice[state]));
        }
        wide_t gain = best_gain(it, state, &rival);
        if (narrow(gain) > 1e-13 + 2 * it->error + 4 * noise(it, state)) {
            it->choice[state] = rival;
            it->values[state] = wide_subtract(it->values[state], gain);
            changed = true;
        }
    }
    return changed;
}

static double largest_gain(const iteration_t *it) {
    double largest = it->error;
    for (size_t i = 0; i < it->order.count; i++) {
        uint32_t state = it->order.at[i], rival = NONE;
        largest = most(largest, narrow(best_gain(it, state, &rival)) + noise(it, state));
    }
    return largest;
}

static wide_t total_value(const iteration_t *it) {
    wide_t total = widen(0);
    for (size_t i = 0; i < it->order.count; i++) {
        total = wide_add(total, it->values[it->order.at[i]]);
    }
    return total;
}

/* Takes the proposal, except where it never arrives. There the first routes lead on. */
static mssp_status adopt_proposal(iteration_t *it, mssp_error *err) {
    size_t states = it->mdp->states;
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

static mssp_status iterate(iteration_t *it, budget_t *budget, mssp_error *err) {
    if (it->proposal) {
        TRY(adopt_proposal(it, err));
    }
    TRY(evaluate_choices(it, err));
    /* Rounding could make two strategies take turns for ever, but not with a falling total. */
    wide_t before = widen(INFINITY), total = total_value(it);
    while (wide_less(total, before) && !budget_poll(budget) && improve(it, false)) {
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

static mssp_status optimise(iteration_t *it, budget_t *budget, optimum_t *out, mssp_error *err) {
    const mdp_t *mdp = it->mdp;
    it->safe = POOL_NEW(&it->memory, bool, mdp->choices);
    it->values = POOL_NEW(&it->memory, wide_t, mdp->states);
    if (it->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(find_safe_choices(mdp, it->predecessors, it->safe, err));
    for (uint32_t s = 0; s < mdp->states; s++) {
        it->choice[s] = NONE;
    }
    choose_first_routes(it, out->value);
    if (it->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(iterate(it, budget, err));
    out->accuracy = (1 - it->error) / (1 + it->error);
    out->optimality = (1 - it->error) / (1 + largest_gain(it));
    for (uint32_t s = 0; s < mdp->states; s++) {
        out->value[s] = chain_upper(it->values[s], it->error);
        out->choice[s] = it->choice[s] != NONE ? it->choice[s] : shortest_path_choice(mdp, s);
    }
    return MSSP_OK;
}

mssp_status find_optimum(pool_t *owner, const mdp_t *mdp, const predecessors_t *predecessors,
                         const uint32_t *proposal, budget_t *budget, optimum_t *out,
                         mssp_error *err) {
    out->choice = POOL_NEW(owner, uint32_t, mdp->states);
    out->value = POOL_NEW(owner, double, mdp->states);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    iteration_t it = {
        .mdp = mdp, .predecessors = predecessors, .proposal = proposal, .choice = out->choice};
    mssp_status status = optimise(&it, budget, out, err);
    chain_free(&it.chain);
    pool_release(&it.memory);
    return status;
}
