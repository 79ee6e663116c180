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
    name_table_t placeholders;
    VECTOR(const char *) values; /* one for each placeholder */
    const char *reward_names;    /* the line with all its spaces, or NULL */
} drn_header;

/* Reads up to and including "@model". */
mssp_status drn_read_header(line_reader *lines, model_import *import, drn_header *out,
                            mssp_error *err);

/* Replaces a placeholder by its value, and refuses an interval. */
mssp_status drn_resolve_value(const drn_header *header, span *value, mssp_error *err);

typedef struct {
    uint32_t state, choice; /* NONE for the state's own rewards */
    uint32_t text;
} drn_vector;

typedef struct {
    name_table_t texts; /* what stands between the brackets */
    VECTOR(drn_vector) vectors;
} drn_rewards;

mssp_status drn_hold_rewards(model_import *import, drn_rewards *rewards, drn_vector vector,
                             span text, mssp_error *err);
/* Call it once the states have ended. */
mssp_status drn_add_rewards(model_import *import, const drn_header *header,
                            const drn_rewards *rewards, mssp_error *err);

/* The column of each field of a valuation, or NONE. */
typedef VECTOR(uint32_t) drn_positions;

/* Reads "[x=1 & !done]". It is only a comment to Storm, so what cannot be read is no error: the
 * state then lacks those values. Check table->memory.failed afterwards. */
void drn_read_valuation(variable_table *table, drn_positions *positions, uint32_t state, span text);

#endif
