/* Each lower bound on its own against brute force. A bound that is far below the optimum would pass
 * even if it were wrong, so each test also requires instances on which its bound binds. */
#include <stdio.h>

#include "brute_force.h"
#include "fixtures.h"
#include "multiagent/search/baseline.h"
#include "oracle.h"
#include "solvers/bounds/mixture.h"
#include "solvers/bounds/one_reply.h"
#include "solvers/bounds/refine.h"
#include "solvers/bounds/share.h"
#include "solvers/coorhit/coorhit.h"
#include "solvers/exhaustive/partial_bound.h"
#include "support/random.h"

enum { SEEDS = 120, LEAST_BINDING = 5, CLOCK = 3, TARGET = 5 };

/* A bound binds if it is this near to the optimum, and a weaker bound is ten times as far. */
static const double NEAR = 1e-4;

/* States 2, 3 and 4 are a road to the target. The starts 0 and 1 choose among gambles on where to
 * join it, so that one choice is best for an early arrival and another for a late one. For odd
 * seeds state 3 has a gamble too, which may lead back. The last step of
 * the road succeeds once in `delay` tries, and a delay above 1 leaves no way round it. */
static mssp_model *road_model(uint64_t seed, uint32_t delay) {
    random_source_t random = random_seeded(seed);
    const uint32_t gambling[] = {0, 0, 1, seed % 4 < 2 ? 0 : 1, 3};
    char text[512];
    int length = 0;
    for (uint32_t state = 0; state < 4; state++) {
        length += state < 2 ? 0 : sprintf(text + length, "%u %u:1;", state, state + 1);
        for (uint32_t i = 0; i < 4 + seed % 2; i++) {
            if (gambling[i] == state) {
                uint32_t good = delay > 1 ? 4 : 4 + (i + 1) % 2,
                         tenths = 1 + random_below(&random, 9);
                uint32_t bad = state == 3 ? 2 : good == 4 ? 3 : 2 + random_below(&random, 2);
                length += sprintf(text + length, "%u %u:%u/10 %u:%u/10;", state, good, tenths, bad,
                                  10 - tenths);
            }
        }
    }
    length += sprintf(text + length, "4 5:1/%u", delay);
    length += delay > 1 ? sprintf(text + length, " 0:%u/%u", delay - 1, delay) : 0;
    sprintf(text + length, ";5 5:1");
    return model_from(text);
}

static mssp_instance *road_instance(uint64_t seed, uint32_t delay, uint32_t first,
                                    uint32_t second) {
    static const uint32_t target = TARGET;
    mssp_agents groups[] = {{first, 0, &target, 1}, {second, 1, &target, 1}};
    return instance_from(road_model(seed, delay), groups, second > 0 ? 2 : 1);
}

/* An instance with the answer that every solver starts from. */
typedef struct {
    mssp_instance *instance;
    mssp_options *options;
    problem_t problem;
    answer_t answer;
} trial_t;

static void trial_open(trial_t *trial, mssp_instance *instance) {
    mssp_error err;
    *trial = (trial_t){.instance = instance, .options = options_from("epsilon=1e-9 threads=1")};
    open_problem(&trial->problem, instance, trial->options);
    assert_ok(answer_from_baseline(&trial->problem, &trial->answer, &err));
}

static void trial_close(trial_t *trial) {
    answer_free(&trial->answer);
    problem_free(&trial->problem);
    mssp_options_free(trial->options);
    mssp_instance_free(trial->instance);
}

/* Fails if the bound is unsound, and returns whether it binds where `weaker` does not. */
static bool check_bound(double bound, double weaker, double optimum) {
    assert_at_most(bound, optimum, 1e-13);
    return bound > optimum * (1 - NEAR) && weaker < optimum * (1 - 10 * NEAR);
}

static void check_seeds(bool (*binds)(trial_t *trial, uint64_t seed)) {
    unsigned binding = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        trial_t trial;
        binding += binds(&trial, seed);
        trial_close(&trial);
    }
    if (binding < LEAST_BINDING) {
        fail_msg("the bound binds on only %u instances", binding);
    }
}

