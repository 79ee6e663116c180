/* Policy iteration in rationals, on as few configurations as will prove the optimum.
 *
 * The explored configurations always include all that the policy leads to, so solving their
 * equations gives the policy's exact values. Each of them then looks for a better joint choice,
 * counting an unexplored outcome at its floor. If a choice looks better only for that reason, its
 * outcomes are explored. Once no choice looks better, the values are optimal: otherwise take the
 * configurations whose values exceed the optimum by most. An optimal strategy could lead from them
 * only to each other, so nobody would ever arrive. The agents move in their quotients, where no
 * strategy can do that at no cost.
 *
 * Floating point proposes the first policy. Every comparison is of rationals or of integers. */
#include "solvers/exact/optimise.h"

#include <string.h>

#include "multiagent/search/baseline.h"
#include "multiagent/search/rows.h"
#include "multiagent/value/exact.h"
#include "numeric/exact_chain.h"
#include "objective/tail.h"
#include "solvers/exact/candidates.h"

/* The floors' precision and length affect only how many candidates they rule out. They have
 * SPARE_BITS beyond the value's own, and SPARE_LENGTH terms beyond the baseline's horizon, or
 * the time of SLOW_LENGTH moves in all on a slowly mixing model. */
enum { SPARE_BITS = 64, MAX_BITS = 8192, SPARE_LENGTH = 24, SLOW_LENGTH = 64 };
/* The most that the floors may take, and what GMP takes for an integer besides its digits. */
enum { MAX_FLOOR_BYTES = 1 << 28, BYTES_PER_INTEGER = 48 };

/* What the policy does in one configuration. */
typedef struct {
    bool is_settled; /* no other candidate is left, and none can return since values only fall */
    uint32_t choices[];
} decision_t;

typedef struct {
    number_pool_t numbers;
    problem_t *problem;
    const mssp_strategy *proposal;
    exact_mdp_t *teams;        /* of their quotients */
    const exact_mdp_t **exact; /* for each slot */
    explorer_t explorer;       /* its records are decisions */
    uint32_t decided;          /* the configurations before this have a decision and an equation */
    equations_t system;
    candidates_t candidates;
    mpq_ptr probability, value, best;
    mpz_ptr sum, scaled, factor;
} iteration_t;

static decision_t *decision_at(const iteration_t *iteration, uint32_t number) {
    return explorer_record(&iteration->explorer, number);
}

static size_t joint_choice_bytes(const iteration_t *iteration) {
    return iteration->problem->agents * sizeof(uint32_t);
}

static bool is_running(const iteration_t *iteration) {
    return !explorer_failed(&iteration->explorer) && !equations_halted(&iteration->system);
}

/* Makes the pending equation that of the explorer's joint choice, and numbers its outcomes. */
static void write_equation(iteration_t *iteration) {
    explorer_t *explorer = &iteration->explorer;
    iteration->system.pending_count = 0;
    FOR_EACH_OUTCOME (explorer) {
        uint32_t next = is_running(iteration) ? explorer_add_outcome(explorer) : NONE;
        if (next == NONE) {
            return;
        }
        exact_outcome_probability(explorer, iteration->exact, iteration->probability);
        equations_add(&iteration->system, next, iteration->probability);
        budget_spend(iteration->problem->budget, 100 * (size_t)explorer->slots.count);
    }
}

/* Makes the explorer's joint choice, whose equation is pending, the policy's. */
static void adopt_choice(iteration_t *iteration, uint32_t number) {
    memcpy(decision_at(iteration, number)->choices, iteration->explorer.choices,
           joint_choice_bytes(iteration));
    equations_commit(&iteration->system, number, explorer_step_cost(&iteration->explorer));
}

static const optimum_t *own_optimum(const iteration_t *iteration, uint32_t slot) {
    return &iteration->problem->teams[iteration->explorer.slots.team[slot]].optimum;
}

static bool can_arrive_surely(const mdp_t *mdp, const optimum_t *optimum, uint32_t position) {
    if (position_is_state(mdp, position)) {
        return isfinite(optimum->value[position]);
    }
    uint32_t choice = position_choice(mdp, position);
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        if (!isfinite(optimum->value[mdp->successor[e]])) {
            return false;
        }
    }
    return true;
}

