/* Everything that runs on several threads, for a race detector to watch. */
#include <pthread.h>
#include <stdio.h>

#include "histograms.h"

static void threads_do_not_change_an_answer(void **state) {
    (void)state;
    static const struct {
        const char *settings;
        mssp_city city;
        uint32_t agents;
    } cases[] = {{"solver=autohit steps=40 init=random", {30, 5, 0.2, 1}, 40},
                 {"solver=coorhit", {22, 5, 0.3, 3}, 3}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_instance *instance = city_instance(cases[i].city, cases[i].agents);
        mssp_result *results[2];
        for (int run = 0; run < 2; run++) {
            char settings[100];
            snprintf(settings, sizeof settings, "%s threads=%d", cases[i].settings, 1 + 2 * run);
            results[run] = solve_with(instance, settings);
        }
        assert_close(results[1]->value, results[0]->value, 0);
        mssp_result_free(results[0]);
        mssp_result_free(results[1]);
        mssp_instance_free(instance);
    }
}

/* A tick of this one has work for several threads. */
static void threads_do_not_change_a_large_pass(void **state) {
    (void)state;
    mssp_instance *instance =
        ask_of_arrivals(histogram_roads(1, (roads_shape_t){1500, 300, 300, 2, 4}, 2), 1,
                        MSSP_QUESTION_DEADLINE, "40");
    mssp_result *alone = solve_with(instance, "threads=1"),
                *shared = solve_with(instance, "threads=3");
    assert_true(alone->chance > 0 && shared->chance == alone->chance);
    mssp_result_free(alone);
    mssp_result_free(shared);
    mssp_instance_free(instance);
}

typedef struct {
    const mssp_instance *instance;
    const mssp_options *options;
    double value;
} caller;

static void *solve_and_evaluate(void *context) {
    caller *self = context;
    mssp_result *result = NULL;
    mssp_interval value = {0, 0};
    if (mssp_solve(self->instance, self->options, &result, NULL) == MSSP_OK) {
        mssp_evaluate(self->instance, result->strategy, NULL, &value, NULL);
    }
    self->value = value.upper;
    mssp_result_free(result);
    return NULL;
}

static void callers_may_share_an_instance_and_options(void **state) {
    (void)state;
    enum { CALLERS = 3 };
    static const char *const settings[] = {"solver=response", "solver=autohit steps=20",
                                           "solver=coorhit exact=true", "solver=coorhit-lp"};
    mssp_instance *instance = city_instance((mssp_city){4, 3, 1, 1}, 2);
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        mssp_options *options = options_from(settings[i]);
        mssp_result *alone = solve_with(instance, settings[i]);
        pthread_t threads[CALLERS];
        caller callers[CALLERS];
        for (int c = 0; c < CALLERS; c++) {
            callers[c] = (caller){instance, options, 0};
            assert_int_equal(pthread_create(&threads[c], NULL, solve_and_evaluate, &callers[c]), 0);
        }
        for (int c = 0; c < CALLERS; c++) {
            pthread_join(threads[c], NULL);
            assert_close(callers[c].value, alone->value, 1e-12);
        }
        mssp_result_free(alone);
        mssp_options_free(options);
    }
    mssp_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_do_not_change_an_answer),
                                       cmocka_unit_test(threads_do_not_change_a_large_pass),
                                       cmocka_unit_test(callers_may_share_an_instance_and_options)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