static bool floor_binds(trial_t *trial, uint64_t seed) {
    trial_open(trial, road_instance(seed, 1, 1, 1));
    return check_bound(trial->answer.floors.bound, earliest_arrival(&trial->problem),
                       brute_force(trial->instance, CLOCK, NULL));
}

static bool geometric_tail_binds(trial_t *trial, uint64_t seed) {
    mssp_error err;
    floors_t floors;
    trial_open(trial, road_instance(seed, 1000000, 1, 1));
    assert_true(trial->answer.baseline.slow);
    assert_ok(find_floor(&trial->problem, &trial->answer.baseline, NULL, &floors, &err));
    /* No term is above 1, so those that were summed give at most the horizon. */
    return check_bound(floors.bound, floors.horizon, brute_force(trial->instance, CLOCK, NULL));
}

static void open_replies(trial_t *trial, replies_t *replies) {
    mssp_error err;
    window_t window = affordable_window(&trial->problem, horizon_past(&trial->answer.baseline));
    assert_ok(replies_open(replies, &trial->problem, window, NULL, &err));
}

static bool one_reply_binds(trial_t *trial, uint64_t seed) {
    replies_t replies;
    trial_open(trial, road_instance(seed, 1, seed % 5 == 0 ? 2 : 1, 1));
    open_replies(trial, &replies);
    const floors_t *floors = &trial->answer.floors;
    double bound =
        value_of_bound(one_reply_bound(&replies, floors, trial->problem.group_count, INFINITY));
    pool_release(&replies.memory);
    return check_bound(bound, floors->bound, brute_force(trial->instance, CLOCK, NULL));
}

/* It is held against the gain of a single agent, since that of all often equals it here. */
static bool share_binds(trial_t *trial, uint64_t seed) {
    mssp_error err;
    replies_t replies;
    profile_t incumbent = {0};
    bound_t bound = {0};
    trial_open(trial, road_instance(seed, 1, seed % 5 == 0 ? 3 : 2, 0));
    open_replies(trial, &replies);
    const floors_t *floors = &trial->answer.floors;
    assert_ok(profile_of_strategy(&replies.memory, &trial->problem, trial->answer.strategy, NONE,
                                  replies.window, &incumbent, &err));
    assert_ok(share_bound(&replies, floors, 0, &incumbent, SHARES_QUICKLY, &bound, &err));
    double gains = value_of_bound(one_reply_bound(&replies, floors, 1, INFINITY)) - floors->bound;
    double weaker = floors->bound + gains / trial->problem.agents;
    pool_release(&replies.memory);
    return check_bound(value_of_bound(bound), weaker, brute_force(trial->instance, CLOCK, NULL));
}

/* Little work leaves boxes open, and the bound must hold then too. */
static bool mixture_binds(trial_t *trial, uint64_t seed) {
    mssp_error err;
    replies_t replies;
    profile_t incumbent = {0};
    double bound = 0;
    bool is_final = false;
    trial_open(trial, road_instance(seed, 1, 1 + seed % 2, seed % 3 == 0 ? 0 : 1));
    open_replies(trial, &replies);
    const floors_t *floors = &trial->answer.floors;
    double optimum = brute_force(trial->instance, CLOCK, NULL);
    assert_ok(profile_of_strategy(&replies.memory, &trial->problem, trial->answer.strategy, NONE,
                                  replies.window, &incumbent, &err));
    mixture_t mixture;
    mixture_open(&mixture, &replies, floors, &incumbent);
    for (int digits = 2; digits <= 7; digits++) {
        mixture_request_t request = {INFINITY, 1e-9, pow(10, digits)};
        bound_t found = {0};
        assert_ok(mixture_run(&mixture, request, &found, &is_final, &err));
        bound = value_of_bound(found);
        assert_at_most(bound, optimum, 1e-13);
    }
    mixture_close(&mixture);
    pool_release(&replies.memory);
    return check_bound(bound, floors->bound, optimum);
}

