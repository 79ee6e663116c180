/* The bytes spell a small model with probabilities down to 1e-12, and two agents. No solver's
 * bounds may exclude the optimum in rationals. */
#include <math.h>
#include <mssp/builder.h>
#include <mssp/evaluate.h>
#include <mssp/solve.h>
#include <stdlib.h>

#include "harness.h"

enum { STATES = 6, MOST_CHOICES = 3 };
static const double ROUNDING = 1e-9;

typedef struct {
    const uint8_t *at, *end;
} tape;

static uint32_t take(tape *input, uint32_t range) {
    return input->at < input->end ? *input->at++ % range : 0;
}

static void add_choice(mssp_builder *builder, uint32_t state, tape *input) {
    static const double chances[] = {0, 0.5, 0.25, 0.1, 0.3, 0.01, 1e-4, 1e-7, 1e-12};
    double rest = 1;
    REQUIRE(mssp_builder_begin_choice(builder, state, "", 0, NULL) == MSSP_OK);
    for (int edge = 0; edge < 3; edge++) {
        double chance = edge < 2 ? chances[take(input, sizeof chances / sizeof *chances)] : rest;
        rest -= chance;
        REQUIRE(mssp_builder_add_edge(builder, take(input, STATES), chance, NULL) == MSSP_OK);
    }
    REQUIRE(mssp_builder_end_choice(builder, NULL) == MSSP_OK);
}

static mssp_instance *read_instance(tape input) {
    uint32_t targets[] = {0, take(&input, 2)};
    mssp_agents agents[] = {{1, 1, targets, 1}, {1, 2 + take(&input, 2), targets + 1, 1}};
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    mssp_instance *instance = NULL;
    REQUIRE(mssp_builder_new(&builder, NULL) == MSSP_OK);
    for (uint32_t state = 1; state < STATES; state++) {
        for (uint32_t choices = take(&input, MOST_CHOICES + 1); choices > 0; choices--) {
            add_choice(builder, state, &input);
        }
    }
    REQUIRE(mssp_builder_end_states(builder, STATES, NULL) == MSSP_OK);
    REQUIRE(mssp_builder_finish(builder, &model, NULL) == MSSP_OK);
    REQUIRE(mssp_instance_new(model, agents, 2, &instance, NULL) == MSSP_OK);
    mssp_builder_free(builder);
    mssp_model_free(model);
    return instance;
}

/* NULL if the solver says that floating point cannot do it. */
static mssp_result *solve(const mssp_instance *instance, const char *solver, bool exact) {
    mssp_options *options = NULL;
    mssp_result *result = NULL;
    REQUIRE(mssp_options_new(&options, NULL) == MSSP_OK);
    REQUIRE(mssp_options_set(options, "solver", solver, NULL) == MSSP_OK);
    mssp_options_set_number(options, "exact", exact, NULL);
    mssp_options_set_number(options, "steps", 5, NULL);
    mssp_options_set_number(options, "effort", 0.1, NULL);
    mssp_options_set_number(options, "time_limit", 0.1, NULL);
    mssp_status status = mssp_solve(instance, options, &result, NULL);
    REQUIRE(status == MSSP_OK || status == MSSP_ERR_NUMERIC);
    mssp_options_free(options);
    return result;
}

static void check(const mssp_instance *instance, const mssp_result *result, double optimum) {
    REQUIRE(result->coordinated_bound <= optimum * (1 + ROUNDING));
    REQUIRE(result->value >= optimum * (1 - ROUNDING));
    char *fraction = NULL;
    double value = 0;
    mssp_options *options = NULL;
    REQUIRE(mssp_options_new(&options, NULL) == MSSP_OK);
    /* A long clock makes long fractions. */
    mssp_options_set_number(options, "time_limit", 0.05, NULL);
    if (mssp_evaluate_exact(instance, result->strategy, options, &fraction, &value, NULL) ==
        MSSP_OK) {
        REQUIRE(result->value_lower <= value * (1 + ROUNDING));
        REQUIRE(result->value >= value * (1 - ROUNDING));
    }
    mssp_options_free(options);
    free(fraction);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const solvers[] = {"response", "autohit",    "exhaustive",
                                          "coorhit",  "coorhit-lp", "sp"};
    tape input = {bytes, bytes + size};
    const char *solver = solvers[take(&input, sizeof solvers / sizeof *solvers)];
    mssp_instance *instance = read_instance(input);
    mssp_result *best = solve(instance, "coorhit", true);
    mssp_result *result =
        best && best->outcome != MSSP_LIMIT ? solve(instance, solver, false) : NULL;
    if (result) {
        check(instance, result, best->value);
    }
    mssp_result_free(result);
    mssp_result_free(best);
    mssp_instance_free(instance);
    return 0;
}
