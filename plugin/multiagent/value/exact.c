/* Writes one equation for each configuration of the chain that the strategy induces, and solves
 * them in rationals. */
#include "multiagent/value/exact.h"

#include <stdlib.h>

#include "multiagent/product/induced.h"
#include "numeric/exact_chain.h"
#include "support/rational.h"

/* Past this, the rationals themselves have grown out of reach. */
enum { MAX_OUTCOMES = 10000000 };

static mssp_status write_equations(induced_chain_t *chain, equations_t *system, mssp_error *err) {
    explorer_t *explorer = &chain->explorer;
    mpq_ptr probability = new_rationals(&chain->numbers, 1);
    size_t transitions = 0;
    for (uint32_t node = 0; node < explorer_count(explorer) && !equations_halted(system); node++) {
        TRY(induced_visit(chain, node, err));
        FOR_EACH_OUTCOME (explorer) {
            uint32_t next = explorer_add_outcome(explorer);
            if (next == NONE || !probability) {
                return FAIL_MEMORY(err);
            }
            if (++transitions > MAX_OUTCOMES / (1 + explorer->slots.count / 8)) {
                return FAIL(err, MSSP_ERR_TOO_LARGE,
                            "the strategy's Markov chain has over %zu transitions, too many to "
                            "solve in rationals",
                            transitions - 1);
            }
            if (budget_spend(system->budget, 100 * (size_t)explorer->slots.count)) {
                return MSSP_OK;
            }
            exact_outcome_probability(explorer, chain->exact, probability);
            equations_add(system, next, probability);
        }
        equations_commit(system, node, explorer_step_cost(explorer));
    }
    return equations_solve(system, err);
}

mssp_status exact_value(problem_t *problem, const exact_mdp_t *teams, const mssp_strategy *strategy,
                        mpq_t out, bool *finite, mssp_error *err) {
    induced_chain_t chain;
    equations_t system = {.budget = &problem->budget};
    mssp_status status = induced_open(&chain, problem, teams, strategy, NULL, err);
    if (status == MSSP_OK) {
        status = write_equations(&chain, &system, err);
    }
    *finite = status == MSSP_OK && !equations_halted(&system) && system.nodes.count > 0 &&
              !system.nodes.at[0].is_infinite;
    if (*finite) {
        mpq_set(out, system.nodes.at[0].value);
    }
    equations_free(&system);
    induced_close(&chain);
    return status;
}

mssp_status answer_set_exact(problem_t *problem, answer_t *answer, const mpq_t value,
                             bool is_optimal, mssp_error *err) {
    double nearest = rational_nearest(value);
    answer->value = (mssp_interval){nearest, nearest};
    answer->is_exactly_optimal = is_optimal;
    if (is_optimal) {
        answer_raise_bound(problem, answer, nearest);
    }
    free(answer->exact);
    answer->exact = rational_text(value);
    return answer->exact ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status exact_value_alone(problem_t *problem, const mssp_strategy *strategy, mpq_t out,
                              bool *finite, mssp_error *err) {
    number_pool_t numbers = {0};
    exact_mdp_t *teams = NULL;
    problem->budget.progress.phase = "exact";
    mssp_status status = exact_mdps_of_teams(&numbers, problem, &teams, err);
    if (status == MSSP_OK) {
        status = exact_value(problem, teams, strategy, out, finite, err);
    }
    number_pool_release(&numbers);
    return status;
}
