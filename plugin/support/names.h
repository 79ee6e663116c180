/* Distinct strings, numbered in order of insertion. A zeroed table is empty. */
#ifndef MSSP_SUPPORT_NAMES_H
#define MSSP_SUPPORT_NAMES_H

#include "support/arithmetic.h"
#include "support/pool.h"

typedef struct {
    VECTOR(char) text;
    VECTOR(size_t) ends; /* past each name's terminator */
    uint32_t *slots;     /* a number + 1 */
    size_t slot_count;
} name_table_t;

/* The name's number, or NONE if memory ran out. Adding moves the strings. */
uint32_t names_add(pool_t *owner, name_table_t *names, const char *name, size_t length);

/* The name's number, or NONE. */
uint32_t names_find(const name_table_t *names, const char *name, size_t length);

static inline uint32_t names_count(const name_table_t *names) {
    return (uint32_t)names->ends.count;
}

static inline const char *names_at(const name_table_t *names, uint32_t number) {
    return names->text.at + (number > 0 ? names->ends.at[number - 1] : 0);
}

#endif
