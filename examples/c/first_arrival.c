/* Usage: first_arrival MODEL AGENTS
 * Sends that many agents from the label "init" to the label "goal". */
#include <mssp/mssp.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    mssp_model *model;
    mssp_state_set starts, targets;
    mssp_instance *instance;
    mssp_result *result;
} work;

static bool solve(work *job, const char *path, uint32_t agents, mssp_error *err) {
    if (mssp_model_read(path, NULL, &job->model, err) != MSSP_OK ||
        mssp_model_select(job->model, "init", &job->starts, err) != MSSP_OK ||
        mssp_model_select(job->model, "goal", &job->targets, err) != MSSP_OK) {
        return false;
    }
    if (job->starts.count != 1) {
        snprintf(err->message, sizeof err->message, "the model needs one initial state");
        return false;
    }
    mssp_agents group = {agents, job->starts.states[0], job->targets.states, job->targets.count};
    return mssp_instance_new(job->model, &group, 1, &job->instance, err) == MSSP_OK &&
           mssp_solve(job->instance, NULL, &job->result, err) == MSSP_OK;
}

int main(int argc, char **argv) {
    work job = {0};
    mssp_error err = {"usage: first_arrival MODEL AGENTS"};
    bool solved = argc == 3 && solve(&job, argv[1], (uint32_t)strtoul(argv[2], NULL, 10), &err);
    if (solved) {
        printf("%s: %.5f steps, and no profile beats %.5f\n",
               mssp_outcome_name(job.result->outcome), job.result->value, job.result->lower_bound);
    } else {
        fprintf(stderr, "%s\n", err.message);
    }
    mssp_result_free(job.result);
    mssp_instance_free(job.instance);
    mssp_state_set_free(&job.targets);
    mssp_state_set_free(&job.starts);
    mssp_model_free(job.model);
    return solved ? EXIT_SUCCESS : EXIT_FAILURE;
}
