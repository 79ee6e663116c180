/* What a model's source declares, where neither the checker's export nor its output tells. */
#ifndef MSSP_CHECKER_DECLARATIONS_H
#define MSSP_CHECKER_DECLARATIONS_H

#include <mssp/status.h>

#include "io/span.h"
#include "support/names.h"

typedef struct {
    const char *name;  /* "" if it has none */
    const char *place; /* in the source, where a missing name would stand; otherwise NULL */
    span items;        /* in the PRISM language, all between the name and "endrewards" */
    const char *fault; /* why the items were left out of the build, or NULL */
} declared_reward;

/* The texts are expressions, or NULL where they are not known. */
typedef struct {
    const char *name;
    bool is_boolean;
    bool is_transient; /* in JANI */
    const char *low, *high, *initial;
} declared_variable;

typedef struct {
    uint32_t module;
    const char *action; /* "" if it has none */
    const char *guard;  /* NULL if it is not known */
} declared_command;

typedef struct {
    char *text; /* the source, with a terminator */
    span source;
    span chain_keyword; /* within the source; empty unless the model is a DTMC */
    name_table_t constants, integer_constants, labels;
    VECTOR(declared_reward) rewards;
    VECTOR(declared_variable) variables;

    /* Of the PRISM language only. */
    uint32_t modules;
    VECTOR(declared_command) commands; /* by module */
    bool has_init_block;
    bool is_plain_mdp; /* it says "mdp", and has no block "init" or "system" */
} declarations;

/* Judging the syntax is left to the checker, so a malformed model just declares less. */
mssp_status declarations_read(pool_t *owner, const char *path, bool is_jani, declarations *out,
                              mssp_error *err);

/* Moves past blanks and comments of the PRISM language. */
void skip_prism_blanks(span *text);

enum { STAND_IN_NAME_SIZE = 32 };

/* The name that a reward structure has in a variant of the source. */
const char *declarations_variant_name(const declarations *declared, uint32_t reward,
                                      char buffer[STAND_IN_NAME_SIZE]);

/* Writes the source with a name for each unnamed reward structure, of which Storm would keep only
 * one, and with `as_mdp` as an MDP. Lines keep their numbers. */
mssp_status declarations_write_variant(const declarations *declared, bool as_mdp, const char *path,
                                       mssp_error *err);

/* Blanks out the items of the reward structure at this line and column of the source, which count
 * from 1, and gives it the fault. False if no structure has items there. */
bool declarations_leave_out_reward(declarations *declared, size_t line, size_t column,
                                   const char *fault);

#endif
