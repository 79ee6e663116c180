/* Tick by tick, as in floating point. A cycle of instant moves takes policy iteration. */
#include "solvers/deadline/exact_pass.h"

#include "agent/instants.h"
#include "numeric/exact_chain.h"
#include "support/arithmetic.h"

enum { BYTES_PER_ENTRY = 100, WORK_PER_LIMB = 50 };

typedef struct {
    exact_pass_t *pass;
    const mdp_t *mdp;
    const uint32_t *usual;
    budget_t *budget;
    uint32_t left;
    uint32_t *place; /* of each state among the members of its instant component */
    mpq_ptr sum, term;
    size_t bytes;
} backup_t;

static size_t row_length(const mdp_t *mdp, uint32_t state, uint32_t horizon) {
    size_t through = (size_t)mdp->earliest[state] + mdp->distance[state];
    return through <= horizon ? horizon - through + 1 : 0;
}

static bool is_in_row(const backup_t *backup, uint32_t state) {
    uint32_t distance = backup->mdp->distance[state];
    return backup->left >= distance &&
           backup->left - distance < row_length(backup->mdp, state, backup->pass->horizon);
}

/* Sets backup->sum, without the instant edges into `component` unless that is NONE. */
static void sum_choice(const backup_t *backup, uint32_t choice, uint32_t component) {
    const mdp_t *mdp = backup->mdp;
    uint32_t duration = mdp_duration(mdp, choice);
    mpq_set_ui(backup->sum, duration > backup->left, 1);
    for (uint32_t e = mdp->first_edge[choice];
         duration <= backup->left && e < mdp->first_edge[choice + 1]; e++) {
        if (component == NONE || !edge_stays_in(mdp, choice, e, component)) {
            mpq_mul(backup->term, backup->pass->exact.probability + e,
                    exact_pass_miss(backup->pass, mdp->successor[e], backup->left - duration));
            mpq_add(backup->sum, backup->sum, backup->term);
        }
    }
    budget_spend(backup->budget, WORK_PER_LIMB * rational_bytes(backup->sum) / sizeof(mp_limb_t));
}

/* Returns whether another choice is better than the one recorded. */
static bool improve(const backup_t *backup, uint32_t state) {
    exact_pass_t *pass = backup->pass;
    size_t at = exact_pass_index(pass, state, backup->left);
    uint32_t before = pass->choice[at];
    for (uint32_t c = backup->mdp->first_choice[state]; c < backup->mdp->first_choice[state + 1];
         c++) {
        if (c == before) {
            continue;
        }
        sum_choice(backup, c, NONE);
        if (mpq_cmp(backup->sum, pass->miss + at) < 0) {
            mpq_set(pass->miss + at, backup->sum);
            pass->choice[at] = c;
        }
    }
    return pass->choice[at] != before;
}

static void account(backup_t *backup, uint32_t state) {
    backup->bytes += rational_bytes(exact_pass_miss(backup->pass, state, backup->left));
    if (backup->bytes > backup->budget->memory) {
        budget_stop(backup->budget, STOPPED_BY_MEMORY);
    }
}

static void back_up_state(backup_t *backup, uint32_t state) {
    size_t at = exact_pass_index(backup->pass, state, backup->left);
    backup->pass->choice[at] = backup->usual[state];
    sum_choice(backup, backup->usual[state], NONE);
    mpq_set(backup->pass->miss + at, backup->sum);
    improve(backup, state);
    account(backup, state);
}

/* Node 0 has the value 1, and takes all that is known already. The members follow. */
static void write_equation(const backup_t *backup, equations_t *system, uint32_t state) {
    const mdp_t *mdp = backup->mdp;
    uint32_t component = mdp->instants->component[state];
    uint32_t choice = backup->pass->choice[exact_pass_index(backup->pass, state, backup->left)];
    sum_choice(backup, choice, component);
    if (mpq_sgn(backup->sum) > 0) {
        equations_add(system, 0, backup->sum);
    }
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        if (edge_stays_in(mdp, choice, e, component)) {
            equations_add(system, 1 + backup->place[mdp->successor[e]],
                          backup->pass->exact.probability + e);
        }
    }
    equations_commit(system, 1 + backup->place[state], 0);
}

