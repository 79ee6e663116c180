/* One model for agents of several kinds. */
#ifndef MSSP_COMBINE_H
#define MSSP_COMBINE_H

#include <mssp/instance.h>

MSSP_BEGIN_API

enum { MSSP_MAX_COMBINED_AGENTS = 1000 };

/* The disjoint union of the models of `parts`, in order, with exact probabilities and all actions.
 * The labels start1, goal1, start2, ... mark the start and the targets of each of their agents. The
 * parts' clocks and questions are not used.
 *
 * Other labels, variables and reward structures are matched by name. A variable has no value in a
 * model that lacks it, and the new variable `model` counts the parts from 1. A reward structure
 * that some model lacks is left out, with a note. */
MSSP_API mssp_status mssp_combine(const mssp_instance *const *parts, size_t count, mssp_model **out,
                                  mssp_error *err);

MSSP_END_API
#endif
