#include <string.h>

#include "fixtures.h"

static const char *key_of(const char *settings, char key[MSSP_OPTIONS_KEY_SIZE]) {
    mssp_options *options = options_from(settings);
    mssp_options_key(options, key);
    mssp_options_free(options);
    return key;
}

static bool same_key(const char *left, const char *right) {
    char a[MSSP_OPTIONS_KEY_SIZE], b[MSSP_OPTIONS_KEY_SIZE];
    return strcmp(key_of(left, a), key_of(right, b)) == 0;
}

static void the_key_holds_what_can_change_the_answer(void **unused) {
    (void)unused;
    char key[MSSP_OPTIONS_KEY_SIZE];
    assert_string_equal(key_of("solver=lp", key),
                        "{\"epsilon\":1e-9,\"exact\":false,\"revision\":1,\"solver\":\"lp\"}");
    assert_true(same_key("", "seed=1 threads=2 time_limit=5 memory_limit=9 steps=3"));
    assert_false(same_key("", "seed=2"));
    assert_false(same_key("solver=autohit", "solver=autohit steps=3"));
    assert_false(same_key("solver=autohit", "solver=autohit init=random"));
}

static void bad_values_are_refused_with_the_range(void **unused) {
    (void)unused;
    const char *cases[][3] = {
        {"colour", "1", "no option colour"}, {"solver", "coor", "one of response|"},
        {"steps", "1.5", "whole number"},    {"epsilon", "0", "from 1e-12 to 1"},
        {"epsilon", "nan", "not nan"},       {"exact", "1", "false|true"},
    };
    mssp_error err;
    mssp_options *options = options_from("");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_fails(mssp_options_set(options, cases[i][0], cases[i][1], &err), MSSP_ERR_ARGUMENT,
                     cases[i][2]);
    }
    assert_fails(mssp_options_set_number(options, "seed", NAN, &err), MSSP_ERR_ARGUMENT, "seed");
    mssp_options_free(options);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_key_holds_what_can_change_the_answer),
        cmocka_unit_test(bad_values_are_refused_with_the_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
