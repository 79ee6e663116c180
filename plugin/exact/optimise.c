/* Policy iteration on a set of configurations that is closed under the policy, and that grows
 * until no joint choice of any member can beat the member's value, counting each configuration
 * outside the set at its floor. The values are then optimal: under an optimal strategy, a member
 * that exceeds the optimum by most could lead only to others that do, and nobody would arrive.
 *
 * Floating point proposes the first policy. Every comparison is of rationals or of integers. */
#include "exact/optimise.h"

#include <string.h>

#include "coorhit/rows.h"
#include "exact/equations.h"
#include "exact/rivals.h"
#include "exact/value.h"
#include "product/configs.h"
#include "single/baseline.h"

enum { SPARE_BITS = 64, MAX_BITS = 8192, SPARE_LENGTH = 24, SLOW_LENGTH = 64 };

typedef struct {
    bool is_settled; /* no rival is left, and none can return since values only fall */
    uint32_t choices[];
} member;

typedef struct {
    numbers owner;
    problem *task;
    const mssp_strategy *proposal;
    odds *teams;
    const odds **by_slot;
    seating seats;
    config_set members;
    uint32_t closed; /* the members that have an equation */
    equations system;
    outcome_walk walk;
    rival_list rivals;
    uint32_t *states, *by_agent, *looked_up;
    mpq_ptr probability, price, best;
    mpz_ptr sum, scaled, factor;
} iteration;

static member *member_at(const iteration *it, uint32_t number) {
    return configs_record(&it->members, number);
}

static bool is_running(const iteration *it) {
    return !it->members.memory.failed && !equations_halted(&it->system);
}

static bool walk_from(iteration *it, const uint32_t *choices) {
    outcomes_choose(&it->walk, it->seats.field, choices);
    return outcomes_first(&it->walk);
}

/* Admits the outcomes as members. */
static void draft_equation(iteration *it, const uint32_t *choices) {
    it->system.drafted = 0;
    for (bool found = walk_from(it, choices); found && is_running(it);
         found = outcomes_next(&it->walk)) {
        uint32_t next = configs_add(&it->members, it->walk.states);
        if (next != NONE) {
            outcome_probability(&it->walk, it->by_slot, it->probability);
            equations_add(&it->system, next, it->probability);
        }
        budget_spend(&it->task->limits, 100 * (size_t)it->seats.slots);
    }
}

static const optimum *own_optimum(const iteration *it, uint32_t slot) {
    return &it->task->teams[it->seats.team[slot]].own;
}

static bool can_be_finite(const iteration *it, const uint32_t *states) {
    for (uint32_t slot = 0; slot < it->seats.slots; slot++) {
        if (isfinite(own_optimum(it, slot)->steps[states[slot]])) {
            return true;
        }
    }
    return false;
}

static mssp_status give_first_choice(iteration *it, uint32_t number, bool propose,
                                     mssp_error *err) {
    const seating *seats = &it->seats;
    bool found = false;
    configs_states(&it->members, number, it->states);
    for (uint32_t slot = 0; slot < seats->slots; slot++) {
        it->by_agent[seats->agent[slot]] = seats->field[slot]->original[it->states[slot]];
    }
    TRY(propose ? mssp_strategy_lookup(it->proposal, it->by_agent, it->looked_up, &found, err)
                : MSSP_OK);
    uint32_t *choices = member_at(it, number)->choices;
    for (uint32_t slot = 0; slot < seats->slots; slot++) {
        choices[slot] = found ? seats->field[slot]->first_choice[it->states[slot]] +
                                    it->looked_up[seats->agent[slot]]
                              : own_optimum(it, slot)->choice[it->states[slot]];
    }
    draft_equation(it, choices);
    equations_commit(&it->system, number);
    return MSSP_OK;
}

/* Where the proposal never arrives although it could, the agents' own optima do. */
static mssp_status close_and_solve(iteration *it, mssp_error *err) {
    for (bool repaired = true; repaired && is_running(it);) {
        for (; it->closed < it->members.count && is_running(it); it->closed++) {
            TRY(give_first_choice(it, it->closed, true, err));
        }
        TRY(is_running(it) ? equations_solve(&it->system, err) : MSSP_OK);
        repaired = false;
        for (uint32_t number = 0; number < it->closed && is_running(it); number++) {
            if (it->system.nodes.at[number].is_infinite) {
                configs_states(&it->members, number, it->states);
                bool needlessly = can_be_finite(it, it->states);
                TRY(needlessly ? give_first_choice(it, number, false, err) : MSSP_OK);
                repaired |= needlessly;
            }
        }
    }
    it->task->limits.progress.work = it->members.count;
    return MSSP_OK;
}

typedef enum { REFUTED, NEEDS_OUTCOMES, CONTENDS } verdict;

