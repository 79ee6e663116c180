/* Changes to whole plans of a profile. */
#ifndef MSSP_SOLVERS_SIMPLIFY_PLANS_H
#define MSSP_SOLVERS_SIMPLIFY_PLANS_H

#include "solvers/simplify/simplify.h"

/* Has a randomised rule always take its likeliest choice. */
mssp_status make_rules_deterministic(simplifier_t *simplifier, mssp_error *err);

/* Has the agents of one plan follow another plan of their team, which is no larger. */
mssp_status merge_plans(simplifier_t *simplifier, mssp_error *err);

#endif
