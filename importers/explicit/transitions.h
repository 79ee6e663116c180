/* The .tra file: transitions.c splits its lines, columns.c finds what their words mean, choices.c
 * groups them for the builder, and unordered.c sorts them first where that is needed. */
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
    uint32_t state, successor, probability, action; /* the last two are texts */
    uint64_t choice, line;
} held_transition;

typedef struct {
    model_import *import;
    line_reader *lines;
    bool declares_chain, is_chain; /* by the header, and by the lines */
    bool knows_columns, numbers_actions, rules_out_lts;
    bool lacks_count;    /* of transitions: PRISM writes "?" for multi-objective adversaries */
    bool is_storm;       /* which declares no counts, and numbers choices freely */
    bool may_hold_rates; /* without a comment, only its sums tell a CTMC from a DTMC */
    tally declared, seen;
    uint64_t counts_line;
    uint64_t gap_line; /* the first whose choice skips a number, or 0 */

    /* The choice that is open, if any was seen. */
    uint64_t state, choice, successor, choice_line;
    uint32_t position; /* among its state's choices */
    VECTOR(char) action;
    span line_action;          /* of a chain's current line */
    VECTOR(char) line_actions; /* of all its edges, each terminated */
    bool may_be_unordered;     /* whether that could explain the failure */

    uint64_t rows, row_state, row_choice; /* of the row form, which does not number its choices */

    bool sorts;
    pool_t held_memory;
    VECTOR(held_transition) held;
    name_table_t texts;
} tra_parser;

/* Sets tra->is_chain, if `line` is a transition. */
void detect_columns(tra_parser *tra, span line);
/* Refuses a line of an MDP among those of a chain. */
mssp_status check_chain_line(tra_parser *tra, const transition *next, mssp_error *err);
/* Warns if the header and the lines disagreed. */
mssp_status note_columns(const tra_parser *tra, mssp_error *err);

mssp_status check_transition_count(const tra_parser *tra, uint64_t seen, mssp_error *err);
mssp_status add_transition(tra_parser *tra, const transition *next, mssp_error *err);
mssp_status end_transitions(tra_parser *tra, mssp_error *err);

mssp_status hold_transition(tra_parser *tra, const transition *next, mssp_error *err);
mssp_status add_held_transitions(tra_parser *tra, mssp_error *err);

#endif
