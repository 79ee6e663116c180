/* Policy iteration on a set of nodes, its members, with every other node held at its lower
 * bound.
 *
 * If no joint choice beats the resulting values by more than a residual r, then value / (1 + r)
 * is a lower bound, as every step costs 1: see docs/proofs.md. Instant moves cost nothing, and
 * then a bound on their number takes the place of that cost. Evaluating the same policy with
 * the other nodes at their upper bounds gives upper bounds.
 *
 * Meanwhile the members' `lower` holds the policy's values, so that search_expand() computes
 * backups from them. Proven bounds are put back at the end. */
#include "solvers/coorhit/cycles.h"

#include <float.h>
#include <string.h>

#include "numeric/chain.h"
#include "solvers/coorhit/candidates.h"

/* Policy iteration needs few rounds. This only ends one that rounding keeps going. */
enum { MAX_ROUNDS = 200 };

/* With a residual above this, an evaluation proves too little to go on. */
static const double MAX_ERROR = 0.5;

/* Ignored gains may add up to this share of the tolerance along a path, which leaves most of it
 * to the other nodes. A gain below LEAST_GAIN is rounding. */
static const double TOLERANCE_SHARE = 1.0 / 16, LEAST_GAIN = 1e-13;

typedef struct {
    pool_t memory;
    search_t *search;
    const uint32_t *members;
    uint32_t count;
    uint32_t known;     /* the nodes that `position` covers */
    uint32_t *position; /* 1 + each node's index among the members, or 0 */
    uint32_t *policy;   /* members x slots */
    double *proven;     /* the members' lower bounds */
    wide_t *values;
    double error;
    double moves_per_tick; /* of all agents together; 1 if no move is instant */
    double negligible;     /* a gain per step that is not worth taking */
    chain_t chain;
    candidates_t candidates;
    expansion_t expansion;
} cycle_set_t;

static uint32_t *policy_of(const cycle_set_t *set, uint32_t member) {
    return set->policy + (size_t)member * set->search->slots.count;
}

static void follow_own_optima(cycle_set_t *set, uint32_t member) {
    const search_t *search = set->search;
    uint32_t *choices = policy_of(set, member);
    search_states(search, set->members[member], choices);
    search_own_choices(search, choices, choices);
}

/* Adds the current expansion to the Markov chain. A successor outside the set ends the chain, at
 * the cost of its lower bound if `optimistic`, and else of its upper bound. */
static void add_member(cycle_set_t *set, bool optimistic) {
    double cost = set->expansion.steps, exit = set->expansion.arrival;
    for (size_t i = 0; i < set->expansion.branches.count; i++) {
        branch_t next = set->expansion.branches.at[i];
        if (next.node < set->known && set->position[next.node]) {
            chain_add_edge(&set->chain, set->position[next.node] - 1, next.probability);
        } else {
            double value = optimistic ? next.lower : search_upper(set->search, next.node);
            cost += isinf(value) ? value : next.probability * value;
            exit += next.probability;
        }
    }
    chain_end_node(&set->chain, exit, cost);
}

/* Does nothing if the search is spent. */
static mssp_status evaluate_policy(cycle_set_t *set, bool optimistic, mssp_error *err) {
    chain_clear(&set->chain);
    for (uint32_t m = 0; m < set->count; m++) {
        if (!search_expand(set->search, set->members[m], policy_of(set, m), &set->expansion)) {
            return MSSP_OK;
        }
        add_member(set, optimistic);
    }
    return chain_solve(&set->chain, set->search->problem->budget, set->values, &set->error, err);
}

/* Returns by how much the best other joint choice may undercut `value`, and adopts it if it does so
 * by more than `margin`. */
static double improve_choice(cycle_set_t *set, uint32_t member, double value, double margin) {
    search_t *search = set->search;
    size_t bytes = search->slots.count * sizeof *set->policy;
    double noise = isinf(value) ? 0 : 4 * DBL_EPSILON * value, best = value + noise;
    if (!candidates_open(search, &set->candidates, set->members[member])) {
        return 0;
    }
    while (next_candidate(search, &set->candidates, best)) {
        if (memcmp(set->candidates.choices, policy_of(set, member), bytes) != 0 &&
            search_expand(search, set->members[member], set->candidates.choices, &set->expansion) &&
            set->expansion.lower < best) {
            best = set->expansion.lower;
            if (best < value - noise - margin) {
                memcpy(policy_of(set, member), set->candidates.choices, bytes);
            }
        }
    }
    return value + noise - best;
}

/* The greedy policy may be improper, that is, stay on a cycle for ever. Where it does, the own
 * optima lead out. */
static mssp_status start_policy(cycle_set_t *set, mssp_error *err) {
    for (uint32_t m = 0; m < set->count; m++) {
        policy_of(set, m)[0] = NONE;
        improve_choice(set, m, INFINITY, 0);
        if (policy_of(set, m)[0] == NONE) {
            follow_own_optima(set, m);
        }
    }
    TRY(evaluate_policy(set, true, err));
    bool is_improper = false;
    for (uint32_t m = 0; m < set->count; m++) {
        if (!wide_is_finite(set->values[m])) {
            follow_own_optima(set, m);
            is_improper = true;
        }
    }
    return is_improper ? evaluate_policy(set, true, err) : MSSP_OK;
}

