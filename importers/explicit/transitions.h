/* The .tra file: transitions.c splits its lines, choices.c groups them for the builder, and
 * unordered.c sorts them first where that is needed. */
#ifndef MSSP_EXPLICIT_TRANSITIONS_H
#define MSSP_EXPLICIT_TRANSITIONS_H

#include "explicit/parts.h"
#include "support/names.h"

typedef struct {
    uint64_t states, choices, transitions;
} tally;

typedef struct {
    uint64_t state, choice, successor;
    span probability, action;
} transition;

typedef struct {
    uint32_t state, choice, successor, probability, action; /* the last two are texts */
    uint64_t line;
} held_transition;

typedef struct {
    model_import *import;
    line_reader *lines;
    bool is_chain;
    bool is_storm;       /* which declares no counts, and numbers choices freely */
    bool may_hold_rates; /* without a comment, only its sums tell a CTMC from a DTMC */
    tally declared, seen;
    uint64_t counts_line;

    /* The choice that is open, if any was seen. */
    uint64_t state, choice, successor, choice_line;
    VECTOR(char) action;
    bool may_be_unordered; /* whether that could explain the failure */

    uint64_t rows, row_state, row_choice; /* of the row form, which does not number its choices */

    bool sorts;
    pool held_memory;
    VECTOR(held_transition) held;
    name_table texts;
} tra_parser;

mssp_status add_transition(tra_parser *tra, const transition *next, mssp_error *err);
mssp_status end_transitions(tra_parser *tra, mssp_error *err);

mssp_status hold_transition(tra_parser *tra, const transition *next, mssp_error *err);
mssp_status add_held_transitions(tra_parser *tra, mssp_error *err);

#endif
