/* A profile from elsewhere, as others to reply to. */
#ifndef MSSP_RESPONSE_GIVEN_H
#define MSSP_RESPONSE_GIVEN_H

#include "response/lineup.h"
#include "response/replier.h"

/* All agents of `profile` but `left_out`, which may be NONE. Their plans are only curves, so such a
 * lineup gives weights and cannot be made into a profile again. */
mssp_status given_lineup(replier *desk, const mssp_strategy *profile, uint32_t left_out,
                         lineup *out, mssp_error *err);

#endif
