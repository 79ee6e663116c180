#include "solve/exact_value.h"

#include "model/durations.h"
#include "multiagent/value/exact.h"
#include "solve/deadline/question.h"
#include "solve/deadline/value.h"

mssp_status add_exact_value(problem_t *problem, answer_t *answer, mssp_error *err) {
    const mssp_instance *instance = problem->instance;
    mpq_t value;
    mpq_init(value);
    bool finite = false;
    mssp_status status = (asks_chance(instance) ? exact_value_for_chance : exact_value_alone)(
        problem, answer->strategy, value, &finite, err);
    if (status == MSSP_OK && finite && problem->budget.stopped == RUNNING) {
        /* An answer holds the time for a confidence in the reward's unit, but others in ticks. */
        if (asks_chance(instance) && !asks_deadline(instance)) {
            ticks_to_time(instance, value);
        }
        status = answer_set_exact(problem, answer, value, false, err);
    }
    mpq_clear(value);
    return status;
}
