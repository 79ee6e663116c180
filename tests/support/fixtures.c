#include "fixtures.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/arithmetic.h"
#include "support/error.h"
#include "support/random.h"

static uint32_t read_state(const char **at, uint32_t *states) {
    char *end = NULL;
    uint32_t state = (uint32_t)strtoul(*at, &end, 10);
    *at = end;
    *states = (uint32_t)MAX(*states, (size_t)state + 1);
    return state;
}

static mssp_status build_from(mssp_builder *builder, const char *at, mssp_model **out,
                              mssp_error *err) {
    uint32_t states = 0;
    do {
        TRY(mssp_builder_begin_choice(builder, read_state(&at, &states), NULL, 0, err));
        while (*at == ' ') {
            uint32_t successor = read_state(&at, &states);
            size_t length = strcspn(++at, " ;");
            TRY(mssp_builder_add_edge_text(builder, successor, at, length, err));
            at += length;
        }
        TRY(mssp_builder_end_choice(builder, err));
    } while (*at++ == ';');
    TRY(mssp_builder_end_states(builder, states, err));
    return mssp_builder_finish(builder, out, err);
}

mssp_status try_model_from(const char *text, mssp_model **out, mssp_error *err) {
    mssp_builder *builder = NULL;
    TRY(mssp_builder_new(&builder, err));
    mssp_status status = build_from(builder, text, out, err);
    mssp_builder_free(builder);
    return status;
}

mssp_model *model_from(const char *text) {
    mssp_error err;
    mssp_model *model = NULL;
    assert_ok(try_model_from(text, &model, &err));
    return model;
}

mssp_instance *instance_from(mssp_model *model, const mssp_agents *groups, size_t count) {
    mssp_error err;
    mssp_instance *instance = NULL;
    assert_ok(mssp_instance_new(model, groups, count, &instance, &err));
    mssp_model_free(model);
    return instance;
}

mssp_instance *alike_agents(mssp_model *model, uint32_t agents, uint32_t start, uint32_t target) {
    return instance_from(model, &(mssp_agents){agents, start, &target, 1}, 1);
}

mssp_instance *city_instance(mssp_city city, uint32_t agents) {
    mssp_error err;
    mssp_model *model = NULL;
    assert_ok(mssp_generate_city(&city, &model, &err));
    uint32_t middle = (city.width - 1) / 2;
    return alike_agents(model, agents, middle, (city.length - 1) * city.width + middle);
}

static int write_random_choice(char *text, random_source_t *random, uint32_t state,
                               uint32_t states) {
    uint32_t whole = 2 + random_below(random, 9);
    int length = sprintf(text, "%u", state);
    for (uint32_t left = whole, edges = 1; left > 0; edges++) {
        uint32_t share = edges == 3 ? left : 1 + random_below(random, left);
        uint32_t successor = random_below(random, 4) == 0 ? state : random_below(random, states);
        length += sprintf(text + length, " %u:%u/%u", successor, share, whole);
        left -= share;
    }
    return length + sprintf(text + length, ";");
}

mssp_instance *random_instance(uint64_t seed, uint32_t states, uint32_t agents) {
    enum { MAX_AGENTS = 8, MAX_STATES = 100, ROOM_FOR_A_STATE = 120 };
    assert_true(agents <= MAX_AGENTS && states <= MAX_STATES && states > 3);
    random_source_t random = random_seeded(seed);
    char text[MAX_STATES * ROOM_FOR_A_STATE], *at = text;
    for (uint32_t s = 0; s + 1 < states; s++) {
        bool is_dead_end = s > 0 && random_below(&random, 8) == 0;
        for (uint32_t c = is_dead_end ? 0 : 1 + random_below(&random, 3); c > 0; c--) {
            at += write_random_choice(at, &random, s, states);
        }
    }
    sprintf(at, "%u 0:1", states - 1);
    mssp_agents groups[MAX_AGENTS];
    uint32_t targets[] = {states - 1, states - 2};
    for (uint32_t i = 0; i < agents; i++) {
        groups[i] = (mssp_agents){1, seed % 3 > 0 ? random_below(&random, states - 2) : 0,
                                  targets + (seed % 3 > 1 ? random_below(&random, 2) : 0), 1};
    }
    return instance_from(model_from(text), groups, agents);
}

mssp_options *options_from(const char *settings) {
    mssp_error err;
    mssp_options *options = NULL;
    assert_ok(mssp_options_new(&options, &err));
    char name[32], value[32];
    for (int used = 0; sscanf(settings, " %31[^=]=%31s%n", name, value, &used) == 2;
         settings += used) {
        assert_ok(mssp_options_set(options, name, value, &err));
    }
    return options;
}

mssp_result *solve_with(const mssp_instance *instance, const char *settings) {
    mssp_error err;
    mssp_options *options = options_from(settings);
    mssp_result *result = NULL;
    assert_ok(mssp_solve(instance, options, &result, &err));
    mssp_options_free(options);
    return result;
}

void assert_value_is_the_strategys(const mssp_instance *instance, const mssp_result *result) {
    mssp_error err;
    mssp_interval value;
    assert_ok(mssp_evaluate(instance, result->strategy, NULL, &value, &err));
    assert_close(value.upper, result->value, 1e-10);
    assert_close(value.lower, result->value, 1e-10);
    if (result->value < 200) {
        mssp_sample sample;
        assert_ok(mssp_simulate(instance, result->strategy, &(mssp_simulation){3000, 1000000, 1},
                                &sample, &err));
        assert_int_equal(sample.cut_off, 0);
        assert_close(sample.mean, result->value, 0.005 + 5 * sample.standard_error / result->value);
    }
}

void assert_fraction_is_the_strategys(const mssp_instance *instance, const mssp_result *result) {
    mssp_error err;
    char *fraction = NULL;
    double rounded = 0;
    assert_ok(mssp_evaluate_exact(instance, result->strategy, NULL, &fraction, &rounded, &err));
    assert_close(rounded, result->value, 0);
    assert_string_equal(fraction ? fraction : "infinite",
                        result->exact ? result->exact : "infinite");
    free(fraction);
}

static budget_t *lasting_budget(const mssp_options *options) {
    /* No test has more problems open at once. */
    static budget_t budgets[8];
    static size_t opened;
    budget_t *budget = &budgets[opened++ % 8];
    *budget = budget_start(options_limits(options));
    return budget;
}

void open_problem(problem_t *problem, const mssp_instance *instance, const mssp_options *options) {
    mssp_error err;
    assert_ok(problem_build(problem, instance, options, lasting_budget(options), &err));
}

void open_problem_in_stages(problem_t *problem, const mssp_instance *instance,
                            const mssp_options *options) {
    mssp_error err;
    assert_ok(problem_build_in_stages(problem, instance, options, lasting_budget(options), &err));
}

double value_of_bound(bound_t bound) {
    assert_false(bound.memory.failed);
    pool_release(&bound.memory);
    return bound.value;
}

mssp_instance *ask_of_arrivals(mssp_instance *instance, uint32_t arrivals, mssp_question_kind kind,
                               const char *number) {
    mssp_error err;
    mssp_instance *counted = NULL, *out = NULL;
    assert_ok(mssp_instance_with_arrivals(instance, arrivals, &counted, &err));
    assert_ok(
        mssp_instance_with_question(counted, &(mssp_question){kind, .number = number}, &out, &err));
    mssp_instance_free(counted);
    mssp_instance_free(instance);
    return out;
}
