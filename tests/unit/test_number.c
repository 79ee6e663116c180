#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/random.h"
#include "support/rational.h"
#include "testing.h"

static void parsing_rounds_like_the_c_library(void **unused) {
    (void)unused;
    random_source_t random = random_seeded(1);
    for (int i = 0; i < 200000; i++) {
        char text[80];
        double value = random_unit(&random) * pow(10, (int)random_below(&random, 12) - 9), read = 0;
        int length = snprintf(text, sizeof text, i % 2 ? "%.*g" : "%.*f", 1 + i / 2 % 25, value);
        assert_true(number_parse(text, length, &read));
        assert_close(read, strtod(text, NULL), 0);
    }
}

static void what_is_no_decimal_is_refused(void **unused) {
    (void)unused;
    const char *texts[] = {"",    ".",   "-",     "1e", "1e+",   "0x10",
                           "nan", "inf", "1.2.3", "1 ", "1e999", "0,5"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        double read = 0;
        assert_false(number_parse(texts[i], strlen(texts[i]), &read));
    }
}

static void formatting_is_short(void **unused) {
    (void)unused;
    const char *texts[] = {"0",
                           "1",
                           "-2.5",
                           "0.1",
                           "1200",
                           "0.000001",
                           "1e-7",
                           "1.5e300",
                           "0.30000000000000004",
                           "0.3333333333333333",
                           "9007199254740991"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        char text[NUMBER_TEXT_SIZE];
        assert_int_equal(number_format(strtod(texts[i], NULL), text), strlen(texts[i]));
        assert_string_equal(text, texts[i]);
    }
}

static void formatting_reads_back(void **unused) {
    (void)unused;
    random_source_t random = random_seeded(2);
    for (int i = 0; i < 50000; i++) {
        char text[NUMBER_TEXT_SIZE];
        double value = ldexp(random_normal(&random), (int)random_below(&random, 200) - 100);
        number_format(value, text);
        assert_close(strtod(text, NULL), value, 0);
    }
}

/* Hashes rest on this rule, so the quick way must keep to it. */
static void a_double_stands_for_the_first_of_15_to_17_digits_that_read_back(void **unused) {
    (void)unused;
    random_source_t random = random_seeded(3);
    for (int i = 0; i < 300000; i++) {
        char text[NUMBER_TEXT_SIZE];
        double value = random_unit(&random) * pow(10, (int)random_below(&random, 50) - 32);
        snprintf(text, sizeof text, "%.*e", i % 19, value);
        value = i % 7 == 0 ? nextafter(ldexp(1, i % 120 - 90), i % 3) : strtod(text, NULL);
        decimal_t expected, found = decimal_of(value);
        int digits = 15;
        do {
            snprintf(text, sizeof text, "%.*e", digits++ - 1, value);
        } while (strtod(text, NULL) != value);
        assert_true(decimal_scan(text, strlen(text), &expected));
        assert_close(decimal_value(&expected, text, strlen(text)), value, 0);
        for (; expected.digits % 10 == 0; expected.digits /= 10) {
            expected.exponent++;
        }
        assert_int_equal(found.digits, expected.digits);
        assert_int_equal(found.exponent, expected.exponent);
        assert_int_equal(found.significant, expected.significant);
    }
}

static void rationals_are_read_exactly(void **unused) {
    (void)unused;
    const char *pairs[][2] = {
        {"0.10", "1/10"},
        {"2/6", "1/3"},
        {"0012e2", "1200"},
        {"0.0", "0"},
        {"-.5e-1", "-1/20"},
        {"1/0.3", "10/3"},
        {"0.100000000000000000000010", "10000000000000000000001/100000000000000000000000"}};
    mssp_error err;
    mpq_t number;
    mpq_init(number);
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        assert_ok(rational_parse(number, pairs[i][0], strlen(pairs[i][0]), &err));
        char *text = rational_text(number);
        assert_string_equal(text, pairs[i][1]);
        free(text);
    }
    assert_close(rational_nearest(number), 0.1, 0);
    assert_fails(rational_parse(number, "1/0", 3, &err), MSSP_ERR_INPUT, "1/0");
    assert_fails(rational_parse(number, "1e-999999999", 12, &err), MSSP_ERR_INPUT, "number");
    mpq_clear(number);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parsing_rounds_like_the_c_library),
        cmocka_unit_test(what_is_no_decimal_is_refused),
        cmocka_unit_test(formatting_is_short),
        cmocka_unit_test(formatting_reads_back),
        cmocka_unit_test(a_double_stands_for_the_first_of_15_to_17_digits_that_read_back),
        cmocka_unit_test(rationals_are_read_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
