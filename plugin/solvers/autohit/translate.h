/* Between a fleet's parameters and strategies of the model. */
#ifndef MSSP_SOLVERS_AUTOHIT_TRANSLATE_H
#define MSSP_SOLVERS_AUTOHIT_TRANSLATE_H

#include "solvers/autohit/fleet.h"
#include "support/random.h"

enum { FAVOURED_MEAN = 10 };

/* The paper's starts: every logit is normal with variance 1, and mean 10 for a baseline's choice.
 */
void draw_logits(fleet_t *agents, init_kind_t start, random_source_t *random);

/* The softmax profile, or if `rounded` the one that always makes its likeliest move. */
mssp_status fleet_profile(const fleet_t *agents, bool rounded, mssp_strategy **out,
                          mssp_error *err);

#endif
