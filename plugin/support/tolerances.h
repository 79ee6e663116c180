/* The thresholds that several parts of the solvers must agree on. A constant that tunes only one
 * file stands at the top of that file. */
#ifndef MSSP_SUPPORT_TOLERANCES_H
#define MSSP_SUPPORT_TOLERANCES_H

#include <stdbool.h>

/* Chances below this count as 0. They cannot show in any result, and arithmetic on the subnormal
 * numbers that they would sink to is a hundred times slower. */
#define VANISHING_CHANCE 1e-250

/* A sum over time is cut off where the rest is below this share of it, which is near the rounding
 * of the sum itself. */
#define NEGLIGIBLE_SHARE 1e-14

/* A lower bound that was computed in doubles is lowered by this share of itself when it is
 * published. That is some hundreds of roundings, and a tenth of the smallest epsilon. */
#define BOUND_MARGIN 1e-13

static inline double round_bound_down(double bound) {
    return bound * (1 - BOUND_MARGIN);
}

/* A double decides a comparison with a given bound only if it clears that by this share of itself.
 */
#define VERDICT_MARGIN 1e-11

/* A solver uses this share of the option epsilon, and keeps the rest for the rounding of the final
 * evaluation. */
#define EPSILON_SHARE 0.98

/* The relative gap that a solver aims for, so that the published bounds meet within `epsilon`. */
static inline double target_gap(double epsilon) {
    return EPSILON_SHARE * epsilon - BOUND_MARGIN;
}

/* Whether a value beats another by more than rounding. A tie should not displace an earlier
 * strategy, which is usually the simpler one. */
static inline bool is_improvement(double value, double before) {
    return value < before * (1 - 1e-13);
}

#endif
