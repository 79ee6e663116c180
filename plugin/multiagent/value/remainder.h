/* The rest of a profile's value, from the product of its agents' chains. */
#ifndef MSSP_MULTIAGENT_VALUE_REMAINDER_H
#define MSSP_MULTIAGENT_VALUE_REMAINDER_H

#include <mssp/evaluate.h>

#include "multiagent/value/cohorts.h"

/* Bounds on the sum of the survival chances from this step on; no departures may be left. They are
 * 0 and infinity if the product has more than `max_edges` transitions, would pass the memory
 * limit, or is stopped by the budget. */
mssp_status profile_remainder(const cohorts_t *cohorts, size_t max_edges, budget_t *budget,
                              mssp_interval *out, mssp_error *err);

#endif
