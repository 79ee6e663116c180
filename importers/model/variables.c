#include "model/variables.h"

#include <stdio.h>

#include "model/builder.h"

/* A model has room for each variable in each state. A small file must not claim much of that. */
enum { SPARE_VALUES = 10000000, ROOM_PER_VALUE = 64 };

uint32_t variables_find(const variable_table *table, span name) {
    uint32_t number = names_find(&table->names, name.at, span_length(name));
    return number < table->column_of_name.count ? table->column_of_name.at[number] : NONE;
}

void variables_name(variable_table *table, uint32_t column, span name) {
    table->columns.at[column].name =
        names_add(&table->memory, &table->names, name.at, span_length(name));
    (void)VECTOR_PUSH(&table->memory, table->column_of_name, column);
}

uint32_t variables_add(variable_table *table, span name, bool is_boolean) {
    uint32_t column = (uint32_t)table->columns.count;
    variable_column fresh = {.name = NONE, .is_boolean = is_boolean};
    if (!VECTOR_PUSH(&table->memory, table->columns, fresh)) {
        return NONE;
    }
    if (!span_is_empty(name)) {
        variables_name(table, column, name);
    }
    return table->memory.failed ? NONE : column;
}

static bool is_kept(const variable_column *column) {
    return column->name != NONE && !column->is_left_out;
}

static bool is_too_sparse(const variable_table *table, uint32_t states) {
    uint64_t given = 0, room = 0;
    for (size_t i = 0; i < table->columns.count; i++) {
        given += table->columns.at[i].values.count;
        room += is_kept(&table->columns.at[i]) ? states : 0;
    }
    return room > SPARE_VALUES + ROOM_PER_VALUE * given;
}

/* How many of the variables that are kept have no value, for each state; NULL if all have one. */
static uint32_t *count_missing(variable_table *table, uint32_t states) {
    uint32_t *missing = NULL;
    for (size_t i = 0; i < table->columns.count; i++) {
        variable_column *column = &table->columns.at[i];
        if (!is_kept(column) || column->values.count == states) {
            continue;
        }
        missing = missing ? missing : POOL_NEW(&table->memory, uint32_t, states);
        (void)VECTOR_PUSH(&table->memory, column->gaps, (state_range){column->next_state, states});
        for (size_t gap = 0; missing && gap < column->gaps.count; gap++) {
            for (uint32_t s = column->gaps.at[gap].first; s < column->gaps.at[gap].end; s++) {
                missing[s]++;
            }
        }
    }
    return missing;
}

typedef struct {
    variable_table *table;
    mssp_builder *builder;
    uint32_t kept;
    const uint32_t *missing;
} handover;

static mssp_status add_variable(const handover *job, const variable_column *column,
                                mssp_error *err) {
    uint32_t variable = 0, states = job->builder->model->states, state = 0;
    TRY(mssp_builder_add_variable(job->builder, names_at(&job->table->names, column->name),
                                  column->is_boolean, &variable, err));
    const int64_t *value = column->values.at;
    for (size_t i = 0; i <= column->gaps.count; i++) {
        state_range gap =
            i < column->gaps.count ? column->gaps.at[i] : (state_range){states, states};
        if (state < gap.first) {
            TRY(builder_set_values(job->builder, variable, state, value, gap.first - state, err));
            value += gap.first - state;
        }
        for (state = gap.first; state < gap.end; state++) {
            uint32_t unknown = job->missing && job->missing[state] == job->kept ? NONE : variable;
            TRY(builder_mark_unknown(job->builder, unknown, state, err));
        }
    }
    return MSSP_OK;
}

static mssp_status note_missing(const handover *job, mssp_error *err) {
    uint32_t count = 0, first = 0;
    for (uint32_t state = job->builder->model->states; state-- > 0;) {
        count += job->missing[state] > 0;
        first = job->missing[state] > 0 ? state : first;
    }
    char note[MSSP_MESSAGE_SIZE];
    snprintf(note, sizeof note,
             "warning: values of variables are missing in %u of the states, first in state %u. An "
             "expression does not match a state where it depends on a missing value",
             count, first);
    return mssp_builder_add_note(job->builder, note, err);
}

static mssp_status note_left_out(mssp_builder *builder, const char *name, mssp_error *err) {
    char note[MSSP_MESSAGE_SIZE];
    snprintf(note, sizeof note, LEFT_OUT_NOTE, (int)MIN(strlen(name), LONGEST_QUOTED_NAME), name);
    return mssp_builder_add_note(builder, note, err);
}

mssp_status variables_finish(variable_table *table, mssp_builder *builder, mssp_error *err) {
    if (is_too_sparse(table, builder->model->states)) {
        return mssp_builder_add_note(
            builder, "The variables are left out: nearly all of their values are missing.", err);
    }
    handover job = {table, builder, .missing = count_missing(table, builder->model->states)};
    if (table->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (size_t i = 0; i < table->columns.count; i++) {
        job.kept += is_kept(&table->columns.at[i]);
    }
    for (size_t i = 0; i < table->columns.count; i++) {
        const variable_column *column = &table->columns.at[i];
        if (column->name != NONE) {
            const char *name = names_at(&table->names, column->name);
            TRY(check_name("a variable", name, strlen(name), err));
            TRY(column->is_left_out ? note_left_out(builder, name, err)
                                    : add_variable(&job, column, err));
        }
        pool_drop(&table->memory, column->values.at);
    }
    return job.missing ? note_missing(&job, err) : MSSP_OK;
}
