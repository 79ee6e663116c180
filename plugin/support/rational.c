#include "support/rational.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Characters of a bad number that an error repeats, so that its cause still fits. */
enum { MAX_QUOTED = 40 };

static void scale_by_ten(mpq_t number, int exponent) {
    mpz_ui_pow_ui(mpq_denref(number), 10, (unsigned long)abs(exponent));
    if (exponent > 0) {
        mpz_mul(mpq_numref(number), mpq_numref(number), mpq_denref(number));
        mpz_set_ui(mpq_denref(number), 1);
    }
    mpq_canonicalize(number);
}

void rational_set_double(mpq_t out, double value) {
    decimal_t number = decimal_of(value);
    mpz_import(mpq_numref(out), 1, 1, sizeof number.digits, 0, 0, &number.digits);
    scale_by_ten(out, number.exponent);
    if (number.negative) {
        mpq_neg(out, out);
    }
}

static bool parse_decimal(mpq_t out, const char *text, size_t length) {
    decimal_t number;
    if (!decimal_scan(text, length, &number) || abs(number.exponent) > 2 * MAX_NUMBER_LENGTH) {
        return false;
    }
    char digits[MAX_NUMBER_LENGTH + 2] = "0";
    int count = 0, held = 0;
    for (size_t i = 0; i < length && count < number.significant; i++) {
        if (text[i] >= (count > 0 ? '0' : '1') && text[i] <= '9') {
            digits[count++] = text[i];
        }
    }
    for (uint64_t rest = number.digits; rest > 0; rest /= 10) {
        held++;
    }
    mpz_set_str(mpq_numref(out), digits, 10);
    scale_by_ten(out, number.exponent + held - count);
    if (number.negative) {
        mpq_neg(out, out);
    }
    return true;
}

static bool parse_fraction(mpq_t out, const char *text, const char *slash, const char *end) {
    RATIONAL(divisor);
    bool valid = parse_decimal(out, text, (size_t)(slash - text)) &&
                 parse_decimal(divisor, slash + 1, (size_t)(end - slash - 1)) &&
                 mpq_sgn(divisor) > 0;
    if (valid) {
        mpq_div(out, out, divisor);
    }
    return valid;
}

mssp_status rational_parse(mpq_t out, const char *text, size_t length, mssp_error *err) {
    if (length > MAX_NUMBER_LENGTH) {
        return FAIL(err, MSSP_ERR_INPUT, "a number is longer than the limit of %d characters",
                    MAX_NUMBER_LENGTH);
    }
    const char *slash = length > 0 ? memchr(text, '/', length) : NULL;
    if (slash ? parse_fraction(out, text, slash, text + length)
              : parse_decimal(out, text, length)) {
        return MSSP_OK;
    }
    return FAIL(err, MSSP_ERR_INPUT, "expected a number such as 0.25 or 1/3, found \"%.*s\"",
                length < MAX_QUOTED ? (int)length : MAX_QUOTED, text);
}

double rational_nearest(const mpq_t value) {
    double inner = mpq_get_d(value), outer = nextafter(inner, mpq_sgn(value) * HUGE_VAL);
    if (!isfinite(outer)) {
        return inner;
    }
    RATIONAL(middle);
    RATIONAL(end);
    mpq_set_d(middle, inner);
    mpq_set_d(end, outer);
    mpq_add(middle, middle, end);
    mpq_div_2exp(middle, middle, 1);
    bool past_middle = mpq_cmp(value, middle) * mpq_sgn(value) > 0;
    return past_middle ? outer : inner;
}

char *rational_text(const mpq_t value) {
    char *text = malloc(mpz_sizeinbase(mpq_numref(value), 10) +
                        mpz_sizeinbase(mpq_denref(value), 10) + sizeof "-/");
    if (text) {
        mpq_get_str(text, 10, value);
    }
    return text;
}

bool decimal_sum_add(decimal_sum_t *sum, double positive) {
    decimal_t term = decimal_of(positive);
    int places = -term.exponent;
    if (places < 0 || places > MAX_SUMMED_PLACES ||
        sum->digits[places] > UINT64_MAX - term.digits) {
        return false;
    }
    sum->digits[places] += term.digits;
    sum->most_places = places > sum->most_places ? places : sum->most_places;
    return true;
}

void decimal_sum_total(const decimal_sum_t *sum, mpq_t out) {
    mpz_ptr numerator = mpq_numref(out), scratch = mpq_denref(out);
    mpz_set_ui(numerator, 0);
    for (int places = 0; places <= sum->most_places; places++) {
        mpz_mul_ui(numerator, numerator, 10);
        mpz_import(scratch, 1, 1, sizeof *sum->digits, 0, 0, &sum->digits[places]);
        mpz_add(numerator, numerator, scratch);
    }
    mpz_ui_pow_ui(mpq_denref(out), 10, (unsigned long)sum->most_places);
    mpq_canonicalize(out);
}
