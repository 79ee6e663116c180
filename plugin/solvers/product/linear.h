/* The solver coorhit-lp: the paper's linear program on the whole product. */
#ifndef MSSP_SOLVERS_PRODUCT_LINEAR_H
#define MSSP_SOLVERS_PRODUCT_LINEAR_H

#include "multiagent/search/answer.h"

/* Fails with MSSP_ERR_TOO_LARGE, before any work, if the product may be too large for it. */
mssp_status solve_coorhit_lp(problem_t *problem, answer_t *answer, mssp_error *err);

#endif
