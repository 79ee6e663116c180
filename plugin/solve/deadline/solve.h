/* Solving for a deadline or a confidence. */
#ifndef MSSP_SOLVE_DEADLINE_SOLVE_H
#define MSSP_SOLVE_DEADLINE_SOLVE_H

#include "multiagent/answer.h"

/* The numbers of the answer are chances, or times in the reward's unit. No agent may start on a
 * target. The problem needs problem_free() even after a failure. */
mssp_status solve_for_chance(problem_t *problem, const mssp_instance *instance,
                             const mssp_options *options, answer_t *answer, mssp_error *err);

/* Gives an infinite answer to any question the best chance of ever arriving. */
mssp_status add_chance_of_arriving(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
