/* Policy iteration on a set of configurations that is closed under the policy, and that grows
 * until no joint choice of any member can beat the member's value, counting each configuration
 * outside the set at its floor. The values are then optimal: under an optimal strategy, a member
 * that exceeds the optimum by most could lead only to others that do, and nobody would arrive.
 *
 * Floating point proposes the first policy. Every comparison is of rationals or of integers. */
#include "solvers/exact/optimise.h"

#include <string.h>

#include "multiagent/baseline.h"
#include "multiagent/product/configurations.h"
#include "multiagent/rows.h"
#include "multiagent/value/exact.h"
#include "numeric/exact_chain.h"
#include "solvers/exact/candidates.h"

enum { SPARE_BITS = 64, MAX_BITS = 8192, SPARE_LENGTH = 24, SLOW_LENGTH = 64 };

typedef struct {
    bool is_settled; /* no rival is left, and none can return since values only fall */
    uint32_t choices[];
} member_t;

typedef struct {
    number_pool_t owner;
    problem_t *problem;
    const mssp_strategy *proposal;
    exact_mdp_t *teams;
    const exact_mdp_t **by_slot;
    slots_t slots;
    configuration_set_t members;
    uint32_t closed; /* the members that have an equation */
    equations_t system;
    outcomes_t outcomes;
    rival_list_t rivals;
    uint32_t *states, *by_agent, *looked_up;
    mpq_ptr probability, price, best;
    mpz_ptr sum, scaled, factor;
} iteration_t;

static member_t *member_at(const iteration_t *it, uint32_t number) {
    return configurations_record(&it->members, number);
}

static bool is_running(const iteration_t *it) {
    return !it->members.memory.failed && !equations_halted(&it->system);
}

static bool walk_from(iteration_t *it, const uint32_t *choices) {
    outcomes_choose(&it->outcomes, it->slots.mdp, choices);
    return outcomes_first(&it->outcomes);
}

/* Admits the outcomes as members. */
static void draft_equation(iteration_t *it, const uint32_t *choices) {
    it->system.drafted = 0;
    for (bool found = walk_from(it, choices); found && is_running(it);
         found = outcomes_next(&it->outcomes)) {
        uint32_t next = configurations_add(&it->members, it->outcomes.states);
        if (next != NONE) {
            outcome_probability(&it->outcomes, it->by_slot, it->probability);
            equations_add(&it->system, next, it->probability);
        }
        budget_spend(&it->problem->budget, 100 * (size_t)it->slots.count);
    }
}

static const optimum_t *own_optimum(const iteration_t *it, uint32_t slot) {
    return &it->problem->teams[it->slots.team[slot]].optimum;
}

static bool can_be_finite(const iteration_t *it, const uint32_t *states) {
    for (uint32_t slot = 0; slot < it->slots.count; slot++) {
        if (isfinite(own_optimum(it, slot)->value[states[slot]])) {
            return true;
        }
    }
    return false;
}

static mssp_status give_first_choice(iteration_t *it, uint32_t number, bool propose,
                                     mssp_error *err) {
    const slots_t *slots = &it->slots;
    bool found = false;
    configurations_states(&it->members, number, it->states);
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        it->by_agent[slots->agent[slot]] = slots->mdp[slot]->model_state[it->states[slot]];
    }
    TRY(propose ? mssp_strategy_lookup(it->proposal, it->by_agent, it->looked_up, &found, err)
                : MSSP_OK);
    uint32_t *choices = member_at(it, number)->choices;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        choices[slot] = found ? slots->mdp[slot]->first_choice[it->states[slot]] +
                                    it->looked_up[slots->agent[slot]]
                              : own_optimum(it, slot)->choice[it->states[slot]];
    }
    draft_equation(it, choices);
    equations_commit(&it->system, number);
    return MSSP_OK;
}

/* Where the proposal never arrives although it could, the agents' own optima do. */
static mssp_status close_and_solve(iteration_t *it, mssp_error *err) {
    for (bool repaired = true; repaired && is_running(it);) {
        for (; it->closed < it->members.count && is_running(it); it->closed++) {
            TRY(give_first_choice(it, it->closed, true, err));
        }
        TRY(is_running(it) ? equations_solve(&it->system, err) : MSSP_OK);
        repaired = false;
        for (uint32_t number = 0; number < it->closed && is_running(it); number++) {
            if (it->system.nodes.at[number].is_infinite) {
                configurations_states(&it->members, number, it->states);
                bool needlessly = can_be_finite(it, it->states);
                TRY(needlessly ? give_first_choice(it, number, false, err) : MSSP_OK);
                repaired |= needlessly;
            }
        }
    }
    it->problem->budget.progress.work = it->members.count;
    return MSSP_OK;
}

