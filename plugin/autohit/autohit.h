/* The paper's AutoHit: gradient descent on profiles without a clock. */
#ifndef MSSP_AUTOHIT_AUTOHIT_H
#define MSSP_AUTOHIT_AUTOHIT_H

#include "solve/answer.h"

mssp_status solve_autohit(problem *task, answer *best, mssp_error *err);

/* The horizon that the option 0 stands for. */
uint32_t default_horizon(const problem *task, const appraisal *baseline);

#endif
