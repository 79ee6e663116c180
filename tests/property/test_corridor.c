/* Corridors and their exits, against trying every plan on two legs of several roads each. Many of
 * those have a best plan that no deadline would choose, and so leaves the first corridor. */
#include <mssp/parts.h>
#include <stdio.h>
#include <string.h>

#include "histograms.h"
#include "multiagent/search/baseline.h"
#include "multiagent/search/relaxation.h"
#include "multiagent/search/replies.h"
#include "solve/search.h"
#include "support/random.h"
#include "timed.h"

enum { ROADS = 6, BINS = 2, TIMES = 40, SEEDS = 400 };

/* A plan is a first road, and a second one for each outcome of that. */
enum { PLANS = ROADS * ROADS * ROADS };

static const roads_shape_t TWO_LEGS = {3, ROADS, 1, BINS, 12};

typedef struct {
    double survival[TIMES];
    uint32_t choices[1 + BINS]; /* as the MDP numbers them */
} listed_plan_t;

static double chance_of(const mssp_instance *instance, uint32_t junction, uint32_t road,
                        uint32_t bin) {
    const mssp_model *model = mssp_instance_model(instance);
    double total = 0;
    for (uint32_t b = 0; b < BINS; b++) {
        total += mssp_model_branch(model, junction, road, b).weight;
    }
    return mssp_model_branch(model, junction, road, bin).weight / total;
}

static listed_plan_t list_plan(const mssp_instance *instance, uint32_t number) {
    uint32_t first = number % ROADS,
             seconds[BINS] = {number / ROADS % ROADS, number / ROADS / ROADS};
    listed_plan_t plan = {.choices = {first, ROADS + seconds[0], ROADS + seconds[1]}};
    for (uint32_t i = 0; i < BINS; i++) {
        for (uint32_t j = 0; j < BINS; j++) {
            uint32_t end =
                branch_ticks(instance, 0, first, i) + branch_ticks(instance, 1, seconds[i], j);
            assert_true(end < TIMES);
            for (uint32_t t = 0; t < end; t++) {
                plan.survival[t] +=
                    chance_of(instance, 0, first, i) * chance_of(instance, 1, seconds[i], j);
            }
        }
    }
    return plan;
}

/* `corridor` may be NULL for all plans. */
static bool keeps_to(const listed_plan_t *plan, const corridor_t *corridor) {
    return !corridor ||
           (corridor->has_choice[plan->choices[0]] && corridor->has_choice[plan->choices[1]] &&
            corridor->has_choice[plan->choices[2]]);
}

static double least_cost(const listed_plan_t *plans, const double *weights,
                         const corridor_t *corridor) {
    double least = INFINITY;
    for (const listed_plan_t *plan = plans; plan < plans + PLANS; plan++) {
        double cost = 0;
        for (int t = 0; t < TIMES; t++) {
            cost += weights[t] * plan->survival[t];
        }
        least = keeps_to(plan, corridor) ? MIN(least, cost) : least;
    }
    return least;
}

static double best_pair(const listed_plan_t *plans, const corridor_t *corridor) {
    double best = INFINITY;
    for (const listed_plan_t *plan = plans; plan < plans + PLANS; plan++) {
        best = keeps_to(plan, corridor) ? MIN(best, least_cost(plans, plan->survival, corridor))
                                        : best;
    }
    return best;
}

typedef struct {
    mssp_instance *instance;
    mssp_options *options;
    problem_t problem;
    answer_t answer;
    listed_plan_t plans[PLANS];
} trial_t;

static mssp_options *with_corridors(const char *settings) {
    mssp_options *options = options_from(settings);
    options->corridor_work = 0;
    return options;
}

/* Up to the first corridor. */
static void trial_open(trial_t *trial, uint64_t seed) {
    mssp_error err;
    *trial = (trial_t){histogram_roads(seed, TWO_LEGS, 2), .options = with_corridors("")};
    for (uint32_t i = 0; i < PLANS; i++) {
        trial->plans[i] = list_plan(trial->instance, i);
    }
    open_problem(&trial->problem, trial->instance, trial->options);
    assert_ok(answer_from_baseline(&trial->problem, &trial->answer, &err));
    assert_ok(
        corridors_open(&trial->answer.corridors, &trial->problem, &trial->answer.floors, &err));
    assert_non_null(trial->answer.corridors.teams);
}

