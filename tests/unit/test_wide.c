/* Wide numbers against exact fractions. */
#include <gmp.h>

#include "support/random.h"
#include "support/wide.h"
#include "testing.h"

typedef void exact_operation(mpq_ptr, mpq_srcptr, mpq_srcptr);

static void set_exactly(mpq_t out, wide_t value) {
    mpq_t rest;
    mpq_init(rest);
    mpq_set_d(out, narrow(value));
    mpq_set_d(rest, narrow(wide_add_double(value, -narrow(value))));
    mpq_add(out, out, rest);
    mpq_clear(rest);
}

static void assert_accurate(wide_t result, exact_operation *operate, wide_t a, wide_t b) {
    mpq_t exact, other;
    mpq_inits(exact, other, NULL);
    set_exactly(exact, a);
    set_exactly(other, b);
    operate(exact, exact, other);
    set_exactly(other, result);
    mpq_sub(other, other, exact);
    assert_true(fabs(mpq_get_d(other)) <= WIDE_EPSILON * fabs(mpq_get_d(exact)));
    mpq_clears(exact, other, NULL);
}

static wide_t draw(random_source_t *random) {
    double size = ldexp(1 + random_below(random, 1000000), (int)random_below(random, 120) - 60);
    return wide_divide(widen(random_below(random, 2) ? size : -size), widen(999983));
}

static void operations_keep_64_bits(void **unused) {
    (void)unused;
    random_source_t random = random_seeded(1);
    for (int i = 0; i < 5000; i++) {
        wide_t a = draw(&random), b = draw(&random), near = wide_add(a, b);
        assert_accurate(near, mpq_add, a, b);
        assert_accurate(wide_subtract(near, a), mpq_sub, near, a);
        assert_accurate(wide_multiply(a, b), mpq_mul, a, b);
        assert_accurate(wide_divide(a, b), mpq_div, a, b);
    }
}

static void infinity_stays_infinite(void **unused) {
    (void)unused;
    wide_t endless = widen(INFINITY), third = wide_divide(widen(1), widen(3));
    assert_true(wide_equal(wide_add(third, endless), endless));
    assert_true(wide_equal(wide_multiply(third, endless), endless));
    assert_true(wide_equal(wide_divide(endless, third), endless));
    assert_true(wide_equal(wide_divide(third, endless), widen(0)));
    assert_true(wide_equal(wide_floor(endless), endless));
}

static void integers_are_exact(void **unused) {
    (void)unused;
    wide_t largest = widen_signed(INT64_MAX), before = widen_signed(INT64_MAX - 1);
    assert_true(wide_less(before, largest));
    assert_true(wide_equal(wide_floor(wide_add_double(before, 0.5)), before));
    assert_true(narrow(wide_add(largest, widen_signed(INT64_MIN))) == -1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operations_keep_64_bits),
        cmocka_unit_test(infinity_stays_infinite),
        cmocka_unit_test(integers_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
