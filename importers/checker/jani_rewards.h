/* A JANI property may accumulate any expression, on steps or on leaving states, while Storm exports
 * one structure for each variable. The structures of those expressions are computed here. */
#ifndef MSSP_CHECKER_JANI_REWARDS_H
#define MSSP_CHECKER_JANI_REWARDS_H

#include "checker/job.h"

/* Appends them under the names that the translated properties use. The model must have its
 * definitions, and its averages marked. */
mssp_status jani_derive_rewards(const job *run, mssp_model *model, mssp_error *err);

#endif