typedef enum { REFUTED, NEEDS_OUTCOMES, CONTENDS } verdict_t;

/* Prices the current rival in integers, which is far cheaper than in rationals. */
static verdict_t screen_rival(iteration_t *it) {
    mp_bitcnt_t bits = it->rivals.teams->bits;
    verdict_t open = CONTENDS;
    mpz_set(it->sum, it->rivals.teams->one);
    for (bool found = walk_from(it, it->rivals.choices); found;
         found = outcomes_next(&it->outcomes)) {
        if (!can_be_finite(it, it->outcomes.states) || budget_spend(&it->problem->budget, 500)) {
            return REFUTED;
        }
        uint32_t next = configurations_find(&it->members, it->outcomes.states);
        if (next < it->closed) {
            scale_down(it->scaled, it->system.nodes.at[next].value, bits);
        } else {
            configuration_floor(&it->rivals, it->outcomes.states, it->scaled);
            open = NEEDS_OUTCOMES;
        }
        outcome_probability(&it->outcomes, it->by_slot, it->probability);
        scale_down(it->factor, it->probability, bits);
        multiply_down(it->scaled, it->scaled, it->factor, bits);
        mpz_add(it->sum, it->sum, it->scaled);
    }
    return mpz_cmp(it->sum, it->rivals.bar) >= 0 ? REFUTED : open;
}

/* Returns whether the member took a better choice. */
static bool challenge(iteration_t *it, uint32_t number) {
    size_t bytes = it->slots.count * sizeof(uint32_t);
    bool improved = false, contested = false;
    configurations_states(&it->members, number, it->states);
    mpq_set(it->best, it->system.nodes.at[number].value);
    for (bool found = rivals_first(&it->rivals, it->states, it->best); found && is_running(it);
         found = rivals_next(&it->rivals)) {
        if (memcmp(it->rivals.choices, member_at(it, number)->choices, bytes) == 0) {
            continue;
        }
        contested = true;
        verdict_t outlook = screen_rival(it);
        if (outlook != REFUTED) {
            draft_equation(it, it->rivals.choices);
        }
        if (outlook == CONTENDS && is_running(it) &&
            equations_price(&it->system, number, it->system.draft.at, it->system.drafted,
                            it->price) &&
            mpq_cmp(it->price, it->best) < 0) {
            mpq_swap(it->best, it->price);
            memcpy(member_at(it, number)->choices, it->rivals.choices, bytes);
            equations_commit(&it->system, number);
            improved = true;
        }
    }
    member_at(it, number)->is_settled = !contested;
    return improved;
}

/* A gadget's values differ only in their last digits, so its bounds need them all. A model with
 * loops has far longer numbers, but differences that show early. */
