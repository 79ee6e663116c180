/* Policy iteration over the safe choices, from a rule that Dijkstra's algorithm supplies. Value
 * iteration would need a sweep for each step of the longest path, and ten million on a cycle that
 * is left once in 10^7 steps.
 *
 * The guarantee does not rest on convergence. Every step costs 1, so if no choice improves on the
 * values by more than r, no strategy needs fewer than value / (1 + r) expected steps. Instant moves
 * cost nothing, and then a bound on their number takes the place of that cost. This is the residual
 * argument of docs/proofs.md. */
#include "agent/optimum.h"

#include <float.h>
#include <string.h>

#include "agent/cycles.h"
#include "agent/rule.h"
#include "support/heap.h"

/* A sweep is far cheaper than solving a rule's chain, and carries improvements further. But its
 * values are only upper bounds, so after a few the chain is solved again. */
enum { MAX_SWEEPS_BETWEEN_SOLVES = 8 };

/* A choice replaces another only if it gains this much beyond the known errors, so that rounding
 * does not decide ties. */
static const double LEAST_GAIN = 1e-13;

typedef struct {
    pool_t memory;
    const mdp_t *mdp;
    const predecessors_t *predecessors;
    const uint32_t *proposal;
    budget_t *budget;
    bool *safe;
    uint32_t *choice;
    VECTOR(uint32_t) order; /* the states with a safe choice, nearest to a target first */
    wide_t *values;
    double error; /* of the values, as chain_solve() reports it */
    double moves_per_tick;
    chain_t chain;
} iteration_t;

/* Capped, so that a probability near the smallest double still gives a finite length. */
static double expected_time(const mdp_t *mdp, uint32_t choice, double probability) {
    return MIN(mdp_mean_ticks(mdp, choice) / probability, 1e100);
}

static void relax(iteration_t *iteration, heap_t *queue, double *length, uint32_t choice,
                  double steps) {
    uint32_t state = iteration->predecessors->state_of[choice];
    if (steps < length[state]) {
        length[state] = steps;
        iteration->choice[state] = choice;
        heap_push(&iteration->memory, queue, steps, state);
    }
}

/* Dijkstra's algorithm, backward from the targets. An edge of probability p has the length duration
 * / p, as if a failed move could be tried again on the spot. Each state gets a safe choice that can
 * lead to a state settled before it, so the rule arrives with probability 1. */
static void choose_initial_rule(iteration_t *iteration, double *length) {
    const mdp_t *mdp = iteration->mdp;
    heap_t queue = {0};
    fill_with_infinity(length, mdp->states);
    for (uint32_t c = 0; c < mdp->choices; c++) {
        if (iteration->safe[c] && mdp->arrive[c] > 0) {
            relax(iteration, &queue, length, c, expected_time(mdp, c, mdp->arrive[c]));
        }
    }
    while (queue.count > 0) {
        heap_entry_t nearest = heap_pop(&queue);
        if (nearest.key > length[nearest.item] ||
            !VECTOR_PUSH(&iteration->memory, iteration->order, nearest.item)) {
            continue;
        }
        for (uint32_t i = iteration->predecessors->first[nearest.item];
             i < iteration->predecessors->first[nearest.item + 1]; i++) {
            uint32_t c = iteration->predecessors->choice[i];
            if (iteration->safe[c] &&
                length[iteration->predecessors->state_of[c]] > nearest.key + mdp_duration(mdp, c)) {
                double steps =
                    nearest.key +
                    expected_time(mdp, c, mdp->probability[iteration->predecessors->edge[i]]);
                relax(iteration, &queue, length, c, steps);
            }
        }
    }
}

static mssp_status evaluate_choices(iteration_t *iteration, mssp_error *err) {
    chain_of_choices(&iteration->chain, iteration->mdp, iteration->choice);
    return chain_solve(&iteration->chain, iteration->budget, iteration->values, &iteration->error,
                       err);
}

/* The value of repeating `choice` until it leaves `state`. */
static wide_t choice_value(const iteration_t *iteration, uint32_t state, uint32_t choice) {
    const mdp_t *mdp = iteration->mdp;
    wide_t sum = widen(mdp_cost(mdp, choice)), leave = widen(mdp->arrive[choice]);
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        if (mdp->successor[e] != state) {
            sum = wide_add_weighted(sum, mdp->probability[e], iteration->values[mdp->successor[e]]);
            leave = wide_add_double(leave, mdp->probability[e]);
        }
    }
    return wide_is_positive(leave) ? wide_divide(sum, leave) : widen(INFINITY);
}