static void trial_close(trial_t *trial) {
    answer_free(&trial->answer);
    problem_free(&trial->problem);
    mssp_options_free(trial->options);
    mssp_instance_free(trial->instance);
}

/* Only the own optimum is left in it. */
static void narrow_corridor(trial_t *trial) {
    corridors_t *corridors = &trial->answer.corridors;
    const team_t *team = trial->problem.teams;
    *corridors->teams = corridor_new(&corridors->memory, &team->quotient, &team->optimum);
}

/* Writes them for the window, and to `weights` for all times. */
static void draw_weights(replies_t *replies, random_source_t *random, double *weights) {
    window_t window = replies->window;
    memset(weights, 0, TIMES * sizeof *weights);
    for (uint32_t t = window.first; t < MIN(window.horizon, TIMES); t++) {
        replies->others.weights.at[t - window.first] = weights[t] =
            random_below(random, 2) * random_unit(random);
    }
}

static void a_reply_on_the_whole_finds_what_the_corridor_lacks(void **unused) {
    (void)unused;
    unsigned lacking = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        mssp_error err;
        trial_t trial;
        replies_t replies;
        double weights[TIMES];
        random_source_t random = random_seeded(seed);
        trial_open(&trial, seed);
        narrow_corridor(&trial);
        corridors_t *corridors = &trial.answer.corridors;
        assert_ok(replies_open(&replies, &trial.problem, corridors->window, corridors, &err));
        draw_weights(&replies, &random, weights);
        double inside = least_cost(trial.plans, weights, corridors->teams),
               least = least_cost(trial.plans, weights, NULL);
        assert_close(1 + best_reply(&replies, 0), 1 + inside, 1e-12);
        assert_close(1 + least_reply_cost(&replies, 0, NAN), 1 + least, 1e-12);
        assert_close(1 + best_reply(&replies, 0), 1 + least, 1e-9);
        lacking += inside > least + 1e-6;
        replies_close(&replies);
        trial_close(&trial);
    }
    assert_in_range(lacking, 50, SEEDS);
}

/* The cost of a reply in the relaxation, whose exits are then widened. */
static double reply_with_exits(relaxation_t *relaxation, const floors_t *floors, uint64_t seed,
                               double *weights, bool *has_widened) {
    mssp_error err;
    replies_t replies;
    random_source_t random = random_seeded(seed);
    window_t window = relaxation->corridors->window;
    assert_ok(relaxation_cut(relaxation, floors, window, INFINITY, &err));
    assert_ok(replies_open(&replies, relaxation->problem, window, NULL, &err));
    draw_weights(&replies, &random, weights);
    double cost = best_reply(&replies, 0);
    *has_widened = relaxation_widen(relaxation, replies.teams, 0);
    replies_close(&replies);
    return cost;
}

static void exits_never_cost_more_and_widening_ends_at_the_least_cost(void **unused) {
    (void)unused;
    unsigned too_low = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        mssp_error err;
        trial_t trial;
        relaxation_t relaxation;
        trial_open(&trial, seed);
        narrow_corridor(&trial);
        corridors_t *corridors = &trial.answer.corridors;
        assert_ok(relaxation_open(&relaxation, &trial.problem, corridors,
                                  corridors->window.horizon + seed % 2, &err));
        for (bool has_widened = true; has_widened;) {
            double weights[TIMES];
            double cost =
                reply_with_exits(&relaxation, &trial.answer.floors, seed, weights, &has_widened);
            double least = least_cost(trial.plans, weights, NULL);
            assert_at_most(1 + cost, 1 + least, 1e-12);
            assert_true(has_widened || cost > least - 1e-9);
            too_low += cost < least - 1e-6;
        }
        relaxation_close(&relaxation);
        trial_close(&trial);
    }
    assert_in_range(too_low, 50, 2 * SEEDS);
}

static mssp_result *solve_in_corridors(const mssp_instance *instance, const char *settings) {
    mssp_error err;
    mssp_options *options = with_corridors(settings);
    mssp_result *result = NULL;
    assert_ok(mssp_solve(instance, options, &result, &err));
    mssp_options_free(options);
    return result;
}

static void assert_brackets(const mssp_instance *instance, const char *settings, double optimum) {
    mssp_result *result = solve_in_corridors(instance, settings);
    assert_at_most(result->lower_bound, optimum, 1e-12);
    assert_at_most(optimum, result->value, 1e-12);
    assert_true(!strstr(settings, "prove") || result->outcome == MSSP_OPTIMAL);
    mssp_result_free(result);
}

