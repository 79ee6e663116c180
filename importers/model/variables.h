/* The variables of a format in which a state may lack values, or have some that are no integers
 * or Booleans. They are collected first, since only the whole file shows which can be kept. */
#ifndef MSSP_MODEL_VARIABLES_H
#define MSSP_MODEL_VARIABLES_H

#include <mssp/builder.h>

#include "io/span.h"
#include "support/names.h"

typedef struct {
    uint32_t first, end;
} state_range;

typedef struct {
    uint32_t name; /* NONE until the file spells it */
    bool is_boolean, is_left_out;
    uint32_t next_state;      /* after the last that was given a value */
    VECTOR(int64_t) values;   /* of the states that have one */
    VECTOR(state_range) gaps; /* the states before next_state that have none */
} variable_column;

/* Check memory.failed after changing it. */
typedef struct {
    pool_t memory;
    name_table_t names;
    VECTOR(uint32_t) column_of_name;
    VECTOR(variable_column) columns;
} variable_table;

/* Each gives the number of a column, or NONE. An empty name leaves the new column unnamed. */
uint32_t variables_find(const variable_table *table, span name);
uint32_t variables_add(variable_table *table, span name, bool is_boolean);

/* The name must be new. */
void variables_name(variable_table *table, uint32_t column, span name);

/* States must ascend. A variable with two values in one state is left out. */
static inline void variables_set(variable_table *table, variable_column *column, uint32_t state,
                                 int64_t value) {
    column->is_left_out |= state < column->next_state;
    if (column->is_left_out) {
        return;
    }
    if (state > column->next_state) {
        (void)VECTOR_PUSH(&table->memory, column->gaps, (state_range){column->next_state, state});
    }
    (void)VECTOR_PUSH(&table->memory, column->values, value);
    column->next_state = state + 1;
}

/* Gives the model the variables that can be kept, with notes on the rest. It may add labels, so
 * call it after the file's own. */
mssp_status variables_finish(variable_table *table, mssp_builder *builder, mssp_error *err);

#endif
