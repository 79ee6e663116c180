#include "agent/cycles.h"

#include "numeric/chain.h"

/* Policy iteration needs few rounds. This only ends one that rounding keeps going. */
enum { MAX_ROUNDS = 1000 };

/* Of setting up a chain, in the budget's units. */
enum { CHAIN_WORK = 1000 };

/* A choice replaces another only if it gains more than the chain's error, or than this share. */
static const double MAX_MARGIN = 1e-9;

typedef struct {
    cycle_solver_t *solver;
    uint32_t component, size;
    const uint32_t *members;
    double sign;  /* of the costs; a chain takes none that are negative */
    double error; /* of the trial values, as chain_solve() reports it */
} cycle_t;

cycle_solver_t cycle_solver_new(pool_t *owner, const mdp_t *mdp, budget_t *budget) {
    return (cycle_solver_t){owner,
                            mdp,
                            budget,
                            POOL_NEW(owner, double, mdp->choices),
                            POOL_NEW(owner, double, mdp->states),
                            pool_copy(owner, mdp->first_choice, mdp->states, sizeof(uint32_t)),
                            POOL_NEW(owner, uint32_t, mdp->states),
                            POOL_NEW(owner, wide_t, mdp->states),
                            NULL};
}

/* The trial value of repeating `choice` until it leaves `state`. */
static wide_t choice_value(const cycle_t *cycle, uint32_t state, uint32_t choice) {
    const cycle_solver_t *solver = cycle->solver;
    const mdp_t *mdp = solver->mdp;
    wide_t sum = widen(solver->cost[choice]), leave = widen(mdp->arrive[choice]);
    if (mdp->duration[choice] > 0 || !wide_is_finite(sum)) {
        return sum;
    }
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        uint32_t next = mdp->successor[e];
        if (next != state && edge_stays_in(mdp, choice, e, cycle->component)) {
            sum = wide_add_weighted(sum, mdp->probability[e], solver->trial[solver->place[next]]);
        }
        leave = wide_add_double(leave, next != state ? mdp->probability[e] : 0);
    }
    return wide_is_positive(leave) ? wide_divide(sum, leave) : widen(cycle->sign * INFINITY);
}

/* Policy iteration cannot improve on an infinite value. So each member gets a choice that keeps
 * clear of infinite costs, if it has one. */
static void choose_finite_policy(const cycle_t *cycle) {
    cycle_solver_t *solver = cycle->solver;
    for (uint32_t i = 0; i < cycle->size; i++) {
        solver->place[cycle->members[i]] = i;
        solver->trial[i] = widen(0);
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (uint32_t i = 0; i < cycle->size; i++) {
            uint32_t state = cycle->members[i], *choice = &solver->choice[state];
            const uint32_t *first = &solver->mdp->first_choice[state];
            bool is_infinite = narrow(choice_value(cycle, state, *choice)) == INFINITY;
            for (uint32_t c = first[0]; is_infinite && c < first[1]; c++) {
                is_infinite = narrow(choice_value(cycle, state, *choice = c)) == INFINITY;
            }
            has_changed |= is_infinite && wide_is_finite(solver->trial[i]);
            solver->trial[i] = widen(is_infinite ? INFINITY : 0);
        }
    }
}

/* Members with an infinite trial value keep it. Returns whether all others stay finite. */
static bool evaluate_policy(cycle_t *cycle) {
    cycle_solver_t *solver = cycle->solver;
    const mdp_t *mdp = solver->mdp;
    chain_t chain = {0};
    uint32_t infinite = 0;
    for (uint32_t i = 0; i < cycle->size; i++) {
        uint32_t choice = solver->choice[cycle->members[i]];
        bool is_finite = wide_is_finite(solver->trial[i]);
        double exit = mdp->arrive[choice];
        for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
            if (is_finite && edge_stays_in(mdp, choice, e, cycle->component)) {
                chain_add_edge(&chain, solver->place[mdp->successor[e]], mdp->probability[e]);
            } else {
                exit += mdp->probability[e];
            }
        }
        chain_end_node(&chain, exit, is_finite ? cycle->sign * solver->cost[choice] : INFINITY);
        infinite += !is_finite;
    }
    solver->owner->failed |=
        chain_solve(&chain, solver->budget, solver->trial, &cycle->error, NULL) != MSSP_OK;
    chain_free(&chain);
    budget_spend(solver->budget, CHAIN_WORK);
    for (uint32_t i = 0; i < cycle->size; i++) {
        infinite -= !wide_is_finite(solver->trial[i]);
        solver->trial[i] = cycle->sign < 0 ? wide_negate(solver->trial[i]) : solver->trial[i];
    }
    return infinite == 0 && !solver->owner->failed;
}

/* Returns the most by which a choice may undercut a member's trial value, rounding included. Where
 * `has_switched` is not NULL, a choice that clearly does so is taken. */
