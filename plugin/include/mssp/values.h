/* What is known of every state as the start. */
#ifndef MSSP_VALUES_H
#define MSSP_VALUES_H

#include <mssp/instance.h>
#include <mssp/options.h>

MSSP_BEGIN_API

/* Each is a `value` of the instance's question. The best that the agents can do from the state,
 * with or without coordination, lies between the floor and the baseline. */
typedef struct {
    double optimum;  /* of one agent */
    double baseline; /* of all agents, if each takes the route that is fastest on average */
    double floor;
} mssp_start_values;

/* Fills values[state] for each state of the model, as if all agents started there. They must share
 * their targets, and their own starts do not matter. The question may be the time, a cap or a
 * finite deadline. Durations that are no multiples of the tick are rounded up for the baseline and
 * down for the floor, so that both hold for the true ones. The optimum is exact for the time, and
 * otherwise rounded up too.
 *
 * An expected time is an infinite sum. The baseline errs upwards and the floor downwards, by at
 * most the share *error, which is about 1e-12 unless the model mixes slowly. `options` may be
 * NULL. If its limits or its monitor stop the work, that is MSSP_ERR_TOO_LARGE. */
MSSP_API mssp_status mssp_values(const mssp_instance *instance, const mssp_options *options,
                                 mssp_start_values *values, double *error, mssp_error *err);

/* The same for `optimum` alone, which is quicker. The other two are set to 0. */
MSSP_API mssp_status mssp_optimum_values(const mssp_instance *instance, const mssp_options *options,
                                         mssp_start_values *values, mssp_error *err);

MSSP_END_API
#endif
