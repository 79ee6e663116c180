/* Makes a profile's clock part of the model.
 *
 * Under rounded durations an agent counts rounded ticks, while the time that passes is the true
 * one. With the count in the state, the profile has no departures any more, and so it can be valued
 * with any other tick. */
#ifndef MSSP_MULTIAGENT_VALUE_UNFOLD_H
#define MSSP_MULTIAGENT_VALUE_UNFOLD_H

#include <mssp/strategy.h>

typedef struct {
    mssp_instance *instance; /* without a clock; its model has the reward as its only one */
    mssp_strategy *profile;
} unfolded_t;

/* `out` needs unfolded_free() even after a failure. */
mssp_status unfold_clock(const mssp_instance *instance, const mssp_strategy *profile,
                         size_t memory_limit, unfolded_t *out, mssp_error *err);
void unfolded_free(unfolded_t *unfolded);

#endif