static double find_gains(const cycle_t *cycle, bool *has_switched) {
    cycle_solver_t *solver = cycle->solver;
    double largest = 0;
    for (uint32_t i = 0; i < cycle->size; i++) {
        uint32_t state = cycle->members[i];
        const uint32_t *first = &solver->mdp->first_choice[state];
        double size = fabs(narrow(solver->trial[i])), rounding = 8 * WIDE_EPSILON * size;
        for (uint32_t c = first[0]; c < first[1] && isfinite(size); c++) {
            if (c == solver->choice[state] && cycle->error == 0) {
                continue;
            }
            wide_t value = choice_value(cycle, state, c);
            double gain = narrow(wide_subtract(solver->trial[i], value));
            largest = MAX(largest, gain + rounding);
            if (has_switched && gain > 2 * rounding + MIN(2 * cycle->error, MAX_MARGIN) * size) {
                *has_switched |= c != solver->choice[state];
                solver->choice[state] = c;
                solver->trial[i] = value;
            }
        }
    }
    return largest;
}

/* Leaves the best policy's values in `trial`. Returns their residual, which is infinite if they say
 * nothing. */
static double iterate_policies(cycle_solver_t *solver, uint32_t component, double sign) {
    const instants_t *order = solver->mdp->instants;
    cycle_t cycle = {
        solver, component, component_size(order, component), component_members(order, component),
        sign,   0};
    choose_finite_policy(&cycle);
    for (int round = 0; evaluate_policy(&cycle); round++) {
        bool has_switched = false;
        bool goes_on = round < MAX_ROUNDS && !budget_is_overdue(solver->budget, 0);
        double residual = find_gains(&cycle, goes_on ? &has_switched : NULL);
        if (!has_switched) {
            return residual;
        }
    }
    return INFINITY;
}

/* As a cost, a move counts -1 when it leaves its state, so the least cost is the most moves. */
static void count_moves(cycle_solver_t *solver, uint32_t component, double *moves) {
    const mdp_t *mdp = solver->mdp;
    const uint32_t *members = component_members(mdp->instants, component);
    uint32_t size = component_size(mdp->instants, component);
    double alone = 0;
    for (uint32_t i = 0; i < size; i++) {
        for (uint32_t c = mdp->first_choice[members[i]]; c < mdp->first_choice[members[i] + 1];
             c++) {
            double leave = mdp->arrive[c], later = mdp_expect(mdp, c, moves);
            for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
                leave += mdp->successor[e] != members[i] ? mdp->probability[e] : 0;
            }
            solver->cost[c] = mdp->duration[c] == 0 ? -(leave + later) : 0;
            alone = mdp->duration[c] == 0 ? MAX(alone, leave > 0 ? 1 + later / leave : INFINITY)
                                          : alone;
        }
    }
    double residual = size > 1 ? iterate_policies(solver, component, -1) : 0;
    for (uint32_t i = 0; i < size; i++) {
        double count = size > 1 ? -narrow(solver->trial[i]) : alone;
        moves[members[i]] = residual < 1 ? count / (1 - residual) : INFINITY;
    }
}

/* The most expected instant moves in a row, from each state. NULL if memory ran out. */
static double *count_all_moves(pool_t *owner, const mdp_t *mdp, budget_t *budget) {
    SCRATCH_POOL(scratch);
    cycle_solver_t solver = cycle_solver_new(&scratch, mdp, budget);
    double *moves = POOL_NEW(owner, double, mdp->states);
    for (uint32_t i = 0; moves && i < mdp->instants->count && !scratch.failed; i++) {
        count_moves(&solver, i, moves);
    }
    owner->failed |= scratch.failed;
    return owner->failed ? NULL : moves;
}

bool cycle_solve(cycle_solver_t *solver, uint32_t component, double least) {
    const instants_t *order = solver->mdp->instants;
    const uint32_t *members = component_members(order, component);
    double residual = iterate_policies(solver, component, least < 0 ? -1 : 1);
    if (residual > 0 && !solver->moves) {
        solver->moves = count_all_moves(solver->owner, solver->mdp, solver->budget);
    }
    for (uint32_t i = 0; i < component_size(order, component) && !solver->owner->failed; i++) {
        double loss = residual > 0 ? residual * (1 + solver->moves[members[i]]) : 0;
        solver->value[members[i]] =
            isinf(loss) ? least : MAX(narrow(wide_add_double(solver->trial[i], -loss)), least);
    }
    return !solver->owner->failed && !budget_is_overdue(solver->budget, 0);
}

mssp_status count_moves_per_tick(const mdp_t *mdp, budget_t *budget, double *out, mssp_error *err) {
    SCRATCH_POOL(scratch);
    const double *moves = mdp->instants ? count_all_moves(&scratch, mdp, budget) : NULL;
    *out = 1;
    for (uint32_t s = 0; moves && s < mdp->states; s++) {
        *out = MAX(*out, 1 + moves[s]);
    }
    return moves || !mdp->instants ? MSSP_OK : FAIL_MEMORY(err);
}
