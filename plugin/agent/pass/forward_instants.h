/* The part of the forward pass that follows instant moves within one tick. */
#ifndef MSSP_AGENT_PASS_FORWARD_INSTANTS_H
#define MSSP_AGENT_PASS_FORWARD_INSTANTS_H

#include "agent/pass/forward.h"

/* Moves the mass of pass->now on until all of it has arrived, begun a move that takes time, or
 * been set aside. */
void forward_instant_moves(forward_t *pass, forward_scratch_t *scratch, const policy_t *policy);

#endif