/* Prices the current rival in integers, which is far cheaper than in rationals. */
static verdict screen_rival(iteration *it) {
    mp_bitcnt_t bits = it->rivals.teams->bits;
    verdict open = CONTENDS;
    mpz_set(it->sum, it->rivals.teams->one);
    for (bool found = walk_from(it, it->rivals.choices); found; found = outcomes_next(&it->walk)) {
        if (!can_be_finite(it, it->walk.states) || budget_spend(&it->task->limits, 500)) {
            return REFUTED;
        }
        uint32_t next = configs_find(&it->members, it->walk.states);
        if (next < it->closed) {
            scale_down(it->scaled, it->system.nodes.at[next].value, bits);
        } else {
            configuration_floor(&it->rivals, it->walk.states, it->scaled);
            open = NEEDS_OUTCOMES;
        }
        outcome_probability(&it->walk, it->by_slot, it->probability);
        scale_down(it->factor, it->probability, bits);
        multiply_down(it->scaled, it->scaled, it->factor, bits);
        mpz_add(it->sum, it->sum, it->scaled);
    }
    return mpz_cmp(it->sum, it->rivals.bar) >= 0 ? REFUTED : open;
}

/* Returns whether the member took a better choice. */
static bool challenge(iteration *it, uint32_t number) {
    size_t bytes = it->seats.slots * sizeof(uint32_t);
    bool improved = false, contested = false;
    configs_states(&it->members, number, it->states);
    mpq_set(it->best, it->system.nodes.at[number].value);
    for (bool found = rivals_first(&it->rivals, it->states, it->best); found && is_running(it);
         found = rivals_next(&it->rivals)) {
        if (memcmp(it->rivals.choices, member_at(it, number)->choices, bytes) == 0) {
            continue;
        }
        contested = true;
        verdict outlook = screen_rival(it);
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
static mssp_status prepare_bounds(iteration *it, const appraisal *baseline, mssp_error *err) {
    size_t bits = SPARE_BITS + mpz_sizeinbase(mpq_denref(it->system.nodes.at[0].value), 2),
           deepest = 0;
    bool descends = true;
    for (uint32_t t = 0; t < it->task->team_count; t++) {
        const arena *field = &it->task->teams[t].field;
        deepest = more(deepest, field->depth[field->states - 1]);
        for (uint32_t s = 0; s < field->states; s++) {
            for (uint32_t e = field->first_edge[field->first_choice[s]];
                 e < field->first_edge[field->first_choice[s + 1]]; e++) {
                descends &= field->successor[e] > s;
            }
        }
    }
    size_t length = descends         ? deepest + 2
                    : baseline->slow ? SLOW_LENGTH
                                     : (size_t)baseline->horizon + SPARE_LENGTH;
    integer_floor *floors = NULL;
    TRY(integer_floors(&it->owner, it->task, it->teams,
                       descends ? fewer(bits, MAX_BITS) : SPARE_BITS, length, &floors, err));
    it->rivals = rivals_new(&it->owner, &it->seats, floors, &it->task->limits);
    return it->owner.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status iterate(iteration *it, const appraisal *baseline, mssp_error *err) {
    configs_add(&it->members, it->seats.start);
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

static void list_reached_rows(iteration *it, row_list *rows) {
    uint32_t *queue = POOL_NEW(&rows->memory, uint32_t, it->closed);
    bool *seen = POOL_NEW(&rows->memory, bool, it->closed);
    for (uint32_t head = 0, count = 1; head < count && !rows->memory.failed; head++) {
        const equation *row = &it->system.nodes.at[queue[head]];
        configs_states(&it->members, queue[head], it->states);
        rows_add(rows, &it->seats, it->states, member_at(it, queue[head])->choices);
        for (uint32_t i = 0; i < row->count; i++) {
            if (row->terms[i].node != 0 && !seen[row->terms[i].node]) {
                seen[row->terms[i].node] = true;
                queue[count++] = row->terms[i].node;
            }
        }
    }
}

static mssp_status publish(iteration *it, answer *best, mssp_error *err) {
    mssp_strategy *strategy = NULL;
    if (it->seats.slots == 1) {
        for (uint32_t number = 0; number < it->closed; number++) {
            configs_states(&it->members, number, it->states);
            it->task->teams->own.choice[*it->states] = *member_at(it, number)->choices;
        }
        TRY(baseline_profile(it->task, OWN_OPTIMUM, &strategy, err));
    } else {
        row_list rows = {0};
        list_reached_rows(it, &rows);
        TRY(rows_strategy(&rows, it->task, &strategy, err));
    }
    answer_replace(it->task, best, strategy, best->value);
    TRY(answer_set_exact(it->task, best, it->system.nodes.at[0].value, true, err));
    best->coordinated_bound = best->lower_bound;
    return MSSP_OK;
}

static mssp_status run(iteration *it, answer *best, mssp_error *err) {
    pool *owner = &it->owner.memory;
    uint32_t slots = it->task->agents;
    TRY(odds_of_teams(&it->owner, it->task, &it->teams, err));
    it->seats = seating_new(owner, it->task, NULL);
    it->walk = outcomes_new(owner, slots, it->seats.team);
    it->by_slot = POOL_NEW(owner, const odds *, slots);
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
        it->by_slot[slot] = &it->teams[it->seats.team[slot]];
    }
    it->members =
        configs_new(slots, it->seats.state_limit, sizeof(member) + slots * sizeof(uint32_t));
    TRY(iterate(it, &best->baseline, err));
    return is_running(it) ? publish(it, best, err) : MSSP_OK;
}

mssp_status optimise_exactly(problem *task, answer *best, mssp_error *err) {
    iteration it = {.task = task, .proposal = best->strategy, .system.limits = &task->limits};
    task->limits.progress.phase = "exact";
    mssp_status status = run(&it, best, err);
    equations_free(&it.system);
    configs_free(&it.members);
    numbers_release(&it.owner);
    return status;
}