static void bounds_hold_where_the_best_plan_leaves_the_first_corridor(void **unused) {
    (void)unused;
    unsigned leaving = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        trial_t trial;
        trial_open(&trial, seed);
        double optimum = best_pair(trial.plans, NULL);
        bool leaves = best_pair(trial.plans, trial.answer.corridors.teams) > optimum * (1 + 1e-6);
        if (leaves || seed % 10 == 0) {
            mssp_instance *steps = unrolled(trial.instance);
            assert_brackets(trial.instance, "effort=0", optimum);
            assert_brackets(trial.instance, "effort=0 prove=true epsilon=1e-8", optimum);
            assert_brackets(trial.instance, "", optimum);
            assert_brackets(steps, "effort=0", optimum);
            mssp_instance_free(steps);
        }
        leaving += leaves;
        trial_close(&trial);
    }
    assert_in_range(leaving, 5, SEEDS);
}

static void a_bound_keeps_the_corridor_that_it_was_found_in(void **unused) {
    (void)unused;
    unsigned exits = 0;
    for (uint64_t seed = 0; seed < 8; seed++) {
        mssp_error err;
        mssp_instance *instance = histogram_roads(seed, (roads_shape_t){5, 5, 1, 2, 12}, 5);
        mssp_options *options = with_corridors("effort=0 prove=true epsilon=1e-4");
        problem_t problem;
        answer_t answer = {0};
        open_problem(&problem, instance, options);
        assert_ok(run_method(&problem, SERVICE_RESPONSE, &answer, &err));
        const bound_t *bound = answer_bound(&answer);
        assert_true(bound->corridors.count > 0 ||
                    (bound->argument != BY_MIXTURE && bound->argument != BY_REFINEMENT));
        for (size_t i = 0; i < bound->corridors.count; i++) {
            uint32_t choice = bound->corridors.at[i];
            assert_true(choice == NONE || answer.corridors.teams->has_choice[choice]);
            assert_true(bound->exit_horizon >= bound->window.horizon);
            exits += choice == NONE;
        }
        answer_free(&answer);
        problem_free(&problem);
        mssp_options_free(options);
        mssp_instance_free(instance);
    }
    assert_true(exits > 0);
}

static mssp_instance *random_question(uint32_t seed) {
    mssp_instance *instance =
        seed % 5 == 0
            ? random_instance(seed, 7, 3)
            : random_timed_instance(seed, (timed_shape_t){6 + seed % 4, 3, 5, seed % 3 * 20});
    switch (seed % 4) {
    case 0:
        return ask_of_arrivals(instance, 2, MSSP_QUESTION_TIME, NULL);
    case 1:
        return ask_of_arrivals(instance, 1, MSSP_QUESTION_CVAR, "1/4");
    default:
        return instance;
    }
}

/* These have cycles, instant moves, dead ends and several teams. */
static void corridors_agree_with_the_whole_on_any_question(void **unused) {
    (void)unused;
    for (uint32_t seed = 0; seed < 200; seed++) {
        mssp_instance *instance = random_question(seed);
        mssp_result *whole = solve_with(instance, "effort=0.2");
        /* A threshold starts a proof whose work is limited. */
        char settings[64] = "effort=0.2";
        if (whole->value > 0 && whole->value < 10) {
            snprintf(settings, sizeof settings, "effort=0.2 threshold=%.9f", whole->value * 0.999);
        }
        mssp_result *inside = solve_in_corridors(instance, settings);
        assert_at_most(inside->lower_bound, whole->value, 1e-12);
        assert_at_most(whole->lower_bound, inside->value, 1e-12);
        assert_at_most(inside->value, whole->value, 2e-2);
        mssp_error err;
        mssp_interval value;
        assert_ok(mssp_evaluate(instance, inside->strategy, NULL, &value, &err));
        assert_close(value.upper, inside->value, 1e-10);
        mssp_result_free(whole);
        mssp_result_free(inside);
        mssp_instance_free(instance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reply_on_the_whole_finds_what_the_corridor_lacks),
        cmocka_unit_test(exits_never_cost_more_and_widening_ends_at_the_least_cost),
        cmocka_unit_test(bounds_hold_where_the_best_plan_leaves_the_first_corridor),
        cmocka_unit_test(a_bound_keeps_the_corridor_that_it_was_found_in),
        cmocka_unit_test(corridors_agree_with_the_whole_on_any_question),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
