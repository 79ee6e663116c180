#include "timed.h"

#include <math.h>
#include <mssp/builder.h>
#include <mssp/parts.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/random.h"

enum { MAX_CHOICES = 3, MAX_BRANCHES = 3, MAX_AGENTS = 64 };

static void add_random_choice(mssp_builder *builder, random_source_t *random, uint32_t state,
                              uint32_t states) {
    mssp_error err;
    assert_ok(mssp_builder_begin_choice(builder, state, NULL, 0, &err));
    uint32_t tenths = 10;
    for (uint32_t left = 1 + random_below(random, MAX_BRANCHES); left > 0; left--) {
        uint32_t share = left == 1 ? tenths : 1 + random_below(random, tenths - left + 1);
        assert_ok(mssp_builder_add_edge(builder, random_below(random, states), share / 10.0, &err));
        tenths -= share;
    }
    assert_ok(mssp_builder_end_choice(builder, &err));
}

static void set_halves(mssp_builder *builder, mssp_transition where, uint32_t halves) {
    char text[32];
    snprintf(text, sizeof text, "%u/2", halves);
    mssp_error err;
    assert_ok(mssp_builder_set_transition_reward(builder, 0, where, text, strlen(text), &err));
}

/* A third of the choices give one branch a duration of its own, if there is such a branch. */
static void set_random_durations(mssp_builder *builder, random_source_t *random, uint32_t state,
                                 uint32_t choice, timed_shape_t shape) {
    bool is_instant = random_below(random, 100) < shape.instant;
    set_halves(builder, (mssp_transition){state, choice, MSSP_EVERY, MSSP_EVERY},
               is_instant ? 0 : 1 + random_below(random, shape.longest));
    for (uint32_t u = 0, varies = random_below(random, 3) == 0; varies && u < shape.states; u++) {
        char text[32];
        snprintf(text, sizeof text, "%u/2", 1 + random_below(random, shape.longest));
        mssp_transition where = {state, choice, u, 0};
        varies = mssp_builder_set_transition_reward(builder, 0, where, text, strlen(text), NULL) !=
                 MSSP_OK;
    }
}

/* The last state is a target, and for some seeds the one before it is a dead end. */
static mssp_model *random_timed_model(random_source_t *random, timed_shape_t shape) {
    mssp_error err;
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    uint32_t *choices = calloc(shape.states, sizeof *choices), reward = 0;
    uint32_t moving = shape.states - (random_below(random, 3) == 0 ? 2 : 0);
    assert_ok(mssp_builder_new(&builder, &err));
    for (uint32_t s = 0; s < moving; s++) {
        choices[s] = 1 + random_below(random, MAX_CHOICES);
        for (uint32_t c = 0; c < choices[s]; c++) {
            add_random_choice(builder, random, s, shape.states);
        }
    }
    assert_ok(mssp_builder_end_states(builder, shape.states, &err));
    assert_ok(mssp_builder_add_reward(builder, "time", &reward, &err));
    for (uint32_t s = 0; s < shape.states; s++) {
        for (uint32_t c = 0; c < (s < moving ? choices[s] : 1); c++) {
            set_random_durations(builder, random, s, c, shape);
        }
    }
    assert_ok(mssp_builder_finish(builder, &model, &err));
    mssp_builder_free(builder);
    free(choices);
    return model;
}

mssp_instance *random_timed_instance(uint64_t seed, timed_shape_t shape) {
    random_source_t random = random_seeded(seed);
    mssp_model *model = random_timed_model(&random, shape);
    uint32_t targets[] = {shape.states - 1, shape.states - 2};
    uint32_t unlike = shape.agents > 1 && random_below(&random, 3) == 0;
    mssp_agents groups[] = {{shape.agents - unlike, 0, targets, 1},
                            {unlike, 1, targets, 1 + random_below(&random, 2)}};
    mssp_instance *plain = instance_from(model, groups, 2), *timed = NULL;
    mssp_error err;
    assert_ok(mssp_instance_with_reward(plain, 0, NULL, &timed, &err));
    mssp_instance_free(plain);
    return timed;
}

uint32_t branch_ticks(const mssp_instance *timed, uint32_t state, uint32_t choice,
                      uint32_t branch) {
    const mssp_model *model = mssp_instance_model(timed);
    uint32_t reward = 0;
    assert_true(mssp_instance_reward(timed, &reward));
    double duration = mssp_model_state_reward(model, reward, state).value +
                      mssp_model_branch_reward(model, reward, state, choice, branch).value;
    return (uint32_t)lround(duration / mssp_instance_tick(timed));
}

