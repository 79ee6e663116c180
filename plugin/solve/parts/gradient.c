/* AutoHit's objective and its gradient, for callers who bring their own optimiser. */
#include <mssp/parts.h>
#include <string.h>

#include "model/model.h"
#include "solve/job.h"
#include "solvers/autohit/parameters.h"

typedef struct {
    const double *logits;
    uint32_t horizon;
    double *objective, *gradient;
    const mssp_instance *given; /* whose agents and choices the arrays are for */
} request_t;

/* Copies the logits into the parameters, or the gradient out of them. States outside an agent's MDP
 * cannot matter, and keep a gradient of 0. States that are under way have no logits. */
static void copy(parameters_t *parameters, const request_t *request, bool is_gradient) {
    const problem_t *problem = parameters->problem;
    const mssp_model *model = mssp_instance_model(request->given);
    for (uint32_t agent = 0; agent < mssp_instance_agents(request->given); agent++) {
        const mdp_t *mdp = &team_of_agent(problem, agent)->mdp;
        for (uint32_t s = 0; s < mdp->states; s++) {
            if (mdp_is_under_way(mdp, s)) {
                continue;
            }
            size_t at = (size_t)agent * model->choices + model->first_choice[mdp->model_state[s]];
            for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++, at++) {
                if (is_gradient) {
                    request->gradient[at] = mssp_instance_tick(problem->instance) *
                                            parameters_gradient(parameters, agent, c);
                } else {
                    parameters_set_logit(parameters, agent, c, request->logits[at]);
                }
            }
        }
    }
}

static mssp_status differentiate(problem_t *problem, const request_t *request, mssp_error *err) {
    parameters_t parameters = {0};
    RELEASE_ON_RETURN(parameters.memory);
    TRY(parameters_build(problem, &precise_kernel, 1, request->horizon, &parameters, err));
    copy(&parameters, request, false);
    double ticks = parameters_forward(&parameters, request->horizon);
    if (parameters_are_cut_short(&parameters)) {
        return FAIL(
            err, MSSP_ERR_TOO_LARGE,
            "with these logits an agent leaves a cycle of instant moves too rarely to be followed");
    }
    *request->objective = mssp_instance_tick(parameters.problem->instance) * ticks;
    parameters_backward(&parameters, request->horizon, NULL);
    copy(&parameters, request, true);
    return MSSP_OK;
}

mssp_status mssp_gradient(const mssp_instance *instance, const double *logits, uint32_t horizon,
                          const mssp_options *options, double *objective, double *gradient,
                          mssp_error *err) {
    enum { LONGEST_HORIZON = 10000000 }; /* the passes keep several vectors for each step */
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
    job_t job;
    mssp_status status = job_open(&job, SERVICE_GRADIENT, instance, NULL, options, err);
    if (status == MSSP_OK && job_has_work(&job)) {
        status = differentiate(&job.problem,
                               &(request_t){logits, horizon, objective, gradient, instance}, err);
    }
    return job_close(&job, status, err);
}
