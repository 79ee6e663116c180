/* Solving an instance through its reduction. */
#ifndef MSSP_SOLVE_REDUCTION_SOLVE_H
#define MSSP_SOLVE_REDUCTION_SOLVE_H

#include <mssp/solve.h>

/* mssp_solve() for an instance without avoided states and cap. No value exceeds `ceiling`, which is
 * the cap that was taken out, in the reward's unit, or infinite. */
typedef mssp_status plain_solve_t(const mssp_instance *instance, double ceiling,
                                  const mssp_options *options, mssp_result **out, mssp_error *err);

mssp_status solve_reduced(const mssp_instance *instance, const mssp_options *options,
                          plain_solve_t *solve, mssp_result **out, mssp_error *err);

#endif
