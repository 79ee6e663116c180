/* The backups of instant choices, which come last in each tick, in the order of agent/instants.h.
 */
#include "agent/pass/backward_rows.h"

/* The least cost of the state's instant choices, each repeated until it leaves the state. */
static double best_instant_cost(const backward_t *pass, uint32_t state, uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    choice_range_t choices = allowed_choices(pass, state);
    double best = INFINITY;
    for (uint32_t c = choices.first; c < choices.end; c++) {
        double leave = mdp->arrive[c], sum = leave * *backward_entry(pass, mdp->states, left);
        for (uint32_t e = mdp->first_edge[c]; mdp->duration[c] == 0 && e < mdp->first_edge[c + 1];
             e++) {
            if (mdp->successor[e] != state) {
                sum += mdp->probability[e] * backward_timed_entry(pass, mdp->successor[e], left);
                leave += mdp->probability[e];
            }
        }
        bool is_allowed =
            mdp->duration[c] == 0 && !is_banned(pass->costs.bans, pass->horizon - left, c);
        best = is_allowed && leave > 0 ? MIN(best, sum / leave) : best;
    }
    double least_chance = pass->costs.least_chance;
    return least_chance > 0 ? as_chance(best, least_chance) : best;
}

/* What the choices that take time have left in the state's entry, if any of them is in use. */
static double best_timed_cost(const backward_t *pass, uint32_t state, uint32_t left) {
    choice_range_t choices = allowed_choices(pass, state);
    for (uint32_t c = choices.first; c < choices.end; c++) {
        if (pass->mdp->duration[c] > 0 && is_useful(pass, c)) {
            return *backward_entry(pass, state, left);
        }
    }
    return INFINITY;
}

/* A cycle is solved in values, not entries, since its costs must all have one sign. Rounding may
 * take a value of 0 just past that. */
static double value_of_entry(const backward_t *pass, double entry, uint32_t left) {
    return MAX(entry + pass->cost_until_horizon[left], pass->costs.arrival_cost);
}

/* Without its edges within the cycle. A choice that rarely leaves must keep the digits of that. */
static double instant_cost_outside(const backward_t *pass, uint32_t component, uint32_t choice,
                                   uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    double sum = pass->costs.arrival_cost * mdp->arrive[choice];
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        if (!edge_stays_in(mdp, choice, e, component)) {
            sum += mdp->probability[e] *
                   value_of_entry(pass, backward_timed_entry(pass, mdp->successor[e], left), left);
        }
    }
    return sum;
}

/* A member's choices that take time have been backed up together, and the first stands for them. */
static void write_cycle_costs(backward_t *pass, const uint32_t *members, uint32_t size,
                              uint32_t left) {
    const mdp_t *mdp = pass->mdp;
    for (const uint32_t *member = members; member < members + size; member++) {
        choice_range_t allowed = allowed_choices(pass, *member);
        double timed_cost = value_of_entry(pass, best_timed_cost(pass, *member, left), left);
        for (uint32_t c = mdp->first_choice[*member]; c < mdp->first_choice[*member + 1]; c++) {
            double *cost = &pass->cycles.cost[c];
            *cost = INFINITY;
            if (mdp->duration[c] > 0) {
                *cost = timed_cost;
                timed_cost = INFINITY;
            } else if (c >= allowed.first && c < allowed.end &&
                       !is_banned(pass->costs.bans, pass->horizon - left, c)) {
                *cost = instant_cost_outside(pass, mdp->instants->component[*member], c, left);
            }
        }
    }
}

/* The members of a component share their distance and their earliest time. */
bool back_up_instant_choices(backward_t *pass, uint32_t left) {
    const instants_t *order = pass->mdp->instants;
    for (uint32_t i = 0; i < order->count; i++) {
        const uint32_t *members = component_members(order, i);
        uint32_t size = component_size(order, i);
        if (left < pass->mdp->distance[*members] || left >= backward_row_end(pass, *members)) {
            continue;
        }
        if (size == 1) {
            *backward_entry(pass, *members, left) =
                MIN(best_timed_cost(pass, *members, left), best_instant_cost(pass, *members, left));
            continue;
        }
        write_cycle_costs(pass, members, size, left);
        if (!cycle_solve(&pass->cycles, i, pass->costs.arrival_cost)) {
            return false;
        }
        for (uint32_t m = 0; m < size; m++) {
            double value = pass->cycles.value[members[m]], least_chance = pass->costs.least_chance;
            *backward_entry(pass, members[m], left) = least_chance > 0
                                                          ? as_chance(value, least_chance)
                                                          : value - pass->cost_until_horizon[left];
        }
    }
    return true;
}
