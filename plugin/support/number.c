/* The C library is consulted only about text without a decimal point, or for digits alone, so its
 * locale never matters. */
#include "support/number.h"
#include "support/wide.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* 64 bits hold any 19 digits, and a double holds the powers of ten up to 10^22 exactly. Exponents
 * are capped far outside the range of a double, so that they cannot overflow. */
enum { HELD_DIGITS = 19, EXACT_POWERS = 22, MAX_EXPONENT = 99999, DECIDING_DIGITS = 780 };

static const double POWERS[EXACT_POWERS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static bool is_digit(char c) {
    return (unsigned)(c - '0') < 10;
}

static bool scan_exponent(const char *at, const char *end, int *exponent) {
    if ((*at++ | 0x20) != 'e' || at == end) {
        return false;
    }
    bool negative = *at == '-';
    at += negative || *at == '+';
    const char *first = at;
    int size = 0;
    for (; at < end && is_digit(*at); at++) {
        size = size > MAX_EXPONENT ? size : size * 10 + (*at - '0');
    }
    *exponent += negative ? -size : size;
    return at == end && at > first;
}

bool decimal_scan(const char *text, size_t length, decimal_t *out) {
    if (length == 0 || length > MAX_NUMBER_LENGTH) {
        return false;
    }
    const char *at = text + (*text == '-' || *text == '+'), *end = text + length;
    decimal_t number = {.negative = *text == '-'};
    bool any = false, past_point = false;
    for (int count = 0; at < end; at++) {
        if (!is_digit(*at)) {
            if (*at != '.' || past_point) {
                break;
            }
            past_point = true;
            continue;
        }
        any = true;
        count += count > 0 || *at != '0';
        number.significant = *at != '0' ? count : number.significant;
        if (count <= HELD_DIGITS) {
            number.digits = number.digits * 10 + (uint64_t)(*at - '0');
        }
        number.exponent += (count > HELD_DIGITS) - past_point;
    }
    bool whole = any && (at == end || scan_exponent(at, end, &number.exponent));
    *out = number;
    return whole;
}

static double ask_library(uint64_t digits, int exponent) {
    char text[2 * NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%" PRIu64 "e%d", digits, exponent);
    return strtod(text, NULL);
}

/* One operation on exact operands rounds correctly (Clinger, 1990). In extended precision it rounds
 * twice, which can err only if the first result lies halfway between two doubles. */
static double short_value(uint64_t digits, int exponent) {
    if (exponent > 0 || exponent < -EXACT_POWERS) {
        return ask_library(digits, exponent);
    }
    if (digits < (uint64_t)1 << DBL_MANT_DIG) {
        return (double)digits / POWERS[-exponent];
    }
#ifdef WIDE_IS_LONG_DOUBLE
    long double quotient = (long double)digits / POWERS[-exponent];
    double rounded = (double)quotient;
    long double mirrored = quotient + (quotient - rounded);
    if (quotient == rounded || (double)mirrored != mirrored) {
        return rounded;
    }
#endif
    return ask_library(digits, exponent);
}

/* No halfway point between doubles has DECIDING_DIGITS digits, so one more stands for the rest. */
static double long_value(const decimal_t *number, const char *text, size_t length) {
    char digits[DECIDING_DIGITS + NUMBER_TEXT_SIZE];
    int count = 0;
    for (size_t i = 0; i < length && count < number->significant && count < DECIDING_DIGITS; i++) {
        if (is_digit(text[i]) && (count > 0 || text[i] != '0')) {
            digits[count++] = text[i];
        }
    }
    if (count < number->significant) {
        digits[count++] = '1';
    }
    snprintf(digits + count, sizeof digits - count, "e%d", number->exponent + HELD_DIGITS - count);
    return strtod(digits, NULL);
}

double decimal_value(const decimal_t *number, const char *text, size_t length) {
    double size = number->significant <= HELD_DIGITS ? short_value(number->digits, number->exponent)
                                                     : long_value(number, text, length);
    return number->negative ? -size : size;
}

bool number_parse(const char *text, size_t length, double *out) {
    decimal_t number;
    if (!decimal_scan(text, length, &number)) {
        return false;
    }
    *out = decimal_value(&number, text, length);
    return isfinite(*out);
}

static decimal_t rounded_to(double size, int digits) {
    char text[2 * NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%.*e", digits - 1, size);
    const char *exponent = strrchr(text, 'e');
    decimal_t number = {.exponent = (int)strtol(exponent + 1, NULL, 10) - (digits - 1)};
    for (const char *at = text; at < exponent; at++) {
        number.digits = is_digit(*at) ? number.digits * 10 + (uint64_t)(*at - '0') : number.digits;
    }
    return number;
}

static decimal_t round_trip(double size) {
    for (int places = 0; places <= EXACT_POWERS && size * POWERS[places] < 1e15; places++) {
        uint64_t digits = (uint64_t)llrint(size * POWERS[places]);
        if ((double)digits / POWERS[places] == size) {
            return (decimal_t){.digits = digits, .exponent = -places};
        }
    }
    for (int digits = DBL_DIG; digits < DBL_DECIMAL_DIG; digits++) {
        decimal_t number = rounded_to(size, digits);
        if (short_value(number.digits, number.exponent) == size) {
            return number;
        }
    }
    return rounded_to(size, DBL_DECIMAL_DIG);
}

decimal_t decimal_of(double value) {
    decimal_t number = round_trip(fabs(value));
    for (; number.digits > 0 && number.digits % 10 == 0; number.digits /= 10) {
        number.exponent++;
    }
    for (uint64_t rest = number.digits; rest > 0; rest /= 10) {
        number.significant++;
    }
    number.negative = value < 0;
    return number;
}

/* Writes the lowest `count` digits, with a point before the last `places` of them. */
static char *write_digits(char *at, uint64_t digits, int count, int places) {
    char *end = at + count + (places > 0);
    at = end;
    for (int written = 1; written <= count; written++, digits /= 10) {
        *--at = (char)('0' + digits % 10);
        if (written == places) {
            *--at = '.';
        }
    }
    return end;
}

size_t number_format(double value, char text[NUMBER_TEXT_SIZE]) {
    decimal_t number = decimal_of(value);
    int whole = number.significant + number.exponent;
    char *at = text;
    *at = '-';
    at += number.negative;
    if (whole < -5 || whole > DBL_DECIMAL_DIG) {
        at = write_digits(at, number.digits, number.significant, number.significant - 1);
        at += snprintf(at, NUMBER_TEXT_SIZE - (size_t)(at - text), "e%d", whole - 1);
    } else {
        int places = number.exponent < 0 ? -number.exponent : 0;
        uint64_t scale = (uint64_t)POWERS[number.exponent + places];
        at = write_digits(at, number.digits * scale, (whole > 1 ? whole : 1) + places, places);
    }
    *at = '\0';
    return (size_t)(at - text);
}
