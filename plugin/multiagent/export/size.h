/* Tells that a model of all agents is too large, without building any of it.
 *
 * Autonomous agents move independently, so whatever each of them can be doing at one time, they can
 * all be doing together. The product of those counts is a lower bound, and takes one forward pass
 * for each plan. */
#ifndef MSSP_MULTIAGENT_EXPORT_SIZE_H
#define MSSP_MULTIAGENT_EXPORT_SIZE_H

#include "multiagent/problem.h"

typedef struct {
    double states, transitions;
} joint_size_t;

/* At most the size of the chain that `strategy` induces, or if that is NULL of the product. It is 0
 * where the argument fails, as for a table, and is not raised further once it passes `enough`
 * transitions. */
mssp_status least_joint_size(problem_t *problem, const mssp_strategy *strategy, bool is_symmetric,
                             double enough, joint_size_t *out, mssp_error *err);

#endif