/* By how much the best of the other choices of `state` lowers its value; negative if none does. */
static wide_t best_gain(const iteration_t *iteration, uint32_t state, uint32_t *best_choice) {
    wide_t best = widen(INFINITY);
    for (uint32_t c = iteration->mdp->first_choice[state];
         c < iteration->mdp->first_choice[state + 1]; c++) {
        wide_t value = iteration->safe[c] && c != iteration->choice[state]
                           ? choice_value(iteration, state, c)
                           : best;
        if (wide_less(value, best)) {
            best = value;
            *best_choice = c;
        }
    }
    return wide_subtract(iteration->values[state], best);
}

static double rounding_error(const iteration_t *iteration, uint32_t state) {
    return 8 * WIDE_EPSILON * narrow(iteration->values[state]);
}

static bool has_cheap_moves(const mdp_t *mdp) {
    return mdp->instants || mdp->cost;
}

/* Of a move that takes time, if that is below 1. */
static double least_cost(const mdp_t *mdp) {
    double cost = 1;
    for (uint32_t c = 0; mdp->cost && c < mdp->choices; c++) {
        cost = mdp->cost[c] > 0 ? MIN(cost, mdp->cost[c]) : cost;
    }
    return cost;
}

/* The chain's error is relative. Where each step costs at least 1, it is a residual too. */
static double least_gain(const iteration_t *iteration, uint32_t state) {
    double scale = has_cheap_moves(iteration->mdp) ? narrow(iteration->values[state]) : 1;
    return LEAST_GAIN / iteration->moves_per_tick + 2 * iteration->error * scale +
           4 * rounding_error(iteration, state);
}

/* A Gauss-Seidel sweep that switches to better choices. Values only fall, so the rule still arrives
 * with probability 1. Until some choice has changed, in this sweep or one before, the values are
 * those of the solved chain and are left alone. Returns whether a choice changed. */
static bool improve(iteration_t *iteration, bool changed_before) {
    bool changed = false;
    for (size_t i = 0; i < iteration->order.count; i++) {
        uint32_t state = iteration->order.at[i], best_choice = NONE;
        if (changed || changed_before) {
            iteration->values[state] = wide_least(
                iteration->values[state], choice_value(iteration, state, iteration->choice[state]));
        }
        wide_t gain = best_gain(iteration, state, &best_choice);
        if (narrow(gain) > least_gain(iteration, state)) {
            iteration->choice[state] = best_choice;
            iteration->values[state] = wide_subtract(iteration->values[state], gain);
            changed = true;
        }
    }
    return changed;
}

static double largest_gain(const iteration_t *iteration) {
    double largest = iteration->error;
    for (size_t i = 0; i < iteration->order.count; i++) {
        uint32_t state = iteration->order.at[i], best_choice = NONE;
        largest = MAX(largest, narrow(best_gain(iteration, state, &best_choice)) +
                                   rounding_error(iteration, state));
        if (has_cheap_moves(iteration->mdp)) {
            wide_t own = choice_value(iteration, state, iteration->choice[state]);
            largest = MAX(largest, narrow(wide_subtract(iteration->values[state], own)) +
                                       rounding_error(iteration, state));
        }
    }
    return largest;
}

static wide_t total_value(const iteration_t *iteration) {
    wide_t total = widen(0);
    for (size_t i = 0; i < iteration->order.count; i++) {
        total = wide_add(total, iteration->values[iteration->order.at[i]]);
    }
    return total;
}

/* Takes the proposal, but keeps the initial rule in the states from which that may never arrive. */
static mssp_status adopt_proposal(iteration_t *iteration, mssp_error *err) {
    size_t states = iteration->mdp->states;
    uint32_t *initial = pool_copy(&iteration->memory, iteration->choice, states, sizeof *initial);
    if (!initial) {
        return FAIL_MEMORY(err);
    }
    memcpy(iteration->choice, iteration->proposal, states * sizeof *initial);
    TRY(evaluate_choices(iteration, err));
    for (size_t s = 0; s < states; s++) {
        iteration->choice[s] =
            wide_is_finite(iteration->values[s]) ? iteration->choice[s] : initial[s];
    }
    return MSSP_OK;
}

/* With a larger error, the values say too little to compare choices by. */
static bool is_valued(const iteration_t *iteration) {
    return iteration->error < 0.5;
}

