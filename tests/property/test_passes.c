/* The backward and the forward pass, against their recursions written out on whole tables. */
#include <stdlib.h>

#include "agent/pass/reply.h"
#include "objective/objective.h"
#include "support/random.h"
#include "timed.h"

enum { HORIZON = 40, TIMES = HORIZON + 1, SEEDS = 90, MAX_SWEEPS = 100000 };

typedef struct {
    mssp_instance *instance;
    mssp_options options;
    problem_t problem;
    const mdp_t *mdp;
    double weight[TIMES];
    double *table; /* states x ticks left */
} trial_t;

/* A third each: steps, durations, and durations with instant moves. False if nobody has to move. */
static bool trial_open(trial_t *trial, uint32_t seed) {
    timed_shape_t shape = {5 + seed % 5, 1, 7, seed % 3 == 2 ? 50 : 0};
    *trial = (trial_t){seed % 3 ? random_timed_instance(seed, shape)
                                : random_instance(seed, shape.states, 1),
                       .options = options_defaults()};
    open_problem(&trial->problem, trial->instance, &trial->options);
    random_source_t random = random_seeded(seed);
    for (int t = 0; t < HORIZON; t++) {
        trial->weight[t] = random_below(&random, 3) ? random_unit(&random) : 0;
    }
    trial->mdp = trial->problem.teams ? &trial->problem.teams->quotient.mdp : NULL;
    trial->table = calloc(trial->mdp ? (size_t)trial->mdp->states * TIMES : 1, sizeof(double));
    return trial->mdp != NULL;
}

static void trial_close(trial_t *trial) {
    free(trial->table);
    problem_free(&trial->problem);
    mssp_instance_free(trial->instance);
}

static double naive_outcome(const trial_t *trial, const costs_t *costs, uint32_t state,
                            uint32_t ticks, uint32_t left) {
    double cost = ticks > left    ? costs->late_cost
                  : state == NONE ? 0
                                  : trial->table[(size_t)state * TIMES + left - ticks];
    for (uint32_t i = 0; costs->weight && i < MIN(ticks, left); i++) {
        cost += costs->weight[HORIZON - left + i];
    }
    return cost;
}

static double naive_choice(const trial_t *trial, const costs_t *costs, uint32_t choice,
                           uint32_t left) {
    const mdp_t *mdp = trial->mdp;
    double cost = 0;
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        spread_t spread = mdp_spread(mdp, choice, way);
        for (uint32_t k = 0; k < spread.count; k++) {
            cost += spread.chance[k] * naive_outcome(trial, costs, mdp_end_of_way(mdp, choice, way),
                                                     spread.ticks[k], left);
        }
    }
    return cost;
}

/* Sweeps each tick until nothing changes, which settles the instant moves. */
static void fill_table(trial_t *trial, const costs_t *costs) {
    const mdp_t *mdp = trial->mdp;
    for (uint32_t left = 0; left <= HORIZON; left++) {
        bool has_changed = true;
        for (int sweep = 0; has_changed && sweep < MAX_SWEEPS; sweep++) {
            has_changed = false;
            for (uint32_t s = 0; s < mdp->states; s++) {
                double best = INFINITY, *entry = &trial->table[(size_t)s * TIMES + left];
                for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
                    best = MIN(best, naive_choice(trial, costs, c, left));
                }
                has_changed |= best != *entry;
                *entry = best;
            }
        }
    }
}

static void assert_span_agrees(const trial_t *trial, const backward_t *pass, uint32_t states) {
    for (uint32_t left = backward_span(pass).begin; left < backward_span(pass).end; left++) {
        for (uint32_t s = 0; s < states; s++) {
            assert_close(1 + backward_value(pass, s, left),
                         1 + trial->table[(size_t)s * TIMES + left], 1e-11);
        }
    }
}

static void a_whole_run_gives_the_least_cost_of_every_pair(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        trial_t trial;
        SCRATCH_POOL(scratch);
        if (trial_open(&trial, seed)) {
            costs_t costs = {trial.weight, .late_cost = (double)(seed % 2)};
            fill_table(&trial, &costs);
            backward_t *pass =
                backward_new(&scratch, trial.mdp, HORIZON, FROM_EVERY_STATE, trial.problem.budget);
            assert_true(backward_run(pass, &costs));
            assert_span_agrees(&trial, pass, trial.mdp->states);
        }
        trial_close(&trial);
    }
}

static void segments_of_any_length_give_the_floor(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        trial_t trial;
        SCRATCH_POOL(scratch);
        if (trial_open(&trial, seed)) {
            costs_t costs = chance_of_missing(NULL);
            fill_table(&trial, &costs);
            backward_t *pass =
                backward_new(&scratch, trial.mdp, HORIZON, FROM_STARTS, trial.problem.budget);
            for (uint32_t last = seed % 7;
                 backward_advance(pass, &costs, (uint32_t)MIN(last, HORIZON));
                 last += 1 + seed % 11) {
                assert_span_agrees(&trial, pass, trial.mdp->starts);
            }
            assert_int_equal(backward_span(pass).end, TIMES);
        }
        trial_close(&trial);
    }
}

/* The forward pass gives the plan's curve, so this holds the two passes against each other. */
static void the_plan_that_is_read_off_has_the_least_cost(void **unused) {
    (void)unused;
    size_t departures = 0;
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        trial_t trial;
        SCRATCH_POOL(scratch);
        if (trial_open(&trial, seed)) {
            const team_t *team = trial.problem.teams;
            double survival[TIMES], sum = 0;
            plan_t plan = {.curve.survival = survival};
            fill_table(&trial, &(costs_t){.weight = trial.weight});
            reply_t reply = reply_new(&scratch, &team->quotient, &team->optimum,
                                      (window_t){0, HORIZON}, trial.problem.budget);
            assert_close(1 + reply_cost(&reply, &(weights_t){trial.weight, 0}, 0),
                         1 + trial.table[HORIZON], 1e-11);
            reply_plan(&reply, 0, NULL, NULL, &plan);
            for (int t = 0; t < HORIZON; t++) {
                sum += trial.weight[t] * survival[t];
            }
            assert_close(1 + sum, 1 + trial.table[HORIZON], 1e-11);
            departures += plan.departures.count;
        }
        trial_close(&trial);
    }
    assert_true(departures > 50);
}

static void the_forward_pass_loses_no_mass(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        trial_t trial;
        SCRATCH_POOL(memory);
        if (trial_open(&trial, seed)) {
            const team_t *team = trial.problem.teams;
            forward_scratch_t scratch =
                forward_scratch_new(&memory, team->mdp.states, trial.problem.budget);
            forward_t pass = {0};
            forward_start(&pass, &scratch, &team->mdp, 0);
            for (int t = 0; t < HORIZON; t++) {
                double survival =
                    forward_step(&pass, &scratch, &(policy_t){.rule = team->optimum.rule});
                assert_close(survival + pass.arrived, 1, 1e-12);
            }
        }
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_run_gives_the_least_cost_of_every_pair),
        cmocka_unit_test(segments_of_any_length_give_the_floor),
        cmocka_unit_test(the_plan_that_is_read_off_has_the_least_cost),
        cmocka_unit_test(the_forward_pass_loses_no_mass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
