/* Choices that no team ever needs, whatever the other agents do. */
#ifndef MSSP_COORHIT_DOMINANCE_H
#define MSSP_COORHIT_DOMINANCE_H

#include "solve/problem.h"

/* Clears `useful` for choices that another useful one of the same state is at least as good as.
 * Does nothing on a large arena, or if the budget stops it. */
mssp_status drop_dominated_choices(const team *side, budget *limits, bool *useful, mssp_error *err);

#endif
