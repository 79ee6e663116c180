/* For every state, the sum over time of the joint curve of several like agents who start there.
 *
 * The terms after any time are bounded in two ways. An agent of the baseline who is still under way
 * expects to need no longer than from the worst state, and the floor's terms are below the
 * baseline's. And the decay of either pass gives two geometric series. */
#ifndef MSSP_SOLVE_VALUES_SUMS_H
#define MSSP_SOLVE_VALUES_SUMS_H

#include "agent/pass/backward.h"
#include "multiagent/problem.h"

/* Passes keep a few numbers for each tick. */
enum { MAX_VALUES_HORIZON = 1 << 22 };

/* A backward pass from every state of the team's quotient. Failure shows in the problem's memory.
 */
backward_t *pass_everywhere(problem_t *problem, uint32_t horizon);

/* The joint curve of the problem's agents, if each has not arrived with this chance. */
double joint_of_like_agents(const problem_t *problem, double survival);

/* Adds to each state's sum the terms of the latest segment that come before the time `end`. A term
 * counts in part if `end` falls within its tick. */
void add_terms(const problem_t *problem, const backward_t *pass, double end, double *sums);

/* Brackets the whole sums, in ticks, for the baseline and the floor. Both have room for each state
 * of the MDP, and mean nothing where arrival cannot be made sure, or after a stop or a failure. */
void sum_for_ever(problem_t *problem, mssp_interval *baseline, mssp_interval *floor);

#endif
