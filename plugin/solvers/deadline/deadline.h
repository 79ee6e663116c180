/* The method for a deadline or a confidence. Each agent does its best alone, and docs/proofs.md
 * shows that no coordination does better. */
#ifndef MSSP_SOLVERS_DEADLINE_DEADLINE_H
#define MSSP_SOLVERS_DEADLINE_DEADLINE_H

#include "multiagent/search/answer.h"

/* Fills an empty answer: with the baseline first, then with the optimum. */
mssp_status solve_deadline(problem_t *problem, answer_t *answer, mssp_error *err);

/* Gives an infinite answer to any question the best chance that the run ever ends. */
mssp_status add_chance_of_arriving(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
