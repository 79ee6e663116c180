/* Storm's DRN: fields that start with '@', then states, their actions and their transitions. */
#ifndef MSSP_DRN_DRN_H
#define MSSP_DRN_DRN_H

#include "model/import.h"
#include "support/names.h"

mssp_status drn_parse(line_reader *lines, model_import *import, mssp_error *err);

typedef struct {
    uint64_t count, line; /* the line is 0 if the file has no such field */
} declared_count;

typedef struct {
    bool is_chain;
    declared_count states, choices;
    name_table placeholders;
    VECTOR(const char *) values; /* one for each placeholder */
} drn_header;

/* Reads up to and including "@model". */
mssp_status drn_read_header(line_reader *lines, model_import *import, drn_header *out,
                            mssp_error *err);

typedef struct {
    uint32_t name; /* NONE until a state spells it */
    bool is_boolean;
    VECTOR(int64_t) values;
} drn_column;

/* Valuations are only comments to Storm, so any that cannot be used are dropped with a note. */
typedef struct {
    pool memory;
    name_table names;
    VECTOR(drn_column) columns;
    uint32_t states; /* that have one */
    bool is_unusable;
} drn_valuations;

/* Reads "[x=1 & !done]". Check memory.failed afterwards. */
void drn_read_valuation(drn_valuations *table, uint32_t state, span text);
mssp_status drn_add_variables(drn_valuations *table, model_import *import, mssp_error *err);

#endif
