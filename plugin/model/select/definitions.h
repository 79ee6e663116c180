/* Names that stand for expressions: constants, formulas, and the labels of a properties file. */
#ifndef MSSP_MODEL_SELECT_DEFINITIONS_H
#define MSSP_MODEL_SELECT_DEFINITIONS_H

#include "support/names.h"

typedef struct {
    const char *body; /* NULL for a constant without a value */
    bool is_integer;  /* declared so */
} definition_t;

/* A label's name includes its quotes. A zeroed table is empty. */
typedef struct definitions {
    name_table_t names;
    VECTOR(definition_t) entries;
} definitions_t;

/* False if the name is taken or memory ran out. The body is not copied. */
bool definitions_add(pool_t *owner, definitions_t *table, const char *name, size_t length,
                     definition_t definition);

/* NULL if there is none, or no table. */
definition_t *definitions_find(const definitions_t *table, const char *name, size_t length);

#endif
