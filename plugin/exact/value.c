#include "exact/value.h"

#include <stdlib.h>

#include "evaluate/induced.h"
#include "exact/equations.h"
#include "support/rational.h"

/* Past this, the rationals themselves have grown out of reach. */
enum { MAX_OUTCOMES = 10000000 };

static mssp_status write_equations(induced_chain *process, equations *system, mssp_error *err) {
    mpq_ptr probability = new_rationals(&process->owner, 1);
    outcome_walk *walk = &process->walk;
    size_t outcomes = 0;
    for (uint32_t node = 0; node < process->nodes.count && !equations_halted(system); node++) {
        TRY(induced_visit(process, node, err));
        for (bool found = outcomes_first(walk); found; found = outcomes_next(walk)) {
            uint32_t next = induced_successor(process);
            if (next == NONE || !probability) {
                return FAIL_MEMORY(err);
            }
            if (++outcomes > MAX_OUTCOMES / (1 + walk->slots / 8)) {
                return FAIL(err, MSSP_ERR_TOO_LARGE,
                            "the strategy's Markov chain has over %zu transitions, too many to "
                            "solve in rationals",
                            outcomes - 1);
            }
            if (budget_spend(system->limits, 100 * (size_t)walk->slots)) {
                return MSSP_OK;
            }
            outcome_probability(walk, process->by_slot, probability);
            equations_add(system, next, probability);
        }
        equations_commit(system, node);
    }
    return equations_solve(system, err);
}

mssp_status exact_value(problem *task, const odds *teams, const mssp_strategy *strategy, mpq_t out,
                        bool *finite, mssp_error *err) {
    induced_chain process;
    equations system = {.limits = &task->limits};
    mssp_status status = induced_open(&process, task, teams, strategy, NULL, err);
    if (status == MSSP_OK) {
        status = write_equations(&process, &system, err);
    }
    *finite = status == MSSP_OK && !equations_halted(&system) && system.nodes.count > 0 &&
              !system.nodes.at[0].is_infinite;
    if (*finite) {
        mpq_set(out, system.nodes.at[0].value);
    }
    equations_free(&system);
    induced_close(&process);
    return status;
}

mssp_status answer_set_exact(problem *task, answer *best, const mpq_t value, bool is_optimal,
                             mssp_error *err) {
    double nearest = rational_nearest(value);
    best->value = (mssp_interval){nearest, nearest};
    best->is_exactly_optimal = is_optimal;
    if (is_optimal) {
        answer_raise_bound(task, best, nearest);
    }
    free(best->exact);
    best->exact = rational_text(value);
    return best->exact ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status exact_value_alone(problem *task, const mssp_strategy *strategy, mpq_t out, bool *finite,
                              mssp_error *err) {
    numbers owner = {0};
    odds *teams = NULL;
    task->limits.progress.phase = "exact";
    mssp_status status = odds_of_teams(&owner, task, &teams, err);
    if (status == MSSP_OK) {
        status = exact_value(task, teams, strategy, out, finite, err);
    }
    numbers_release(&owner);
    return status;
}
