/* Small models, instances and solves in one line each. A failure fails the test. */
#ifndef MSSP_TESTS_FIXTURES_H
#define MSSP_TESTS_FIXTURES_H

#include <math.h>
#include <mssp/builder.h>
#include <mssp/evaluate.h>
#include <mssp/generate.h>
#include <mssp/question.h>
#include <mssp/solve.h>

#include "multiagent/problem.h"
#include "multiagent/search/bound.h"
#include "testing.h"

/* From state 0 to state 5, one choice takes 2 steps and the other 1 or 4 with equal chances. */
#define FORK "0 1:1; 0 2:1/2 5:1/2; 1 5:1; 2 3:1; 3 4:1; 4 5:1; 5 5:1"

/* Choices as "STATE SUCCESSOR:WEIGHT ...", with semicolons between them. */
mssp_status try_model_from(const char *text, mssp_model **out, mssp_error *err);
mssp_model *model_from(const char *text);

/* Both take over the model. */
mssp_instance *instance_from(mssp_model *model, const mssp_agents *groups, size_t count);
mssp_instance *alike_agents(mssp_model *model, uint32_t agents, uint32_t start, uint32_t target);

mssp_instance *city_instance(mssp_city city, uint32_t agents);

/* Has dead ends, self-loops and, for some seeds, agents with different starts and targets. */
mssp_instance *random_instance(uint64_t seed, uint32_t states, uint32_t agents);

/* Settings as "solver=lp seed=3". */
mssp_options *options_from(const char *settings);
mssp_result *solve_with(const mssp_instance *instance, const char *settings);

/* Checks the result's value against evaluation and against a simulation. */
void assert_value_is_the_strategys(const mssp_instance *instance, const mssp_result *result);

/* Checks that an exact result has a fraction if it is finite, and that it is its strategy's. */
void assert_fraction_is_the_strategys(const mssp_instance *instance, const mssp_result *result);

/* Builds a problem with a budget of its own, which the options limit. */
void open_problem(problem_t *problem, const mssp_instance *instance, const mssp_options *options);
void open_problem_in_stages(problem_t *problem, const mssp_instance *instance,
                            const mssp_options *options);

/* Releases its witness. */
double value_of_bound(bound_t bound);

/* Takes over the instance. `number` is NULL for the expected time. */
mssp_instance *ask_of_arrivals(mssp_instance *instance, uint32_t arrivals, mssp_question_kind kind,
                               const char *number);

#endif
