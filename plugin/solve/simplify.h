/* Trades a little of an answer's value for a smaller strategy. The bounds stay as they are. */
#ifndef MSSP_SOLVE_SIMPLIFY_H
#define MSSP_SOLVE_SIMPLIFY_H

#include "multiagent/answer.h"

/* Drops departures that are together worth less than the option epsilon. It costs no `optimal`, no
 * verdict, and no gain over either baseline or the start. */
mssp_status drop_negligible_departures(problem_t *problem, answer_t *answer, mssp_error *err);

/* The options for the solver that comes before simplify_answer(), which leave it some time. */
mssp_options options_before_simplifying(const mssp_options *options);

/* Carries out the option `simplify`. `options` are the user's. */
mssp_status simplify_answer(problem_t *problem, const mssp_options *options, answer_t *answer,
                            mssp_error *err);

#endif
