/* The number of a deadline or a confidence, as the solver needs it. */
#ifndef MSSP_SOLVE_DEADLINE_QUESTION_H
#define MSSP_SOLVE_DEADLINE_QUESTION_H

#include <gmp.h>
#include <mssp/question.h>

static inline bool asks_deadline(const mssp_instance *instance) {
    return mssp_instance_question(instance)->kind == MSSP_QUESTION_DEADLINE;
}

/* Whether the question is a deadline or a confidence, and so is no expected time. */
static inline bool asks_chance(const mssp_instance *instance) {
    return asks_deadline(instance) ||
           mssp_instance_question(instance)->kind == MSSP_QUESTION_CONFIDENCE;
}

/* Fails if it is. `what` is the subject of the message. */
mssp_status refuse_chance(const mssp_instance *instance, const char *what, mssp_error *err);

/* The whole ticks of `instance` that fit in a deadline; infinite for "inf". */
double deadline_ticks(const mssp_question *deadline, const mssp_instance *instance);

/* 1 less the confidence. */
void allowed_miss(const mssp_question *confidence, mpq_t out);

/* The nearest double to the length of these ticks, which may be infinite. */
double time_of_ticks(const mssp_instance *instance, double ticks);

/* Whether rounding to ticks changes the answer to the instance's question. */
bool rounding_matters(const mssp_instance *instance);

#endif
