#include "solvers/simplify/simplify.h"

#include "solvers/simplify/departures.h"
#include "solvers/simplify/plans.h"
#include "solvers/simplify/rows.h"

/* The loss is granted in stages, so that one dear change cannot use up what would have paid for
 * many cheap ones. */
static const double SHARES[] = {1e-4, 0.01, 0.1, 0.4, 1};

/* Those that remove most at once come first. */
static mssp_status (*const PROFILE_STEPS[])(simplifier_t *, mssp_error *) = {
    make_rules_deterministic,      merge_plans,           keep_one_choice_per_state,
    keep_last_departures_for_ever, drop_departure_ranges, shorten_departure_ranges};

enum {
    SHARE_COUNT = sizeof SHARES / sizeof *SHARES,
    STEP_COUNT = sizeof PROFILE_STEPS / sizeof *PROFILE_STEPS,
    LEAST_TRIALS_OF_STEP = 8
};

mssp_status drop_unlikely_departures(simplifier_t *simplifier, mssp_error *err) {
    simplifier->share = 1;
    return shorten_departure_ranges(simplifier, err);
}

/* With few trials the first stages are left out. */
static size_t first_stage(size_t trials) {
    size_t affordable = trials / ((size_t)STEP_COUNT * LEAST_TRIALS_OF_STEP);
    return SHARE_COUNT - MIN(MAX(affordable, 1), SHARE_COUNT);
}

mssp_status simplify_strategy(simplifier_t *simplifier, mssp_error *err) {
    if (mssp_strategy_table(simplifier->strategy)) {
        simplifier->share = 1;
        return drop_unlikely_rows(simplifier, err);
    }
    size_t end = (size_t)SHARE_COUNT * STEP_COUNT;
    for (size_t i = first_stage(simplifier->trials) * STEP_COUNT; i < end; i++) {
        /* A step gets an even part of the trials, and hands on those that it did not need. */
        size_t later = simplifier->trials - simplifier->trials / (end - i);
        simplifier->trials -= later;
        simplifier->share = SHARES[i / STEP_COUNT];
        if (simplifier->trials > 0 && !budget_poll(simplifier->problem->budget)) {
            TRY(PROFILE_STEPS[i % STEP_COUNT](simplifier, err));
        }
        simplifier->trials += later;
    }
    return MSSP_OK;
}
