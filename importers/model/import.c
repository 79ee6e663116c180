#include "model/import.h"

#include <inttypes.h>

#include "model/builder.h"
#include "support/sort.h"

mssp_status import_type(span word, bool *is_chain, mssp_error *err) {
    static const struct {
        const char *word, *kind;
    } refused[] = {
        {"ctmc", KIND_CTMC},
        {"ctmdp", "a CTMDP (continuous time)"},
        {"ma", KIND_MARKOV_AUTOMATON},
        {"markov automaton", KIND_MARKOV_AUTOMATON},
        {"pomdp", KIND_POMDP},
        {"smg", KIND_GAME},
        {"s2pg", KIND_GAME},
        {"stpg", KIND_GAME},
        {"csg", KIND_GAME},
        {"imdp", KIND_INTERVAL},
        {"idtmc", KIND_INTERVAL},
        {"ipomdp", KIND_INTERVAL},
        {"lts", KIND_LTS},
    };
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        if (span_is_any_case(word, refused[i].word)) {
            return FAIL_KIND(err, refused[i].kind);
        }
    }
    *is_chain = span_is_any_case(word, "dtmc");
    return *is_chain || span_is_any_case(word, "mdp")
               ? MSSP_OK
               : FAIL_EXPECTED(err, "the model type MDP or DTMC", word);
}

mssp_status import_set_states(model_import *import, uint64_t states, mssp_error *err) {
    if (states == 0 || states > MSSP_MAX_STATES) {
        return FAIL(err, MSSP_ERR_INPUT, "expected between 1 and %d states, found %" PRIu64,
                    MSSP_MAX_STATES, states);
    }
    import->states = (uint32_t)states;
    return MSSP_OK;
}

mssp_status import_refuse_state(const model_import *import, uint64_t state, mssp_error *err) {
    return FAIL(err, MSSP_ERR_INPUT, "expected a state below %" PRIu32 ", %s, found %" PRIu64,
                import->states,
                import->states == MSSP_MAX_STATES ? "the limit" : "the number of states", state);
}

mssp_status import_check_count(const char *what, uint64_t declared, uint64_t seen,
                               mssp_error *err) {
    if (seen != declared) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected the %" PRIu64 " %s declared here, found %" PRIu64 "%s", declared,
                    what, seen, seen < declared ? "; is the file truncated?" : "");
    }
    return MSSP_OK;
}

mssp_status import_check_limit(const char *what, uint64_t declared, mssp_error *err) {
    if (declared > MSSP_MAX_TRANSITIONS) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the file declares %" PRIu64 " %s, more than the limit of %d", declared, what,
                    MSSP_MAX_TRANSITIONS);
    }
    return MSSP_OK;
}

char *import_copy_name(model_import *import, span name) {
    char *copy = POOL_NEW(&import->scratch, char, span_length(name) + 1);
    return copy ? memcpy(copy, name.at, span_length(name)) : NULL;
}

mssp_status import_declare_label(model_import *import, const char *name, uint32_t expected,
                                 mssp_error *err) {
    uint32_t label = 0;
    TRY(mssp_builder_add_label(import->builder, name, &label, err));
    return label == expected
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "the label \"%s\" is declared twice", name);
}

const uint32_t *import_label_states(model_import *import, const char *name, uint32_t *count) {
    static const uint32_t none = 0;
    mssp_model *model = import->builder->model;
    uint32_t label = 0;
    *count = 0;
    if (!mssp_model_find_label(model, name, &label)) {
        return NULL;
    }
    state_list_t *marked = &model->labels.at[label];
    marked->count = *count = (uint32_t)sort_distinct(marked->at, marked->count);
    return marked->at ? marked->at : &none;
}
