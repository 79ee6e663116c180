/* The logits that a descent begins with. */
#ifndef MSSP_SOLVERS_AUTOHIT_INITIAL_H
#define MSSP_SOLVERS_AUTOHIT_INITIAL_H

#include "solvers/autohit/parameters.h"
#include "support/random.h"

/* As in the paper: each logit is normal with variance 1, and a baseline's choice has a higher mean.
 */
void draw_logits(parameters_t *parameters, init_kind_t init, random_source_t *random);

/* Likewise around a given profile, whose rules have one memory state or as many as `parameters`. */
mssp_status draw_logits_near(parameters_t *parameters, const mssp_strategy *profile,
                             random_source_t *random, mssp_error *err);

#endif
