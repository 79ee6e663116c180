/* The C library is consulted only about text without a decimal point, or for digits alone, so its
 * locale never matters. */
#include "support/number.h"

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

static const double LOG10_OF_2 = 0.30102999566398120;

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

/* The digits of a number so far. */
typedef struct {
    uint64_t held;
    int count; /* from the first that is not 0 */
} digits_t;

/* Returns where the digits end. */
static const char *scan_digits(const char *at, const char *end, digits_t *digits) {
    while (digits->count == 0 && at < end && *at == '0') {
        at++;
    }
    const char *first = at,
               *last_held =
                   end - at > HELD_DIGITS - digits->count
                       ? at + (digits->count < HELD_DIGITS ? HELD_DIGITS - digits->count : 0)
                       : end;
    uint64_t held = digits->held;
    for (; at < last_held && is_digit(*at); at++) {
        held = held * 10 + (uint64_t)(*at - '0');
    }
    while (at < end && is_digit(*at)) {
        at++;
    }
    *digits = (digits_t){held, digits->count + (int)(at - first)};
    return at;
}

bool decimal_scan(const char *text, size_t length, decimal_t *out) {
    if (length == 0 || length > MAX_NUMBER_LENGTH) {
        return false;
    }
    const char *first = text + (*text == '-' || *text == '+'), *end = text + length;
    digits_t digits = {0};
    const char *point = scan_digits(first, end, &digits);
    bool has_point = point < end && *point == '.';
    const char *at = has_point ? scan_digits(point + 1, end, &digits) : point;
    *out = (decimal_t){.digits = digits.held,
                       .significant = digits.count,
                       .negative = *text == '-',
                       .exponent = (digits.count > HELD_DIGITS ? digits.count - HELD_DIGITS : 0) -
                                   (has_point ? (int)(at - point) - 1 : 0)};
    for (const char *last = at; out->significant > 0 && (*--last == '0' || *last == '.');) {
        out->significant -= *last == '0';
    }
    return at - first > has_point && (at == end || scan_exponent(at, end, &out->exponent));
}

static double ask_library(uint64_t digits, int exponent) {
    char text[2 * NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%" PRIu64 "e%d", digits, exponent);
    return strtod(text, NULL);
}

/* A sum of two doubles, which has twice their digits. */
typedef struct {
    double high, low;
} pair_t;

static pair_t exact_product(double a, double b) {
    return (pair_t){a * b, fma(a, b, -(a * b))};
}

/* Exact up to twice EXACT_POWERS. */
static pair_t power_of_ten(int exponent) {
    return exponent <= EXACT_POWERS
               ? (pair_t){POWERS[exponent], 0}
               : exact_product(POWERS[EXACT_POWERS], POWERS[exponent - EXACT_POWERS]);
}

/* A result in pairs is off by far less than this share of its last place. One that is so near a tie
 * is left to the C library. */
static const double NEAR_TIE = 1e-6;

/* One operation on exact operands rounds correctly (Clinger, 1990). Otherwise the remainder of the
 * division corrects it. */
static double short_value(uint64_t digits, int exponent) {
    if (exponent > 0 || exponent < -2 * EXACT_POWERS) {
        return ask_library(digits, exponent);
    }
    if (digits < (uint64_t)1 << DBL_MANT_DIG && exponent >= -EXACT_POWERS) {
        return (double)digits / POWERS[-exponent];
    }
    pair_t power = power_of_ten(-exponent);
    double high = (double)digits, low = (double)(int64_t)(digits - (uint64_t)high);
    double quotient = high / power.high;
    double correction =
        (fma(-quotient, power.high, high) + low - quotient * power.low) / power.high;
    double rounded = quotient + correction, error = quotient - rounded + correction;
    return rounded + error * (1 + NEAR_TIE) == rounded ? rounded : ask_library(digits, exponent);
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

/* What round_trip() finds, for most sizes from 1e-27 to 1e16, without printing. Scaled to 17
 * digits, a decimal reads back as the same double if it is off by less than half of that one's last
 * place. */
static bool round_trip_quickly(double size, decimal_t *out) {
    int twos = 0;
    double mantissa = frexp(size, &twos);
    int places = DBL_DECIMAL_DIG - 1 - (int)floor(twos * LOG10_OF_2);
    if (mantissa <= 0.5 || places < 0 || places >= 2 * EXACT_POWERS) {
        return false;
    }
    places += size * power_of_ten(places).high < 1e16;
    pair_t power = power_of_ten(places), scaled = exact_product(size, power.high);
    double low = scaled.low + size * power.low, whole = floor(low);
    double half_place = scaled.high / mantissa * (DBL_EPSILON / 4);
    uint64_t digits = (uint64_t)((int64_t)scaled.high + (int64_t)whole);
    for (uint64_t dropped = 3, unit = 100; dropped-- > 0 && scaled.high > 1e16; unit /= 10) {
        double below = (double)(digits % unit) + (low - whole), above = (double)unit - below;
        double miss = below < above ? below : above;
        if (fabs(above - below) < NEAR_TIE || fabs(miss - half_place) < NEAR_TIE) {
            return false;
        }
        if (miss < half_place) {
            *out = (decimal_t){.digits = digits / unit + (above < below),
                               .exponent = (int)dropped - places};
            return true;
        }
    }
    return false;
}

/* The first of 15, 16 and 17 digits that reads back as the same double. */
static decimal_t round_trip(double size) {
    decimal_t quick;
    if (round_trip_quickly(size, &quick)) {
        return quick;
    }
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
    for (; number.digits > 0 && number.digits % 10000 == 0; number.digits /= 10000) {
        number.exponent += 4;
    }
    for (; number.digits > 0 && number.digits % 10 == 0; number.digits /= 10) {
        number.exponent++;
    }
    for (uint64_t least = 1; least <= number.digits; least *= 10) {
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