static bool can_be_finite(const iteration_t *iteration, const uint32_t *states) {
    const slots_t *slots = &iteration->explorer.slots;
    waits_t waits = waits_start(quorum_at(slots, states));
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        waits_add(&waits, slot, 0,
                  can_arrive_surely(slots->mdp[slot], own_optimum(iteration, slot), states[slot]));
    }
    return isfinite(waits_joint(&waits));
}

/* Takes the row of `proposal`, or the agents' own optima if that is NULL or has none. */
static mssp_status decide(iteration_t *iteration, uint32_t number, const mssp_strategy *proposal,
                          mssp_error *err) {
    explorer_t *explorer = &iteration->explorer;
    bool has_row = false;
    explorer_visit(explorer, number);
    TRY(proposal ? explorer_look_up_row(explorer, proposal, &has_row, err) : MSSP_OK);
    for (uint32_t slot = 0; !has_row && slot < explorer->slots.count; slot++) {
        if (explorer_is_to_choose(explorer, slot)) {
            explorer->choices[slot] = own_optimum(iteration, slot)->choice[explorer->states[slot]];
        }
    }
    if (!has_row) {
        explorer_join_choices(explorer);
    }
    write_equation(iteration);
    adopt_choice(iteration, number);
    return MSSP_OK;
}

/* Extends the policy to every numbered configuration, and finds its values. Where the proposal
 * never arrives although it could, the agents' own optima take over. */
static mssp_status evaluate_policy(iteration_t *iteration, mssp_error *err) {
    for (bool repaired = true; repaired && is_running(iteration);) {
        for (; iteration->decided < explorer_count(&iteration->explorer) && is_running(iteration);
             iteration->decided++) {
            TRY(decide(iteration, iteration->decided, iteration->proposal, err));
        }
        TRY(is_running(iteration) ? equations_solve(&iteration->system, err) : MSSP_OK);
        repaired = false;
        for (uint32_t number = 0; number < iteration->decided && is_running(iteration); number++) {
            if (iteration->system.nodes.at[number].is_infinite) {
                explorer_visit(&iteration->explorer, number);
                bool is_avoidable = can_be_finite(iteration, iteration->explorer.states);
                TRY(is_avoidable ? decide(iteration, number, NULL, err) : MSSP_OK);
                repaired |= is_avoidable;
            }
        }
    }
    budget_progress(iteration->problem->budget)->work = explorer_count(&iteration->explorer);
    return MSSP_OK;
}

typedef enum { NO_BETTER, HAS_UNDECIDED_OUTCOMES, MAY_BE_BETTER } verdict_t;

/* Bounds the current candidate's value from below in integers, which is far cheaper than finding it
 * in rationals. */
static verdict_t screen_candidate(iteration_t *iteration) {
    explorer_t *explorer = &iteration->explorer;
    const integer_floor_t *floors = iteration->candidates.floors;
    verdict_t verdict = MAY_BE_BETTER;
    mpz_set_ui(iteration->sum, 0);
    FOR_EACH_OUTCOME (explorer) {
        if (!can_be_finite(iteration, explorer->outcomes.states) ||
            budget_spend(iteration->problem->budget, 500)) {
            return NO_BETTER;
        }
        uint32_t next = explorer_find_outcome(explorer);
        if (next < iteration->decided) {
            scale_down(iteration->scaled, iteration->system.nodes.at[next].value, floors->bits);
        } else {
            configuration_floor(&iteration->candidates, explorer->outcomes.states,
                                iteration->scaled);
            verdict = HAS_UNDECIDED_OUTCOMES;
        }
        exact_outcome_probability(explorer, iteration->exact, iteration->probability);
        scale_down(iteration->factor, iteration->probability, floors->bits);
        multiply_down(iteration->scaled, iteration->scaled, iteration->factor, floors->bits);
        mpz_add(iteration->sum, iteration->sum, iteration->scaled);
    }
    mpz_addmul_ui(iteration->sum, floors->one, explorer_step_cost(explorer));
    return mpz_cmp(iteration->sum, iteration->candidates.cutoff) >= 0 ? NO_BETTER : verdict;
}

