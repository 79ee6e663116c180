/* The values that a user gives a model's constants. The checkers misread some without a word: of
 * "K=1:3" PRISM exports the last model, and Storm reads any integer only up to its last digit. */
#ifndef MSSP_CHECKER_CONSTANTS_H
#define MSSP_CHECKER_CONSTANTS_H

#include "checker/declarations.h"

typedef struct {
    VECTOR(char) text; /* "N=4,p=0.5" by name, without blanks, terminated; or empty */
    name_table_t names;
} constants;

/* Refuses all but one plain value for each name. `given` may be NULL. */
mssp_status constants_parse(pool_t *owner, const char *given, const declarations *declared,
                            constants *out, mssp_error *err);

/* The text, or "" if there are none. */
static inline const char *constants_text(const constants *given) {
    return given->text.count > 0 ? given->text.at : "";
}

#endif
