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
    CLOSED_BY(induced_close) induced_chain_t chain = {0};
    CLOSED_BY(equations_free) equations_t system = {.budget = problem->budget};
    *finite = false;
    TRY(induced_open(&chain, problem, teams, strategy, NULL, err));
    TRY(write_equations(&chain, &system, err));
    *finite =
        !equations_halted(&system) && system.nodes.count > 0 && !system.nodes.at[0].is_infinite;
    if (*finite) {
        mpq_set(out, system.nodes.at[0].value);
    }
    return MSSP_OK;
}

mssp_status exact_value_alone(problem_t *problem, const mssp_strategy *strategy, mpq_t out,
                              bool *finite, mssp_error *err) {
    CLOSED_BY(number_pool_release) number_pool_t numbers = {0};
    exact_mdp_t *teams = NULL;
    budget_progress(problem->budget)->phase = "exact";
    TRY(exact_mdps_of_teams(&numbers, problem, &teams, err));
    return exact_value(problem, teams, strategy, out, finite, err);
}
