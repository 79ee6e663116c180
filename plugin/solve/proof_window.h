/* The times that a proof looks at. After its horizon it counts only the floor. */
#ifndef MSSP_SOLVE_PROOF_WINDOW_H
#define MSSP_SOLVE_PROOF_WINDOW_H

#include "multiagent/search/answer.h"

typedef struct {
    bool is_long;                 /* whether it has the work to converge */
    const corridors_t *corridors; /* that it keeps to, or NULL */
} proof_kind_t;

/* The window that a proof of the answer's profile begins with. */
mssp_status first_proof_window(problem_t *problem, const answer_t *answer, proof_kind_t kind,
                               window_t *out, mssp_error *err);

#endif
