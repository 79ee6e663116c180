#include "model/select/definitions.h"

bool definitions_add(pool_t *owner, definitions_t *table, const char *name, size_t length,
                     definition_t definition) {
    return !definitions_find(table, name, length) && VECTOR_RESERVE(owner, table->entries, 1) &&
           names_add(owner, &table->names, name, length) != NONE &&
           VECTOR_PUSH(owner, table->entries, definition);
}

definition_t *definitions_find(const definitions_t *table, const char *name, size_t length) {
    uint32_t number = table ? names_find(&table->names, name, length) : NONE;
    return number == NONE ? NULL : &table->entries.at[number];
}
