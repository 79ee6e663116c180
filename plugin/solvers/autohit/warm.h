/* Starting the descent from a given profile. */
#ifndef MSSP_SOLVERS_AUTOHIT_WARM_H
#define MSSP_SOLVERS_AUTOHIT_WARM_H

#include "solvers/autohit/fleet.h"
#include "support/random.h"

/* Its rules must have one memory state, or as many as the fleet. */
mssp_status draw_logits_near(fleet_t *agents, const mssp_strategy *profile, random_source_t *random,
                             mssp_error *err);

#endif
