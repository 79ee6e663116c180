/* Checking a question and giving it its one spelling. */
#ifndef MSSP_MODEL_QUESTION_H
#define MSSP_MODEL_QUESTION_H

#include <mssp/question.h>

#include "support/pool.h"

/* Copies `given` into `owner`, and sets *number to its number as a double. */
mssp_status question_copy(pool_t *owner, const mssp_model *model, const mssp_question *given,
                          mssp_question *out, double *number, mssp_error *err);

static inline bool question_is_plain(const mssp_question *question) {
    return question->kind == MSSP_QUESTION_TIME && question->avoided_count == 0;
}

/* Marks a model that a cap has added a timer to, which does not count against MSSP_MAX_AGENTS. */
#define TIMER_LABEL "__timer"

static inline uint32_t timer_count(const mssp_model *model) {
    uint32_t label = 0;
    return mssp_model_find_label(model, TIMER_LABEL, &label) ? 1 : 0;
}

static inline uint32_t most_agents(const mssp_model *model) {
    return MSSP_MAX_AGENTS + timer_count(model);
}

#endif