/* Returns whether the configuration took a better joint choice. */
static bool improve_decision(iteration_t *iteration, uint32_t number) {
    explorer_t *explorer = &iteration->explorer;
    bool improved = false, has_other_candidate = false;
    explorer_visit(explorer, number);
    mpq_set(iteration->best, iteration->system.nodes.at[number].value);
    for (bool found = candidates_first(&iteration->candidates, iteration->best);
         found && is_running(iteration); found = candidates_next(&iteration->candidates)) {
        if (memcmp(explorer->choices, decision_at(iteration, number)->choices,
                   joint_choice_bytes(iteration)) == 0) {
            continue;
        }
        has_other_candidate = true;
        verdict_t verdict = screen_candidate(iteration);
        if (verdict != NO_BETTER) {
            write_equation(iteration);
        }
        if (verdict == MAY_BE_BETTER && is_running(iteration) &&
            equations_try(&iteration->system, number, explorer_step_cost(explorer),
                          iteration->value) &&
            mpq_cmp(iteration->value, iteration->best) < 0) {
            mpq_swap(iteration->best, iteration->value);
            adopt_choice(iteration, number);
            improved = true;
        }
    }
    decision_at(iteration, number)->is_settled = !has_other_candidate;
    return improved;
}

/* Whether every edge leads to a later state, which rules out cycles. */
static bool leads_only_forward(const mdp_t *mdp) {
    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t e = mdp->first_edge[mdp->first_choice[s]];
             e < mdp->first_edge[mdp->first_choice[s + 1]]; e++) {
            if (mdp->successor[e] <= s) {
                return false;
            }
        }
    }
    return true;
}

/* Without cycles, as in the paper's hardness gadgets, values may differ only in their last digits,
 * so the floors need them all. A model with cycles has far longer numbers, but differences that
 * show early. */
static mssp_status prepare_candidates(iteration_t *iteration, const evaluation_t *baseline,
                                      mssp_error *err) {
    problem_t *problem = iteration->problem;
    size_t deepest = 0, states = 0;
    bool is_acyclic = true;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        const mdp_t *mdp = &problem->teams[t].mdp;
        deepest = MAX(deepest, mdp->earliest[mdp->states - 1]);
        states += mdp->states;
        is_acyclic = is_acyclic && leads_only_forward(mdp);
    }
    size_t bits = SPARE_BITS;
    size_t length = baseline->slow ? (size_t)SLOW_LENGTH * problem->ticks_per_move
                                   : (size_t)baseline->horizon + SPARE_LENGTH;
    if (is_acyclic) {
        bits = MIN(bits + mpz_sizeinbase(mpq_denref(iteration->system.nodes.at[0].value), 2),
                   MAX_BITS);
        length = problem_is_timed(problem) ? length : deepest + 2;
    }
    size_t step_bytes = 1 + states * (BYTES_PER_INTEGER + bits / 4);
    length = MAX(MIN(length, MIN(MAX_FLOOR_BYTES, problem->budget->memory / 4) / step_bytes), 1);
    integer_floor_t *floors =
        POOL_NEW(&iteration->numbers.memory, integer_floor_t, problem->team_count);
    if (!floors) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t t = 0; t < problem->team_count; t++) {
        floors[t] = integer_floor_build(&iteration->numbers, &iteration->teams[t], bits,
                                        (uint32_t)length, problem->budget);
    }
    iteration->candidates =
        candidates_new(&iteration->numbers, &iteration->explorer, floors, problem->budget);
    return iteration->numbers.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status iterate(iteration_t *iteration, const evaluation_t *baseline, mssp_error *err) {
    explorer_add_start(&iteration->explorer);
    TRY(evaluate_policy(iteration, err));
    TRY(is_running(iteration) ? prepare_candidates(iteration, baseline, err) : MSSP_OK);
    for (bool changed = true; changed && is_running(iteration);) {
        changed = false;
        for (uint32_t number = 0; number < iteration->decided && is_running(iteration); number++) {
            if (!decision_at(iteration, number)->is_settled &&
                !iteration->system.nodes.at[number].is_infinite) {
                changed |= improve_decision(iteration, number);
            }
        }
        changed |= iteration->decided < explorer_count(&iteration->explorer);
        TRY(changed ? evaluate_policy(iteration, err) : MSSP_OK);
    }
    return explorer_failed(&iteration->explorer) || iteration->system.memory.failed
               ? FAIL_MEMORY(err)
               : MSSP_OK;
}

