/* Decimal numbers as text, the same in every locale. */
#ifndef MSSP_SUPPORT_NUMBER_H
#define MSSP_SUPPORT_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NUMBER_TEXT_SIZE = 32, MAX_NUMBER_LENGTH = 10000 };

/* A decimal is digits * 10^exponent, where `digits` holds only the first 19 significant ones. */
typedef struct {
    uint64_t digits;
    int exponent;
    int significant; /* all digits from the first to the last that is not 0 */
    bool negative;
} decimal_t;

/* False unless the whole text is a sign, digits with at most one point, and an exponent. */
bool decimal_scan(const char *text, size_t length, decimal_t *out);

/* The double nearest to a scanned text, which may be 0 or infinite. */
double decimal_value(const decimal_t *number, const char *text, size_t length);

/* The shortest decimal that reads back as `value`, which must be finite. */
decimal_t decimal_of(double value);

/* False unless the text is a decimal with a finite value. */
bool number_parse(const char *text, size_t length, double *out);

/* Writes decimal_of(value) and returns its length. */
size_t number_format(double value, char text[NUMBER_TEXT_SIZE]);

#endif
