/* What can be asked of an instance with a deadline besides solving it. */
#ifndef MSSP_DEADLINE_H
#define MSSP_DEADLINE_H

#include <mssp/evaluate.h>
#include <mssp/question.h>

MSSP_BEGIN_API

/* The least number of agents of whom one, or the instance's arrivals, arrive by the deadline with
 * chance `confidence`, a decimal or a fraction, or more; 0 if no number suffices. The instance's
 * agents must share a start and targets, and their number does not matter. The answer may pass
 * MSSP_MAX_AGENTS. With rounded durations it suffices for the true ones, but need not be the least.
 * Being stopped by a limit of `options` (which may be NULL) is MSSP_ERR_TOO_LARGE. */
MSSP_API mssp_status mssp_least_agents(const mssp_instance *instance, const char *confidence,
                                       const mssp_options *options, uint64_t *agents,
                                       mssp_error *err);

/* mssp_evaluate(), and bounds on the chance that someone arrives by the deadline, computed without
 * cancellation. They are NAN if the instance asks another question. */
MSSP_API mssp_status mssp_evaluate_chance(const mssp_instance *instance,
                                          const mssp_strategy *strategy,
                                          const mssp_options *options, mssp_interval *value,
                                          mssp_interval *chance, mssp_error *err);

MSSP_END_API
#endif
