/* Starting the descent from a given profile. */
#ifndef MSSP_AUTOHIT_WARM_H
#define MSSP_AUTOHIT_WARM_H

#include "autohit/fleet.h"
#include "support/random.h"

/* Its rules must have one memory state, or as many as the fleet. */
mssp_status draw_logits_near(fleet *agents, const mssp_strategy *profile, random_source *random,
                             mssp_error *err);

#endif
