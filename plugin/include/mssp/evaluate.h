/* Valuing a given strategy. One made for another model or number of agents is MSSP_ERR_INPUT. */
#ifndef MSSP_EVALUATE_H
#define MSSP_EVALUATE_H

#include <mssp/instance.h>
#include <mssp/options.h>
#include <mssp/strategy.h>

MSSP_BEGIN_API

typedef struct {
    double lower, upper;
} mssp_interval;

/* Bounds on the expected time to the first arrival; both are infinite if the value is. They agree
 * to rounding, unless the model mixes slowly and its product is too large to solve, or `options`
 * (which may be NULL) set a limit or a monitor that stops the work. */
MSSP_API mssp_status mssp_evaluate(const mssp_instance *instance, const mssp_strategy *strategy,
                                   const mssp_options *options, mssp_interval *out,
                                   mssp_error *err);

/* The same value in rationals: "n/d" or "n", to be released with free(), or NULL if it is infinite.
 * `rounded`, unless NULL, receives the nearest double. It solves the Markov chain of all agents
 * together. If that is too large, or a limit or the monitor stops it, that is MSSP_ERR_TOO_LARGE.
 */
MSSP_API mssp_status mssp_evaluate_exact(const mssp_instance *instance,
                                         const mssp_strategy *strategy, const mssp_options *options,
                                         char **out, double *rounded, mssp_error *err);

/* mssp_evaluate(), and the value at risk as in mssp_result. */
MSSP_API mssp_status mssp_evaluate_risk(const mssp_instance *instance,
                                        const mssp_strategy *strategy, const mssp_options *options,
                                        mssp_interval *value, double *value_at_risk,
                                        mssp_error *err);

typedef struct {
    uint64_t runs;
    uint64_t max_steps; /* a run that lasts this many ticks is cut off and counts as this long */
    uint64_t seed;
} mssp_simulation;

typedef struct {
    double mean, standard_error;
    uint64_t cut_off; /* the runs in which nobody arrived */
} mssp_sample;

/* Estimates the same value by sampling runs on the model itself. With a reward, the sample is in
 * its unit. Moves last their true durations, but under a table their rounded ones. A run in
 * which a table makes 100,000 instant moves in a row is cut off. */
MSSP_API mssp_status mssp_simulate(const mssp_instance *instance, const mssp_strategy *strategy,
                                   const mssp_simulation *simulation, mssp_sample *out,
                                   mssp_error *err);

/* The same within the limits of `options`, which may be NULL. If they or the monitor stop it, the
 * sample is that of the runs that had ended. *runs gets their number. */
MSSP_API mssp_status mssp_simulate_within(const mssp_instance *instance,
                                          const mssp_strategy *strategy,
                                          const mssp_simulation *simulation,
                                          const mssp_options *options, mssp_sample *out,
                                          uint64_t *runs, mssp_error *err);

MSSP_END_API
#endif
