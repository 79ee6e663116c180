/* Between GMP's rationals, doubles and text. */
#ifndef MSSP_SUPPORT_RATIONAL_H
#define MSSP_SUPPORT_RATIONAL_H

#include <gmp.h>

#include "support/error.h"
#include "support/number.h"
#include "support/pool.h"

/* The shortest decimal that reads back as `value`. */
void rational_set_double(mpq_t out, double value);

/* Reads a decimal or a fraction exactly. Lengths and exponents are capped, since GMP ends the
 * process when it runs out of memory. */
mssp_status rational_parse(mpq_t out, const char *text, size_t length, mssp_error *err);

/* The nearest double; GMP itself truncates. */
double rational_nearest(const mpq_t value);

/* "n/d", or "n" for a whole number, from malloc; NULL if memory ran out. */
char *rational_text(const mpq_t value);

/* Declares a rational, which is 0 and lasts until its block is left. */
#define RATIONAL(name)                                                                             \
    CLOSED_BY(rational_close) mpq_t name;                                                          \
    mpq_init(name)

static inline void rational_close(mpq_t *number) {
    mpq_clear(*number);
}

/* Adds up many doubles, each as rational_set_double() reads it, without a common denominator for
 * each. A zeroed one is 0. */
enum { MAX_SUMMED_PLACES = 48 };

typedef struct {
    uint64_t digits[MAX_SUMMED_PLACES + 1]; /* the sum of the terms with so many decimal places */
    int most_places;
} decimal_sum_t;

/* False, and nothing is added, for a positive number that does not fit. */
bool decimal_sum_add(decimal_sum_t *sum, double positive);
void decimal_sum_total(const decimal_sum_t *sum, mpq_t out);

#endif
