/* Trades a little of an answer's value for a smaller strategy. The bounds stay as they are. */
#ifndef MSSP_SOLVE_SIMPLIFY_H
#define MSSP_SOLVE_SIMPLIFY_H

#include "solve/result.h"

/* Drops departures that are together worth less than the option epsilon. It costs no `optimal`, no
 * verdict, and no gain over either baseline or the start. */
mssp_status drop_negligible_departures(problem_t *problem, answer_t *answer, mssp_error *err);

/* Carries out the option `simplify`. */
mssp_status simplify_answer(problem_t *problem, answer_t *answer, history_t *history,
                            mssp_error *err);

#endif
