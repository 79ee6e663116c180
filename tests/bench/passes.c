/* Usage: bench_passes MODEL HORIZON [timed]
 *
 * Times the two passes on one core, from the label "init" to the label "goal", beside the most that
 * this core can do. A pass needs one multiplication and one addition for each outcome that can
 * still arrive. With `timed`, the first reward is the clock. */
#include <mssp/files.h>
#include <mssp/model.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/pass/backward.h"
#include "agent/pass/forward.h"
#include "multiagent/problem.h"

enum { REPEATS = 5, PEAK_DOUBLES = 64, PEAK_ROUNDS = 1 << 22 };

static budget_t budget;

/* The least of some tries, in seconds. */
static double time_of(void (*work)(void *), void *context) {
    double least = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        double began = budget_seconds(&budget);
        work(context);
        least = MIN(least, budget_seconds(&budget) - began);
    }
    return least;
}

/* As in a backup, the sums stay in registers and the terms come from the nearest cache. */
ALWAYS_INLINE void multiply_and_add(double *terms, int lanes) {
    double sums[PEAK_DOUBLES] = {0};
    for (size_t round = 0; round < PEAK_ROUNDS; round++) {
        vector_add_multiple(sums, terms[round % 2], terms + round % 2 * PEAK_DOUBLES, 8 * lanes,
                            lanes);
    }
    memcpy(terms, sums, sizeof sums);
}

VECTORISED(void, multiply_and_add_in, (double *terms), multiply_and_add(terms, lanes));

static void run_arithmetic(void *unused) {
    (void)unused;
    static _Alignas(64) double terms[2 * PEAK_DOUBLES];
    multiply_and_add_in[budget.vectors](terms);
}

typedef struct {
    const team_t *team;
    uint32_t horizon;
    backward_t *backward;
    forward_scratch_t scratch;
    forward_t forward;
    double forward_outcomes;
    char *table;
    size_t bytes;
} bench_t;

static void run_writing(void *context) {
    bench_t *bench = context;
    memset(bench->table, bench->table[0] + 1, bench->bytes);
}

static void run_backward(void *context) {
    costs_t costs = chance_of_missing(NULL);
    backward_run(((bench_t *)context)->backward, &costs);
}

static void run_forward(void *context) {
    bench_t *bench = context;
    forward_start(&bench->forward, &bench->scratch, &bench->team->mdp, 0);
    for (uint32_t time = 0; time < bench->horizon; time++) {
        forward_step(&bench->forward, &bench->scratch,
                     &(policy_t){.rule = bench->team->optimum.rule});
    }
}

static uint32_t choose_and_count(void *context, uint32_t state, double mass) {
    (void)mass;
    bench_t *bench = context;
    const mdp_t *mdp = &bench->team->mdp;
    uint32_t choice = bench->team->optimum.rule[state];
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        bench->forward_outcomes += mdp_spread(mdp, choice, way).count;
    }
    return choice;
}

static double count_forward(bench_t *bench) {
    forward_start(&bench->forward, &bench->scratch, &bench->team->mdp, 0);
    for (uint32_t time = 0; time < bench->horizon; time++) {
        forward_step(&bench->forward, &bench->scratch,
                     &(policy_t){.choose = choose_and_count, .context = bench});
    }
    return bench->forward_outcomes;
}

/* For each outcome of a choice, the times at which an agent can take it and still arrive. */
static double count_choice(const mdp_t *mdp, uint32_t choice, double most_left) {
    double count = 0;
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        spread_t spread = mdp_spread(mdp, choice, way);
        uint32_t end = mdp_end_of_way(mdp, choice, way);
        for (uint32_t k = 0; k < spread.count; k++) {
            count +=
                MAX(most_left + 1 - spread.ticks[k] - (end == NONE ? 0 : mdp->distance[end]), 0);
        }
    }
    return count;
}

static double count_backward(const mdp_t *mdp, uint32_t horizon) {
    double count = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            count += count_choice(mdp, c, (double)horizon - mdp->earliest[s]);
        }
    }
    return count;
}

static void report(const char *name, double outcomes, double seconds, double peak) {
    printf("%s: %.3g multiply-adds in %.3g ms, %.2g%% of the arithmetic limit\n", name, outcomes,
           1e3 * seconds, 100 * outcomes / seconds / peak);
}

static bool measure(problem_t *problem, uint32_t horizon) {
    pool_t *owner = &problem->memory;
    const mdp_t *mdp = &problem->teams->quotient.mdp;
    bench_t bench = {problem->teams, horizon,
                     backward_new(owner, mdp, horizon, FROM_STARTS, &budget),
                     .scratch = forward_scratch_new(owner, mdp->states, &budget),
                     .bytes = (backward_size(mdp, horizon).entries + 1) * sizeof(double)};
    bench.table = pool_alloc(owner, bench.bytes, 1);
    if (owner->failed) {
        return false;
    }
    double peak = 8.0 * (2 << budget.vectors) * PEAK_ROUNDS / time_of(run_arithmetic, NULL);
    double backward = time_of(run_backward, &bench);
    printf("Limit: %.3g multiply-adds a second\n", peak);
    report("Backward", count_backward(mdp, horizon), backward, peak);
    printf("Only writing its %.3g MB takes %.2g%% of that time\n", 1e-6 * (double)bench.bytes,
           100 * time_of(run_writing, &bench) / backward);
    report("Forward", count_forward(&bench), time_of(run_forward, &bench), peak);
    return !owner->failed && budget.stopped == RUNNING;
}

static mssp_status load(const char *path, bool is_timed, mssp_instance **out, mssp_error *err) {
    mssp_model *model = NULL;
    mssp_state_set starts = {0}, targets = {0};
    mssp_instance *plain = NULL;
    TRY(mssp_model_read(path, NULL, &model, err));
    mssp_status status = mssp_model_select(model, "init", &starts, err);
    status = status == MSSP_OK ? mssp_model_select(model, "goal", &targets, err) : status;
    if (status == MSSP_OK) {
        mssp_agents agent = {1, starts.states[0], targets.states, targets.count};
        status = mssp_instance_new(model, &agent, 1, is_timed ? &plain : out, err);
    }
    status = status == MSSP_OK && is_timed ? mssp_instance_with_reward(plain, 0, NULL, out, err)
                                           : status;
    mssp_instance_free(plain);
    mssp_state_set_free(&starts);
    mssp_state_set_free(&targets);
    mssp_model_free(model);
    return status;
}

int main(int argc, char **argv) {
    mssp_error err = {"usage: bench_passes MODEL HORIZON [timed], on a model that fits in memory"};
    mssp_options options = options_defaults();
    mssp_instance *instance = NULL;
    problem_t problem = {0};
    options.threads = 1;
    budget = budget_start(options_limits(&options));
    bool has_worked = argc >= 3 && load(argv[1], argc > 3, &instance, &err) == MSSP_OK &&
                      problem_build(&problem, instance, &options, &budget, &err) == MSSP_OK &&
                      problem.teams && measure(&problem, (uint32_t)strtoul(argv[2], NULL, 10));
    if (!has_worked) {
        fprintf(stderr, "%s\n", err.message);
    }
    problem_free(&problem);
    mssp_instance_free(instance);
    return has_worked ? EXIT_SUCCESS : EXIT_FAILURE;
}