static bool refinement_binds(trial_t *trial, uint64_t seed) {
    mssp_error err;
    refinement_t refinement;
    trial_open(trial, road_instance(seed, 1, 1 + seed % 2, 1));
    const floors_t *floors = &trial->answer.floors;
    window_t window = affordable_window(&trial->problem, horizon_past(&trial->answer.baseline));
    double optimum = brute_force(trial->instance, CLOCK, NULL);
    assert_ok(refinement_open(&refinement, &trial->problem, floors, window, &err));
    assert_ok(refinement_run(&refinement, 1.01 * optimum, 1e6, &err));
    double bound = value_of_bound(refinement_bound(&refinement));
    refinement_close(&refinement);
    return check_bound(bound, floors->bound, optimum);
}

/* Coordinated agents may beat every profile, so the bound is held against their optimum too. */
static bool coordinated_search_binds(trial_t *trial, uint64_t seed) {
    mssp_error err;
    trial_open(trial, road_instance(seed, 1, 2, 0));
    assert_ok(raise_coordinated_bound(&trial->problem, &trial->answer, 1000000, &err));
    double bound = answer_coordinated_bound(&trial->answer);
    bool binds =
        check_bound(bound, trial->answer.floors.bound, brute_force(trial->instance, CLOCK, NULL));
    assert_at_most(bound, oracle_coordinated(trial->instance), 1e-11);
    return binds;
}

/* Decides each of the agent's states with a chance of `halves` in 2. */
static void draw_rule(const mdp_t *mdp, uint32_t agent, uint32_t halves, random_source_t *random,
                      uint32_t *rule, fixed_choices_t *fixed) {
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t choice = random_below(random, mdp->first_choice[s + 1] - mdp->first_choice[s]);
        bool is_fixed = random_below(random, 2) < halves;
        rule[s] = is_fixed ? mdp->first_choice[s] + choice : NONE;
        fixed->is_fixed[agent][mdp->model_state[s]] = is_fixed;
        fixed->choice[agent][mdp->model_state[s]] = choice;
    }
}

static bool partial_bound_binds(trial_t *trial, uint64_t seed) {
    static const uint32_t order[] = {0, 1};
    mssp_error err;
    partial_bound_t bounds;
    fixed_choices_t fixed = {0};
    uint32_t rule[BRUTE_STATES];
    random_source_t random = random_seeded(SEEDS + seed);
    trial_open(trial, road_instance(seed, 1, 1, 1));
    assert_ok(partial_bound_open(&bounds, &trial->problem, order, &trial->answer, &err));
    const mdp_t *mdp = &trial->problem.teams[0].mdp;
    bool binds = true;
    for (uint32_t agent = 0; agent < 2; agent++) {
        draw_rule(mdp, agent, 1, &random, rule, &fixed);
        binds &= check_bound(partial_bound(&bounds, agent, rule), trial->answer.floors.bound,
                             brute_force(trial->instance, CLOCK, &fixed));
        draw_rule(mdp, agent, 2, &random, rule, &fixed);
        partial_bound_decide(&bounds, agent, rule);
    }
    pool_release(&bounds.memory);
    return binds;
}

/* Two states whose first choices arrive alike, and whose second choices arrive more often. For even
 * seeds those are alike too, so that a residual is gained at every step, as the bound assumes. */
static mssp_model *two_speed_model(uint64_t seed) {
    random_source_t random = random_seeded(seed);
    uint32_t slow = 1 + random_below(&random, 9), fast = slow + 1 + random_below(&random, 9);
    uint32_t other = seed % 2 == 0 ? fast : 1 + random_below(&random, 19);
    char text[256];
    sprintf(text,
            "0 2:%u/20 1:%u/20; 0 2:%u/20 1:%u/20; 1 2:%u/20 0:%u/20; 1 2:%u/20 0:%u/20; 2 2:1",
            slow, 20 - slow, fast, 20 - fast, slow, 20 - slow, other, 20 - other);
    return model_from(text);
}

