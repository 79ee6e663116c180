#include <string.h>

#include "model/model.h"
#include "solve/parts/part.h"
#include "solvers/autohit/fleet.h"

typedef struct {
    const double *logits;
    uint32_t horizon;
    double *objective, *gradient;
} request_t;

/* Copies the logits in, or the gradient out. Other states cannot matter, and keep a gradient of 0.
 */
static void exchange(fleet_t *agents, const request_t *wanted, bool is_finished) {
    const problem_t *problem = agents->problem;
    const mssp_model *model = mssp_instance_model(problem->instance);
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        const mdp_t *mdp = &team_of(problem, problem->group_of[agent])->mdp;
        for (uint32_t s = 0; s < mdp->states; s++) {
            size_t at = (size_t)agent * model->choices + model->first_choice[mdp->model_state[s]];
            for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++, at++) {
                if (is_finished) {
                    wanted->gradient[at] = fleet_gradient(agents, agent, c);
                } else {
                    fleet_set_logit(agents, agent, c, wanted->logits[at]);
                }
            }
        }
    }
}

static mssp_status differentiate(problem_t *problem, void *context, mssp_error *err) {
    const request_t *wanted = context;
    fleet_t agents;
    mssp_status status = fleet_build(problem, &precise_kernel, 1, wanted->horizon, &agents, err);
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
                    &(request_t){logits, horizon, objective, gradient}, err);
}
