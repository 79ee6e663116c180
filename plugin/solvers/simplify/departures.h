/* Changes that leave a profile with fewer departures. A range is a run of departures with one state
 * and one choice, at consecutive ticks. */
#ifndef MSSP_SOLVERS_SIMPLIFY_DEPARTURES_H
#define MSSP_SOLVERS_SIMPLIFY_DEPARTURES_H

#include "solvers/simplify/simplify.h"

/* Puts one of the choices that a plan makes in a state into its rule, and drops the others. */
mssp_status keep_one_choice_per_state(simplifier_t *simplifier, mssp_error *err);

/* Puts the choice of a state's last departure into the rule. Where the agent followed the old rule
 * before that, it now departs. */
mssp_status keep_last_departures_for_ever(simplifier_t *simplifier, mssp_error *err);

mssp_status drop_departure_ranges(simplifier_t *simplifier, mssp_error *err);

/* Takes ticks off the ends of ranges, perhaps all. */
mssp_status shorten_departure_ranges(simplifier_t *simplifier, mssp_error *err);

#endif