/* Returns the largest gain on offer, and whether any was taken. */
static double improve_policy(cycle_set_t *set, bool *changed) {
    double largest = 0;
    for (uint32_t m = 0; m < set->count; m++) {
        search_node(set->search, set->members[m])->lower = narrow(set->values[m]);
    }
    *changed = false;
    for (uint32_t m = 0; m < set->count; m++) {
        double value = narrow(set->values[m]);
        double margin = set->negligible + 2 * set->error * (set->moves_per_tick > 1 ? value : 1) +
                        8 * DBL_EPSILON * value;
        double gain = improve_choice(set, m, value, margin);
        if (gain > margin + 8 * DBL_EPSILON * value) {
            search_node(set->search, set->members[m])->lower = value - gain;
            *changed = true;
        }
        largest = MAX(largest, gain);
    }
    return largest;
}

/* By how much the policy's own joint choices undercut its values. The chain's error is relative,
 * and is such a residual only if every step costs at least 1. */
static double own_residual(cycle_set_t *set) {
    double largest = set->error;
    for (uint32_t m = 0; set->moves_per_tick > 1 && m < set->count; m++) {
        double value = narrow(set->values[m]);
        if (isfinite(value) &&
            search_expand(set->search, set->members[m], policy_of(set, m), &set->expansion)) {
            largest = MAX(largest, value * (1 + 4 * DBL_EPSILON) - set->expansion.lower);
        }
    }
    return largest;
}

/* A strategy that takes T ticks makes at most moves_per_tick * (T + 1) steps on average, and gains
 * at most the residual with each. */
static double proven_bound(const cycle_set_t *set, wide_t value, double residual) {
    if (set->moves_per_tick == 1 || residual == 0) {
        return chain_lower(value, residual);
    }
    double loss = residual * set->moves_per_tick;
    return MAX(chain_lower(value, loss) - loss, 0);
}

static mssp_status raise_lower_bounds(cycle_set_t *set, mssp_error *err) {
    TRY(start_policy(set, err));
    for (int round = 0;
         round < MAX_ROUNDS && !search_is_spent(set->search) && set->error < MAX_ERROR; round++) {
        bool changed = false;
        double residual = improve_policy(set, &changed);
        residual = changed ? residual : MAX(residual, own_residual(set));
        if (!changed && !search_is_spent(set->search)) {
            for (uint32_t m = 0; m < set->count; m++) {
                set->proven[m] = MAX(set->proven[m], proven_bound(set, set->values[m], residual));
            }
            break;
        }
        TRY(evaluate_policy(set, true, err));
    }
    return MSSP_OK;
}

static mssp_status settle(cycle_set_t *set, mssp_error *err) {
    search_t *search = set->search;
    for (uint32_t m = 0; m < set->count; m++) {
        set->position[set->members[m]] = m + 1;
        set->proven[m] = search_node(search, set->members[m])->lower;
    }
    mssp_status status = raise_lower_bounds(set, err);
    for (uint32_t m = 0; m < set->count; m++) {
        search_node(search, set->members[m])->lower = set->proven[m];
    }
    TRY(status);
    TRY(evaluate_policy(set, false, err));
    for (uint32_t m = 0; m < set->count && !search_is_spent(search); m++) {
        search_offer(search, set->members[m], policy_of(set, m),
                     chain_upper(set->values[m], set->error));
    }
    return MSSP_OK;
}

/* Between two steps that take time, each agent makes its own instant moves. */
static double joint_moves_per_tick(const problem_t *problem) {
    double moves = 1;
    for (const team_t *team = problem->teams; team < problem->teams + problem->team_count; team++) {
        moves += team->agents * (team->optimum.moves_per_tick - 1);
    }
    return moves;
}

mssp_status settle_cycles(search_t *search, const uint32_t *members, uint32_t count,
                          double tolerance, mssp_error *err) {
    double moves = joint_moves_per_tick(search->problem);
    cycle_set_t set = {
        .moves_per_tick = moves,
        .negligible =
            MAX(TOLERANCE_SHARE * tolerance / MAX(search_node(search, 0)->lower, 1), LEAST_GAIN) /
            moves,
        .search = search,
        .members = members,
        .count = count,
        .known = explorer_count(&search->explorer),
        .chain = {.is_optional = true, .stops_at_once = true}};
    set.position = POOL_NEW(&set.memory, uint32_t, set.known);
    set.policy = POOL_NEW(&set.memory, uint32_t, (size_t)count * search->slots.count);
    set.proven = POOL_NEW(&set.memory, double, count);
    set.values = POOL_NEW(&set.memory, wide_t, count);
    mssp_status status = set.memory.failed ? FAIL_MEMORY(err) : settle(&set, err);
    chain_free(&set.chain);
    pool_release(&set.memory);
    return status;
}
