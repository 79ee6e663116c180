/* Takes the avoided states and the cap out of an instance, so that no solver has to know of them.
 *
 * Avoided states become absorbing. A cap becomes one more agent, the timer, which comes last and
 * arrives when the cap has passed. States, choices and ticks keep their numbers, and every strategy
 * keeps its value. A deadline or a confidence stays the question. */
#ifndef MSSP_SOLVE_REDUCTION_H
#define MSSP_SOLVE_REDUCTION_H

#include <mssp/options.h>
#include <mssp/strategy.h>

/* What the work speaks of, if the instance's durations are rounded. */
typedef enum { OF_ROUNDED_MODEL, OF_TRUE_MODEL } model_meant_t;

typedef struct {
    const mssp_instance *instance; /* the given one, if that has nothing to take out */
    mssp_strategy *strategy;       /* the given one on that instance, or NULL */
    const mssp_instance *given;
    mssp_instance *owned;
} reduction_t;

/* `strategy` may be NULL, and is checked to fit. Call reduction_close() even after a failure.
 *
 * Under a cap, a table whose rows have no times becomes one agent on the chain that it induces,
 * which is built within the limits of `options`. Such a reduction can only be valued. */
mssp_status reduction_open(reduction_t *reduction, const mssp_instance *instance,
                           const mssp_strategy *strategy, model_meant_t meant,
                           const mssp_options *options, mssp_error *err);
void reduction_close(reduction_t *reduction);

/* A new reference to the strategy of the given instance that `reduced` stands for. */
mssp_status reduction_restore(const reduction_t *reduction, const mssp_strategy *reduced,
                              mssp_strategy **out, mssp_error *err);

/* The instance's cap, or infinity. No value exceeds it, but the timer's duration is rounded like
 * any other, so an upper bound from the reduced instance may. */
double value_ceiling(const mssp_instance *instance);

/* A profile is valued with the true durations, and a table with the rounded ones. */
static inline model_meant_t model_meant_by(const mssp_strategy *strategy) {
    return mssp_strategy_table(strategy) ? OF_ROUNDED_MODEL : OF_TRUE_MODEL;
}

#endif
