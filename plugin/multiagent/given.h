/* A profile from elsewhere, as others to reply to. */
#ifndef MSSP_MULTIAGENT_GIVEN_H
#define MSSP_MULTIAGENT_GIVEN_H

#include "multiagent/lineup.h"
#include "multiagent/replier.h"

/* All agents of `profile` but `left_out`, which may be NONE. Their plans are only curves, so such a
 * lineup gives weights and cannot be made into a profile again. */
mssp_status given_lineup(replier_t *desk, const mssp_strategy *profile, uint32_t left_out,
                         lineup_t *out, mssp_error *err);

#endif
