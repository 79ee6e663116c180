/* A model on its way in, and the rules that hold whatever its format. */
#ifndef MSSP_MODEL_IMPORT_H
#define MSSP_MODEL_IMPORT_H

#include <mssp/builder.h>

#include "explicit/layout.h"
#include "io/lines.h"
#include "model/variables.h"
#include "support/error.h"
#include "support/pool.h"

typedef struct {
    mssp_builder *builder;
    const char *path;
    pool_t scratch;
    uint32_t states;   /* known once the transitions are read, so they come first */
    bool skips_labels; /* the caller names another file for them */
    bool has_labels, has_variables, may_be_cut;
    bool is_from_storm, is_explicit, is_drn; /* which decides the hints about missing names */
    variable_table variables;                /* of DRN and UMB */
    VECTOR(uint32_t) initial;                /* the states that a .tra file itself calls initial */
    tra_layout layout;
} model_import;

/* `kind` is such as "a CTMC". */
#define FAIL_KIND(err, kind)                                                                       \
    FAIL(err, MSSP_ERR_INPUT, "the model is %s; only MDPs and DTMCs are supported", kind)

#define KIND_CTMC "a CTMC (continuous time)"
#define KIND_MARKOV_AUTOMATON "a Markov automaton (continuous time)"
#define KIND_POMDP "a POMDP (partially observable)"
#define KIND_GAME "a game"
#define KIND_INTERVAL "an interval model"
#define KIND_PARAMETRIC "a parametric model"
#define KIND_LTS "an LTS (without probabilities)"

/* Accepts the words for an MDP and a DTMC in either case, and refuses other types by name. */
mssp_status import_type(span word, bool *is_chain, mssp_error *err);

mssp_status import_set_states(model_import *import, uint64_t states, mssp_error *err);
mssp_status import_refuse_state(const model_import *import, uint64_t state, mssp_error *err);

static inline mssp_status import_check_state(const model_import *import, uint64_t state,
                                             mssp_error *err) {
    return state < import->states ? MSSP_OK : import_refuse_state(import, state, err);
}

/* Compares a count with the one that the file declares. */
mssp_status import_check_count(const char *what, uint64_t declared, uint64_t seen, mssp_error *err);

/* Refuses a declared count of choices or transitions that no model may have. */
mssp_status import_check_limit(const char *what, uint64_t declared, mssp_error *err);

/* A terminated copy that lasts as long as the import, or NULL. */
char *import_copy_name(model_import *import, span name);

/* The *count states that have the label so far, ascending; NULL if it is not declared. */
const uint32_t *import_label_states(model_import *import, const char *name, uint32_t *count);

/* Declares the model's next label, which must be new. */
mssp_status import_declare_label(model_import *import, const char *name, uint32_t expected,
                                 mssp_error *err);

/* Call it last, before the builder finishes. */
mssp_status import_add_notes(model_import *import, mssp_error *err);

#endif