/* Takes `choice` back to the last rule that was valued in full, if the budget stops first. */
static mssp_status improve_rule(iteration_t *iteration, mssp_error *err) {
    size_t states = iteration->mdp->states;
    size_t sweep_work = 8 * ((size_t)iteration->mdp->edges + iteration->mdp->choices);
    budget_t *budget = iteration->budget;
    uint32_t *last_choice = POOL_NEW(&iteration->memory, uint32_t, states);
    wide_t *last_values = POOL_NEW(&iteration->memory, wide_t, states);
    TRY(iteration->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    iteration->chain.stops_at_once = true;
    /* Rounding could make two rules alternate for ever, so the sum of the values must fall. */
    wide_t before = widen(INFINITY), total = total_value(iteration);
    while (wide_less(total, before) && !budget_poll(budget)) {
        double last_error = iteration->error;
        memcpy(last_choice, iteration->choice, states * sizeof *last_choice);
        memcpy(last_values, iteration->values, states * sizeof *last_values);
        if (!improve(iteration, false)) {
            break;
        }
        for (int sweep = 1; sweep < MAX_SWEEPS_BETWEEN_SOLVES &&
                            !budget_spend(budget, sweep_work) && improve(iteration, true);
             sweep++) {
        }
        TRY(evaluate_choices(iteration, err));
        if (budget->stopped != RUNNING) {
            memcpy(iteration->choice, last_choice, states * sizeof *last_choice);
            memcpy(iteration->values, last_values, states * sizeof *last_values);
            iteration->error = last_error;
        }
        before = total;
        total = total_value(iteration);
    }
    return MSSP_OK;
}

static mssp_status iterate(iteration_t *iteration, mssp_error *err) {
    if (iteration->proposal) {
        TRY(adopt_proposal(iteration, err));
    }
    TRY(evaluate_choices(iteration, err));
    TRY(improve_rule(iteration, err));
    if (iteration->budget->stopped == RUNNING &&
        !(is_valued(iteration) && narrow(total_value(iteration)) < DBL_MAX)) {
        return FAIL(err, MSSP_ERR_NUMERIC,
                    "the expected steps of one agent are too many to compute in floating point");
    }
    return MSSP_OK;
}

/* All that is known then is where the rule arrives for sure. */
static void report_no_values(const iteration_t *iteration, optimum_t *out) {
    out->is_unvalued = true;
    out->accuracy = out->optimality = out->slack = 0;
    for (uint32_t s = 0; s < iteration->mdp->states; s++) {
        out->value[s] = wide_is_finite(iteration->values[s]) ? DBL_MAX : INFINITY;
    }
}

static mssp_status optimise(iteration_t *iteration, optimum_t *out, mssp_error *err) {
    const mdp_t *mdp = iteration->mdp;
    iteration->safe = POOL_NEW(&iteration->memory, bool, mdp->choices);
    iteration->values = POOL_NEW(&iteration->memory, wide_t, mdp->states);
    if (iteration->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(count_moves_per_tick(mdp, iteration->budget, &iteration->moves_per_tick, err));
    TRY(find_safe_choices(mdp, iteration->predecessors, iteration->safe, err));
    for (uint32_t s = 0; s < mdp->states; s++) {
        iteration->choice[s] = NONE;
    }
    choose_initial_rule(iteration, out->value);
    if (iteration->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(iterate(iteration, err));
    out->accuracy = (1 - iteration->error) / (1 + iteration->error);
    double gain = largest_gain(iteration), loss = gain > 0 ? gain * iteration->moves_per_tick : 0;
    out->optimality = (1 - iteration->error) / (1 + loss / least_cost(mdp));
    out->slack = mdp->instants ? loss : 0;
    out->moves_per_tick = iteration->moves_per_tick;
    out->rule = out->choice;
    for (uint32_t s = 0; s < mdp->states; s++) {
        out->value[s] = chain_upper(iteration->values[s], iteration->error);
        out->choice[s] =
            iteration->choice[s] != NONE ? iteration->choice[s] : shortest_path_choice(mdp, s);
    }
    out->is_unvalued = false;
    if (!(is_valued(iteration) && narrow(total_value(iteration)) < DBL_MAX)) {
        report_no_values(iteration, out);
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
    iteration_t iteration = {.mdp = mdp,
                             .predecessors = predecessors,
                             .proposal = proposal,
                             .budget = budget,
                             .choice = out->choice};
    mssp_status status = optimise(&iteration, out, err);
    chain_free(&iteration.chain);
    pool_release(&iteration.memory);
    return status;
}