/* Policy iteration is stopped at the first choices, so the residual alone carries the bound. */
static bool residual_binds(trial_t *trial, uint64_t seed) {
    mssp_error err;
    optimum_t stopped;
    trial_open(trial, alike_agents(two_speed_model(seed), 1, 0, 2));
    double optimum = brute_force(trial->instance, CLOCK, NULL);
    assert_true(check_bound(answer_coordinated_bound(&trial->answer), 0, optimum));
    problem_t *problem = &trial->problem;
    const mdp_t *mdp = &problem->teams[0].mdp;
    predecessors_t predecessors;
    assert_ok(find_predecessors(&problem->memory, mdp, &predecessors, &err));
    budget_stop(problem->budget, STOPPED_BY_TIME);
    assert_ok(find_optimum(&problem->memory, mdp, &predecessors, mdp->first_choice, problem->budget,
                           &stopped, &err));
    assert_true(stopped.value[0] > optimum * (1 + 10 * NEAR));
    return check_bound(stopped.value[0] * stopped.optimality, 0, optimum);
}

static void the_brute_force_agrees_with_the_oracles(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed < SEEDS; seed += 2) {
        mssp_instance *instance = road_instance(seed, 1, 1, 1);
        double memoryless = brute_force(instance, 0, NULL);
        double clocked = brute_force(instance, CLOCK, NULL);
        assert_close(memoryless, oracle_memoryless(instance), 1e-11);
        assert_at_most(oracle_coordinated(instance), clocked, 1e-11);
        assert_at_most(clocked, memoryless, 1e-13);
        mssp_instance_free(instance);
    }
}

/* The second agent arrives at step 3, so the first should risk the dead end 1 only at step 2. */
static void the_brute_force_knows_the_worth_of_a_clock(void **state) {
    (void)state;
    static const uint32_t target = TARGET;
    mssp_model *model =
        model_from("0 5:1/2 0:1/2; 0 5:3/5 1:2/5; 1 1:1; 2 3:1; 3 4:1; 4 5:1; 5 5:1");
    mssp_agents groups[] = {{1, 0, &target, 1}, {1, 2, &target, 1}};
    mssp_instance *instance = instance_from(model, groups, 2);
    assert_close(brute_force(instance, 0, NULL), 1 + 0.5 + 0.25, 1e-14);
    assert_close(brute_force(instance, CLOCK, NULL), 1 + 0.5 + 0.2, 1e-14);
    mssp_instance_free(instance);
}

#define BOUND_TEST(name, binds)                                                                    \
    static void name(void **state) {                                                               \
        (void)state;                                                                               \
        check_seeds(binds);                                                                        \
    }

BOUND_TEST(the_floor_is_sound, floor_binds)
BOUND_TEST(the_geometric_tail_is_sound, geometric_tail_binds)
BOUND_TEST(the_one_reply_bound_is_sound, one_reply_binds)
BOUND_TEST(the_share_bound_is_sound, share_binds)
BOUND_TEST(the_mixture_bound_is_sound, mixture_binds)
BOUND_TEST(the_coordinated_search_is_sound, coordinated_search_binds)
BOUND_TEST(the_refinement_is_sound, refinement_binds)
BOUND_TEST(the_partial_bound_is_sound, partial_bound_binds)
BOUND_TEST(the_residual_bound_is_sound, residual_binds)

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_brute_force_agrees_with_the_oracles),
        cmocka_unit_test(the_brute_force_knows_the_worth_of_a_clock),
        cmocka_unit_test(the_floor_is_sound),
        cmocka_unit_test(the_geometric_tail_is_sound),
        cmocka_unit_test(the_one_reply_bound_is_sound),
        cmocka_unit_test(the_share_bound_is_sound),
        cmocka_unit_test(the_mixture_bound_is_sound),
        cmocka_unit_test(the_coordinated_search_is_sound),
        cmocka_unit_test(the_refinement_is_sound),
        cmocka_unit_test(the_partial_bound_is_sound),
        cmocka_unit_test(the_residual_bound_is_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
