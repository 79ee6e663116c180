#include <string.h>

#include "autohit/fleet.h"
#include "model/model.h"
#include "parts/part.h"

typedef struct {
    const double *logits;
    uint32_t horizon;
    double *objective, *gradient;
} request;

/* Copies the logits in, or the gradient out. Other states cannot matter, and keep a gradient of 0.
 */
static void exchange(fleet *agents, const request *wanted, bool is_finished) {
    const problem *task = agents->task;
    const mssp_model *model = mssp_instance_model(task->instance);
    for (uint32_t agent = 0; agent < task->agents; agent++) {
        const arena *field = &team_of(task, task->squad_of[agent])->field;
        for (uint32_t s = 0; s < field->states; s++) {
            size_t at = (size_t)agent * model->choices + model->first_choice[field->original[s]];
            for (uint32_t c = field->first_choice[s]; c < field->first_choice[s + 1]; c++, at++) {
                if (is_finished) {
                    wanted->gradient[at] = fleet_gradient(agents, agent, c);
                } else {
                    fleet_set_logit(agents, agent, c, wanted->logits[at]);
                }
            }
        }
    }
}

static mssp_status differentiate(problem *task, void *context, mssp_error *err) {
    const request *wanted = context;
    fleet agents;
    mssp_status status = fleet_build(task, &precise_kernel, 1, wanted->horizon, &agents, err);
    if (status == MSSP_OK) {
        exchange(&agents, wanted, false);
        *wanted->objective = fleet_forward(&agents, wanted->horizon);
        fleet_backward(&agents, wanted->horizon, NULL);
        exchange(&agents, wanted, true);
    }
    pool_release(&agents.memory);
    return status;
}

mssp_status mssp_gradient(const mssp_instance *instance, const double *logits, uint32_t horizon,
                          const mssp_options *options, double *objective, double *gradient,
                          mssp_error *err) {
    enum { LONGEST_HORIZON = 10000000 };
    size_t count = (size_t)mssp_instance_agents(instance) * mssp_instance_model(instance)->choices;
    if (horizon < 1 || horizon > LONGEST_HORIZON) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the horizon must be from 1 to %d", LONGEST_HORIZON);
    }
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(logits[i]) <= 1e30)) {
            return FAIL(err, MSSP_ERR_ARGUMENT, "a logit must be a number from -1e30 to 1e30");
        }
    }
    *objective = 0;
    memset(gradient, 0, count * sizeof *gradient);
    return run_part(instance, options, differentiate,
                    &(request){logits, horizon, objective, gradient}, err);
}
