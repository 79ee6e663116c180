/* What a model's source declares, where neither the checker's export nor its output tells. */
#ifndef MSSP_CHECKER_DECLARATIONS_H
#define MSSP_CHECKER_DECLARATIONS_H

#include <mssp/status.h>

#include "io/span.h"
#include "support/names.h"

typedef struct {
    const char *name;  /* "" if it has none */
    const char *place; /* in the source, where a missing name would stand; otherwise NULL */
} declared_reward;

typedef struct {
    span source;
    span chain_keyword; /* within the source; empty unless the model is a DTMC */
    name_table_t constants, integer_constants;
    VECTOR(declared_reward) rewards;
    uint32_t modules;        /* of the PRISM language */
    bool rewards_by_outcome; /* a JANI edge has several destinations, and one sets a reward */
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

#endif
