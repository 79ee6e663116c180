/* The stage that searches and bounds: it runs a method on a problem, in whole ticks. */
#ifndef MSSP_SOLVE_SEARCH_H
#define MSSP_SOLVE_SEARCH_H

#include "multiagent/search/answer.h"
#include "objective/services.h"

/* The method that serves the instance's question in place of the options' solver, or else that. */
service_t choose_method(const mssp_instance *instance, const mssp_options *options);

/* Fails unless there is no strategy to start from, or it is of a kind that the method takes. */
mssp_status check_start(service_t method, const mssp_instance *instance,
                        const mssp_options *options, mssp_error *err);

/* Fills an empty answer: with the baseline and the floor first, then by the method, and last in
 * rationals if the options ask for that. */
mssp_status run_method(problem_t *problem, service_t method, answer_t *answer, mssp_error *err);

#endif