static mssp_status iterate_policies(backup_t *backup, const uint32_t *members, uint32_t size,
                                    equations_t *system, mssp_error *err) {
    exact_pass_t *pass = backup->pass;
    equations_commit(system, 0, 1);
    for (uint32_t i = 0; i < size; i++) {
        backup->place[members[i]] = i;
        pass->choice[exact_pass_index(pass, members[i], backup->left)] = backup->usual[members[i]];
    }
    for (bool has_changed = true; has_changed;) {
        for (uint32_t i = 0; i < size; i++) {
            write_equation(backup, system, members[i]);
        }
        TRY(equations_solve(system, err));
        if (equations_halted(system)) {
            return MSSP_OK;
        }
        for (uint32_t i = 0; i < size; i++) {
            mpq_set(pass->miss + exact_pass_index(pass, members[i], backup->left),
                    system->nodes.at[1 + i].value);
        }
        has_changed = false;
        for (uint32_t i = 0; i < size; i++) {
            has_changed |= improve(backup, members[i]);
        }
    }
    for (uint32_t i = 0; i < size; i++) {
        account(backup, members[i]);
    }
    return MSSP_OK;
}

static mssp_status back_up_tick(backup_t *backup, mssp_error *err) {
    const instants_t *order = backup->mdp->instants;
    const budget_t *budget = backup->budget;
    for (uint32_t s = 0; s < backup->mdp->states && budget->stopped == RUNNING; s++) {
        if (is_in_row(backup, s) && (!order || order->component[s] == NONE)) {
            back_up_state(backup, s);
        }
    }
    for (uint32_t i = 0; order && i < order->count && budget->stopped == RUNNING; i++) {
        const uint32_t *members = order->members + order->first[i];
        if (is_in_row(backup, *members) && !order->is_cyclic[i]) {
            back_up_state(backup, *members);
        } else if (is_in_row(backup, *members)) {
            CLOSED_BY(equations_free) equations_t system = {.budget = backup->budget};
            TRY(iterate_policies(backup, members, component_size(order, i), &system, err));
        }
    }
    return MSSP_OK;
}

mssp_status exact_pass_run(number_pool_t *owner, const exact_mdp_t *exact, const uint32_t *usual,
                           uint32_t horizon, budget_t *budget, exact_pass_t *out, mssp_error *err) {
    const mdp_t *mdp = exact->mdp;
    *out = (exact_pass_t){*exact, horizon, .row = POOL_NEW(&owner->memory, size_t, mdp->states)};
    size_t entries = 0;
    for (uint32_t s = 0; out->row && s < mdp->states; s++) {
        out->row[s] = entries;
        entries += row_length(mdp, s, horizon);
    }
    if (entries > budget->memory / BYTES_PER_ENTRY) {
        budget_stop(budget, STOPPED_BY_MEMORY);
        return MSSP_OK;
    }
    out->miss = new_rationals(owner, entries);
    out->one = new_rationals(owner, 1);
    out->choice = POOL_NEW(&owner->memory, uint32_t, entries);
    backup_t backup = {out,
                       mdp,
                       usual,
                       budget,
                       .place = POOL_NEW(&owner->memory, uint32_t, mdp->states),
                       .sum = new_rationals(owner, 1),
                       .term = new_rationals(owner, 1),
                       .bytes = entries * sizeof(mpq_t)};
    if (!out->row || owner->memory.failed) {
        return FAIL_MEMORY(err);
    }
    mpq_set_ui(out->one, 1, 1);
    for (; backup.left <= horizon && !budget_spend(budget, mdp->states); backup.left++) {
        TRY(back_up_tick(&backup, err));
    }
    return MSSP_OK;
}

mssp_status exact_pass_of_team(number_pool_t *owner, const team_t *team, uint32_t horizon,
                               budget_t *budget, exact_pass_t *out, mssp_error *err) {
    exact_mdp_t exact;
    TRY(exact_mdp_build(owner, team->instance, &team->mdp, &exact, err));
    TRY(exact_mdp_of_quotient(owner, &exact, &team->quotient, &exact, err));
    return exact_pass_run(owner, &exact, team->optimum.choice, horizon, budget, out, err);
}
