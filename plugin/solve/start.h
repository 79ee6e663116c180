/* The strategy that a solver is given to start from. */
#ifndef MSSP_SOLVE_START_H
#define MSSP_SOLVE_START_H

#include "multiagent/answer.h"

/* Fails unless there is none, or it is of the kind that the solver searches among. */
mssp_status check_start(const mssp_instance *instance, const mssp_options *options,
                        mssp_error *err);

/* Makes it the answer if it is better. */
mssp_status offer_start(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