static bool follow_policy(void *context, uint32_t number) {
    iteration_t *iteration = context;
    memcpy(iteration->explorer.choices, decision_at(iteration, number)->choices,
           joint_choice_bytes(iteration));
    return true;
}

/* A single agent needs no table: its policy is a rule, which replaces its own optimum. */
static void adopt_as_own_optimum(iteration_t *iteration) {
    team_t *team = iteration->problem->teams;
    for (uint32_t number = 0; number < iteration->decided; number++) {
        explorer_visit(&iteration->explorer, number);
        if (explorer_is_to_choose(&iteration->explorer, 0)) {
            team->optimum.choice[*iteration->explorer.states] =
                *decision_at(iteration, number)->choices;
        }
    }
    if (team->optimum.rule != team->optimum.choice) {
        quotient_lift_rule(&team->quotient, team->optimum.choice, team->optimum.rule);
    }
}

static mssp_status publish(iteration_t *iteration, answer_t *answer, mssp_error *err) {
    mssp_strategy *strategy = NULL;
    if (iteration->explorer.slots.count == 1) {
        adopt_as_own_optimum(iteration);
        TRY(baseline_profile(iteration->problem, OWN_OPTIMUM, &strategy, err));
    } else {
        row_list_t rows = {0};
        rows_add_reached(&rows, &iteration->explorer, follow_policy, iteration);
        TRY(rows_strategy(&rows, iteration->problem, &strategy, err));
    }
    answer_replace(iteration->problem, answer, strategy, answer->value);
    TRY(answer_set_exact(answer, iteration->system.nodes.at[0].value, err));
    answer_prove_exactly(iteration->problem, answer, MSSP_SCOPE_ALL, BY_EXACT_SEARCH);

    return MSSP_OK;
}

static mssp_status optimise(iteration_t *iteration, answer_t *answer, mssp_error *err) {
    explorer_t *explorer = &iteration->explorer;
    TRY(exact_mdps_of_teams(&iteration->numbers, iteration->problem, &iteration->teams, err));
    for (uint32_t t = 0; t < iteration->problem->team_count; t++) {
        TRY(exact_mdp_of_quotient(&iteration->numbers, &iteration->teams[t],
                                  &iteration->problem->teams[t].quotient, &iteration->teams[t],
                                  err));
    }
    TRY(explorer_open(explorer, slots_on_quotients(&explorer->memory, iteration->problem, NULL), 0,
                      sizeof(decision_t) + joint_choice_bytes(iteration), err));
    iteration->exact = exact_mdps_of_slots(&iteration->numbers.memory, iteration->problem,
                                           &explorer->slots, iteration->teams);
    iteration->probability = new_rationals(&iteration->numbers, 1);
    iteration->value = new_rationals(&iteration->numbers, 1);
    iteration->best = new_rationals(&iteration->numbers, 1);
    iteration->sum = new_integers(&iteration->numbers, 1);
    iteration->scaled = new_integers(&iteration->numbers, 1);
    iteration->factor = new_integers(&iteration->numbers, 1);
    if (iteration->numbers.memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(iterate(iteration, &answer->baseline, err));
    return is_running(iteration) ? publish(iteration, answer, err) : MSSP_OK;
}

mssp_status optimise_exactly(problem_t *problem, answer_t *answer, mssp_error *err) {
    iteration_t iteration = {
        .problem = problem, .proposal = answer->strategy, .system.budget = problem->budget};
    budget_progress(problem->budget)->phase = "exact";
    mssp_status status = optimise(&iteration, answer, err);
    equations_free(&iteration.system);
    explorer_free(&iteration.explorer);
    number_pool_release(&iteration.numbers);
    return status;
}