static mssp_status prepare_bounds(iteration_t *it, const evaluation_t *baseline, mssp_error *err) {
    size_t bits = SPARE_BITS + mpz_sizeinbase(mpq_denref(it->system.nodes.at[0].value), 2),
           deepest = 0;
    bool descends = true;
    for (uint32_t t = 0; t < it->problem->team_count; t++) {
        const mdp_t *mdp = &it->problem->teams[t].mdp;
        deepest = more(deepest, mdp->earliest[mdp->states - 1]);
        for (uint32_t s = 0; s < mdp->states; s++) {
            for (uint32_t e = mdp->first_edge[mdp->first_choice[s]];
                 e < mdp->first_edge[mdp->first_choice[s + 1]]; e++) {
                descends &= mdp->successor[e] > s;
            }
        }
    }
    size_t length = descends         ? deepest + 2
                    : baseline->slow ? SLOW_LENGTH
                                     : (size_t)baseline->horizon + SPARE_LENGTH;
    integer_floor_t *floors = NULL;
    TRY(integer_floors(&it->owner, it->problem, it->teams,
                       descends ? fewer(bits, MAX_BITS) : SPARE_BITS, length, &floors, err));
    it->rivals = rivals_new(&it->owner, &it->slots, floors, &it->problem->budget);
    return it->owner.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status iterate(iteration_t *it, const evaluation_t *baseline, mssp_error *err) {
    configurations_add(&it->members, it->slots.start);
    TRY(close_and_solve(it, err));
    TRY(is_running(it) ? prepare_bounds(it, baseline, err) : MSSP_OK);
    for (bool changed = true; changed && is_running(it);) {
        changed = false;
        for (uint32_t number = 0; number < it->closed && is_running(it); number++) {
            if (!member_at(it, number)->is_settled && !it->system.nodes.at[number].is_infinite) {
                changed |= challenge(it, number);
            }
        }
        changed |= it->closed < it->members.count;
        TRY(changed ? close_and_solve(it, err) : MSSP_OK);
    }
    return it->members.memory.failed || it->system.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static void list_reached_rows(iteration_t *it, row_list_t *rows) {
    uint32_t *queue = POOL_NEW(&rows->memory, uint32_t, it->closed);
    bool *seen = POOL_NEW(&rows->memory, bool, it->closed);
    for (uint32_t head = 0, count = 1; head < count && !rows->memory.failed; head++) {
        const equation_t *row = &it->system.nodes.at[queue[head]];
        configurations_states(&it->members, queue[head], it->states);
        rows_add(rows, &it->slots, it->states, member_at(it, queue[head])->choices);
        for (uint32_t i = 0; i < row->count; i++) {
            if (row->terms[i].node != 0 && !seen[row->terms[i].node]) {
                seen[row->terms[i].node] = true;
                queue[count++] = row->terms[i].node;
            }
        }
    }
}

static mssp_status publish(iteration_t *it, answer_t *answer, mssp_error *err) {
    mssp_strategy *strategy = NULL;
    if (it->slots.count == 1) {
        for (uint32_t number = 0; number < it->closed; number++) {
            configurations_states(&it->members, number, it->states);
            it->problem->teams->optimum.choice[*it->states] = *member_at(it, number)->choices;
        }
        TRY(baseline_profile(it->problem, OWN_OPTIMUM, &strategy, err));
    } else {
        row_list_t rows = {0};
        list_reached_rows(it, &rows);
        TRY(rows_strategy(&rows, it->problem, &strategy, err));
    }
    answer_replace(it->problem, answer, strategy, answer->value);
    TRY(answer_set_exact(it->problem, answer, it->system.nodes.at[0].value, true, err));
    answer->coordinated_bound = answer->lower_bound;
    return MSSP_OK;
}

static mssp_status run(iteration_t *it, answer_t *answer, mssp_error *err) {
    pool_t *owner = &it->owner.memory;
    uint32_t slots = it->problem->agents;
    TRY(exact_mdps_of_teams(&it->owner, it->problem, &it->teams, err));
    it->slots = slots_new(owner, it->problem, NULL);
    it->outcomes = outcomes_new(owner, slots, it->slots.team);
    it->by_slot = POOL_NEW(owner, const exact_mdp_t *, slots);
    it->states = POOL_NEW(owner, uint32_t, slots);
    it->by_agent = POOL_NEW(owner, uint32_t, slots);
    it->looked_up = POOL_NEW(owner, uint32_t, slots);
    it->probability = new_rationals(&it->owner, 1);
    it->price = new_rationals(&it->owner, 1);
    it->best = new_rationals(&it->owner, 1);
    it->sum = new_integers(&it->owner, 1);
    it->scaled = new_integers(&it->owner, 1);
    it->factor = new_integers(&it->owner, 1);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t slot = 0; slot < slots; slot++) {
        it->by_slot[slot] = &it->teams[it->slots.team[slot]];
    }
    it->members = configurations_new(slots, it->slots.state_limit,
                                     sizeof(member_t) + slots * sizeof(uint32_t));
    TRY(iterate(it, &answer->baseline, err));
    return is_running(it) ? publish(it, answer, err) : MSSP_OK;
}

mssp_status optimise_exactly(problem_t *problem, answer_t *answer, mssp_error *err) {
    iteration_t it = {
        .problem = problem, .proposal = answer->strategy, .system.budget = &problem->budget};
    problem->budget.progress.phase = "exact";
    mssp_status status = run(&it, answer, err);
    equations_free(&it.system);
    configurations_free(&it.members);
    number_pool_release(&it.owner);
    return status;
}
