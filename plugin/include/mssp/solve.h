/* Finding a strategy. */
#ifndef MSSP_SOLVE_H
#define MSSP_SOLVE_H

#include <mssp/instance.h>
#include <mssp/options.h>
#include <mssp/strategy.h>

MSSP_BEGIN_API

typedef enum {
    MSSP_OPTIMAL,  /* value and lower bound meet: within epsilon, or exactly under `exact` */
    MSSP_FEASIBLE, /* the solver finished and a gap remains */
    MSSP_LIMIT,    /* stopped early; the bounds still hold */
    MSSP_INFINITE  /* no strategy has a finite value */
} mssp_outcome;

/* "optimal", "feasible", "limit" or "infinite". */
MSSP_API const char *mssp_outcome_name(mssp_outcome outcome);

/* The strategies that a lower bound speaks of. Each kind includes the later ones. */
typedef enum {
    MSSP_SCOPE_ALL,        /* coordinated ones too */
    MSSP_SCOPE_AUTONOMOUS, /* profiles, in which each agent sees only its own states and the clock
                            */
    MSSP_SCOPE_MEMORYLESS  /* profiles of deterministic rules without a clock or memory */
} mssp_scope;

/* "all", "autonomous" or "memoryless". */
MSSP_API const char *mssp_scope_name(mssp_scope scope);

/* Allocated by the library, which may add fields at the end. */
typedef struct {
    mssp_outcome outcome;
    /* The strategy's value for the question, such as its expected time in steps or in the reward's
     * unit, lies in [value_lower, value]. The two agree to rounding unless evaluation was cut
     * short. A baseline's may be infinite. */
    double value, value_lower;
    double lower_bound;       /* no strategy within `scope` does better */
    double coordinated_bound; /* no strategy of any kind does better */
    double baseline;          /* the value if each agent follows its own optimum */
    double seconds;
    double work;             /* steps, replies or configurations, depending on the solver */
    char *exact;             /* the value as "n/d" or "n" if `exact` was set and finished */
    char *note;              /* why the value is infinite or the solver stopped, or NULL */
    mssp_strategy *strategy; /* never NULL */
    /* How much of value - lower_bound is due to rounding the durations to ticks; usually 0. */
    double rounding;
    /* For a deadline, the chance that someone arrives by it, computed without cancellation, and the
     * same for the baseline. If the outcome is MSSP_INFINITE, `chance` is the best chance of ever
     * arriving. Otherwise both are NAN. */
    double chance, baseline_chance;
    /* What found the answer: the name of a solver, which need not be the one that was asked for, or
     * "deadline". The text is static. */
    const char *method;
    mssp_scope scope;
    /* For a cvar A, the least time that the strategy passes with a chance of at most A. With
     * rounded durations it is at least that, and it is infinite if it is unknown. Otherwise NAN. */
    double value_at_risk;
} mssp_result;

/* NULL `options` means the defaults. An infinite value or a spent limit is still MSSP_OK. Threads
 * may share `instance` and `options`. */
MSSP_API mssp_status mssp_solve(const mssp_instance *instance, const mssp_options *options,
                                mssp_result **out, mssp_error *err);
MSSP_API void mssp_result_free(mssp_result *result);

MSSP_END_API
#endif
