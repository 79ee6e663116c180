/* Every question by its definition, from the agents' own curves. No code is shared with the
 * solvers. */
#ifndef MSSP_TESTS_CURVE_ORACLE_H
#define MSSP_TESTS_CURVE_ORACLE_H

#include <mssp/question.h>
#include <stddef.h>

/* The value in steps, if agent i has not arrived by step t with chance curves[i][t], and nobody
 * arrives after the last of `length` steps. It goes through every set of agents. */
double value_by_definition(const mssp_instance *instance, const double *const *curves,
                           size_t length);

/* A model in which every move leads to a later state, so that its plans can all be tried. The last
 * state is the target, and with `has_dead_end` the one before it is a dead end. */
mssp_instance *forward_instance(uint32_t seed, uint32_t agents, bool has_dead_end);

/* The autonomous optimum of such an instance. */
double best_of_all_plans(const mssp_instance *instance);

#endif
