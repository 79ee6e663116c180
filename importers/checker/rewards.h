/* Makes the reward structures of a checker's export those of the source. */
#ifndef MSSP_CHECKER_REWARDS_H
#define MSSP_CHECKER_REWARDS_H

#include "checker/job.h"

/* Gives them the source's order and names, and in a DTMC each command's own reward. A structure
 * that cannot be had keeps its number, and gets a fault. The model's hash stays. */
mssp_status rewards_complete(const job *run, mssp_model *model, mssp_error *err);

#endif