static uint32_t longest_branch(const mssp_instance *timed, uint32_t state, uint32_t choice) {
    uint32_t longest = 1;
    for (uint32_t b = 0; b < mssp_model_branches(mssp_instance_model(timed), state, choice); b++) {
        longest = branch_ticks(timed, state, choice, b) > longest
                      ? branch_ticks(timed, state, choice, b)
                      : longest;
    }
    return longest;
}

typedef struct {
    uint32_t state, choice, tick;
} move_tick_t;

/* The choice of `from` that is one tick of a move, given that the move has not ended before. If it
 * does not end with this tick either, it goes on in `next`. */
static void add_tick(mssp_builder *builder, const mssp_instance *timed, move_tick_t move,
                     uint32_t from, uint32_t next) {
    const mssp_model *model = mssp_instance_model(timed);
    uint32_t branches = mssp_model_branches(model, move.state, move.choice);
    double total = 0;
    mssp_error err;
    assert_ok(mssp_builder_begin_choice(builder, from, NULL, 0, &err));
    for (int is_adding = 0; is_adding < 2; is_adding++) {
        for (uint32_t b = 0; b < branches; b++) {
            mssp_branch branch = mssp_model_branch(model, move.state, move.choice, b);
            uint32_t ticks = branch_ticks(timed, move.state, move.choice, b);
            ticks += ticks == 0; /* only from a target */
            if (ticks >= move.tick && is_adding) {
                assert_ok(mssp_builder_add_edge(builder,
                                                ticks == move.tick ? branch.successor : next,
                                                branch.weight / total, &err));
            }
            total += ticks >= move.tick && !is_adding ? branch.weight : 0;
        }
    }
    assert_ok(mssp_builder_end_choice(builder, &err));
}

/* The model's own states come first, and then the later ticks of each move in order. */
static mssp_model *unrolled_model(const mssp_instance *timed) {
    const mssp_model *model = mssp_instance_model(timed);
    mssp_error err;
    mssp_builder *builder = NULL;
    mssp_model *result = NULL;
    uint32_t next = 0;
    assert_ok(mssp_builder_new(&builder, &err));
    for (int is_later = 0; is_later < 2; is_later++) {
        next = mssp_model_states(model);
        for (uint32_t s = 0; s < mssp_model_states(model); s++) {
            for (uint32_t c = 0; c < mssp_model_choice_count(model, s); c++) {
                uint32_t ticks = longest_branch(timed, s, c);
                for (uint32_t tick = is_later ? 2 : 1; tick <= (is_later ? ticks : 1); tick++) {
                    add_tick(builder, timed, (move_tick_t){s, c, tick},
                             is_later ? next + tick - 2 : s, next + tick - 1);
                }
                next += ticks - 1;
            }
        }
    }
    assert_ok(mssp_builder_end_states(builder, next, &err));
    assert_ok(mssp_builder_finish(builder, &result, &err));
    mssp_builder_free(builder);
    return result;
}

mssp_instance *unrolled(const mssp_instance *timed) {
    mssp_agents groups[MAX_AGENTS];
    uint32_t agents = mssp_instance_agents(timed);
    assert_in_range(agents, 1, MAX_AGENTS);
    for (uint32_t agent = 0; agent < agents; agent++) {
        const mssp_state_set *targets =
            mssp_instance_targets(timed, mssp_instance_team(timed, agent));
        groups[agent] =
            (mssp_agents){1, mssp_instance_start(timed, agent), targets->states, targets->count};
    }
    return instance_from(unrolled_model(timed), groups, agents);
}

void assert_curve_sums_to_value(const mssp_instance *timed, const mssp_result *result) {
    enum { TICKS = 400 };
    double curve[TICKS], sum = 0;
    mssp_error err;
    assert_ok(mssp_survival(timed, result->strategy, TICKS, NULL, curve, NULL, &err));
    for (uint32_t t = 0; t < TICKS; t++) {
        sum += mssp_instance_tick(timed) * curve[t];
    }
    assert_at_most(sum, result->value, 1e-11);
    if (curve[TICKS - 1] < 1e-14) {
        assert_close(sum, result->value, 1e-10);
    }
}
