/* The longest duration that agents cannot well do without. A tick must be able to count that one,
 * but not a penalty that only keeps them off some road. */
#ifndef MSSP_MODEL_NEEDED_LENGTH_H
#define MSSP_MODEL_NEEDED_LENGTH_H

#include "model/tick.h"

/* The longest that any agent can meet on a plan that keeps to shortest paths, where a choice is as
 * long as its mean. No bound relies on this. */
mssp_status find_needed_length(const mssp_instance *instance, branch_lengths_t lengths, double *out,
                               mssp_error *err);

#endif
