/* Turns agents who follow a strategy into one agent who has nothing to choose. */
#ifndef MSSP_TRANSFORM_CHAIN_H
#define MSSP_TRANSFORM_CHAIN_H

#include "model/options.h"
#include "transform/subject.h"

/* One agent of a profile on its own, with the avoided states but for the expected time. */
mssp_status single_out(subject_t *subject, uint32_t agent, mssp_error *err);

/* One agent on the Markov chain that the strategy induces, who arrives when the run is over. The
 * question stays, and must have no avoided states. A stop of the budget is MSSP_ERR_TOO_LARGE. */
mssp_status put_on_chain(subject_t *subject, const mssp_options *options, budget_t *budget,
                         mssp_error *err);

#endif
