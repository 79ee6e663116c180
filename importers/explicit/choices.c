/* Groups transitions that come in order into choices, and checks them against the counts. */
#include <inttypes.h>
#include <stdio.h>

#include "explicit/transitions.h"
#include "model/builder.h"

/* A state without lines costs memory, so only this many are taken on trust. Each transition that
 * was really read vouches for one more. */
enum { SPARE_STATES = 1000000 };

static mssp_status suspect_rates(const tra_parser *tra, mssp_status status, mssp_error *err) {
    if (status == MSSP_ERR_INPUT && tra->may_hold_rates) {
        error_prefix(err, "a CTMC (not supported), or a malformed DTMC: ");
    } else if (status == MSSP_ERR_INPUT && tra->is_chain != tra->declares_chain) {
        error_prefix(err, tra->is_chain
                              ? "an LTS (not supported), or a chain under an MDP's header: "
                              : "read as an MDP, despite the header of a chain: ");
    }
    return status;
}

/* The builder has the edges in the file's order only just after it has merged repeats. */
static mssp_status keep_chain_actions(tra_parser *tra, mssp_error *err) {
    pool_t *owner = &tra->import->scratch;
    tra_layout *layout = &tra->import->layout;
    const pending_edge_t *edge = tra->import->builder->unsorted.at;
    for (size_t at = 0; at < tra->line_actions.count; edge++) {
        const char *name = tra->line_actions.at + at;
        chain_action listing = {(uint32_t)tra->state, edge->successor,
                                names_add(owner, &layout->chain_action_names, name, strlen(name))};
        if (listing.action == NONE || !VECTOR_PUSH(owner, layout->chain_actions, listing)) {
            return FAIL_MEMORY(err);
        }
        at += strlen(name) + 1;
    }
    return MSSP_OK;
}

static mssp_status close_choice(tra_parser *tra, mssp_error *err) {
    if (tra->seen.choices == 0) {
        return MSSP_OK;
    }
    size_t repeats = tra->import->builder->repeats.count;
    mssp_status status = mssp_builder_end_choice(tra->import->builder, err);
    if (status == MSSP_OK && tra->import->builder->repeats.count > repeats) {
        status = keep_chain_actions(tra, err);
    }
    tra->line_actions.count = 0;
    if (status != MSSP_OK) {
        tra->lines->number = tra->choice_line;
    }
    return suspect_rates(tra, status, err);
}

static mssp_status check_silent_states(const tra_parser *tra, uint64_t states, mssp_error *err) {
    uint64_t silent = states - tra->seen.states;
    if (silent > SPARE_STATES + tra->seen.transitions) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "%" PRIu64 " states have no transitions, too many to be taken for deadlocks",
                    silent);
    }
    return MSSP_OK;
}

static mssp_status check_order(tra_parser *tra, const transition *next, bool same_state,
                               mssp_error *err) {
    if (next->state < tra->state) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected states in ascending order, found %" PRIu64 " after %" PRIu64,
                    next->state, tra->state);
    }
    if (same_state && next->choice < tra->choice && !tra->is_storm) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected choices in ascending order, found %" PRIu64 " after %" PRIu64,
                    next->choice, tra->choice);
    }
    if (next->choice != (same_state ? tra->choice + 1 : 0) && tra->gap_line == 0) {
        tra->gap_line = tra->lines->number;
    }
    return same_state ? MSSP_OK : check_silent_states(tra, next->state, err);
}

static mssp_status open_choice(tra_parser *tra, const transition *next, mssp_error *err) {
    bool same_state = tra->seen.choices > 0 && next->state == tra->state;
    tra->may_be_unordered = true;
    TRY(check_order(tra, next, same_state, err));
    TRY(close_choice(tra, err));
    tra->may_be_unordered = false;

    size_t length = span_length(next->action);
    tra->action.count = 0;
    if (!VECTOR_RESERVE(&tra->import->scratch, tra->action, length + 1)) {
        return FAIL_MEMORY(err);
    }
    memcpy(tra->action.at, next->action.at, length);
    tra->action.count = length;
    tra->state = next->state;
    tra->choice = next->choice;
    tra->choice_line = tra->lines->number;
    tra->seen.states += !same_state;
    tra->seen.choices++;
    tra->position = same_state ? tra->position + 1 : 0;
    if (tra->position != next->choice &&
        !VECTOR_PUSH(&tra->import->scratch, tra->import->layout.renumbered,
                     (renumbered_choice){(uint32_t)next->state, tra->position, next->choice})) {
        return FAIL_MEMORY(err);
    }
    return mssp_builder_begin_choice(tra->import->builder, (uint32_t)next->state, next->action.at,
                                     length, err);
}

static mssp_status record_dropped(tra_parser *tra, uint64_t successor, mssp_error *err) {
    dropped_transition dropped = {(uint32_t)tra->state, tra->position, (uint32_t)successor};
    return VECTOR_PUSH(&tra->import->scratch, tra->import->layout.dropped, dropped)
               ? MSSP_OK
               : FAIL_MEMORY(err);
}

static mssp_status record_chain_edge(tra_parser *tra, mssp_error *err) {
    const mssp_builder *builder = tra->import->builder;
    const pending_edge_t *edge = &builder->row.at[builder->row.count - 1];
    tra->import->layout.has_unsorted_row |=
        builder->row.count > 1 && edge->successor < edge[-1].successor;
    size_t length = span_length(tra->line_action);
    if (!VECTOR_RESERVE(&tra->import->scratch, tra->line_actions, length + 1)) {
        return FAIL_MEMORY(err);
    }
    char *copy = tra->line_actions.at + tra->line_actions.count;
    for (size_t i = 0; i < length; i++) {
        copy[i] = tra->line_action.at[i];
    }
    copy[length] = '\0';
    tra->line_actions.count += length + 1;
    return MSSP_OK;
}

mssp_status add_transition(tra_parser *tra, const transition *next, mssp_error *err) {
    if (tra->seen.choices == 0 || next->state != tra->state || next->choice != tra->choice) {
        TRY(open_choice(tra, next, err));
    } else if (!span_equals(next->action, tra->action.at, tra->action.count)) {
        return FAIL_EXPECTED(err, "the same action on every line of a choice", next->action);
    } else if (tra->is_storm && next->successor == tra->successor) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the transition from %" PRIu64 " to %" PRIu64 " is given twice", next->state,
                    next->successor);
    }
    if (tra->is_storm) {
        tra->successor = next->successor;
        tra->declared.states = MAX(tra->declared.states, MAX(next->state, next->successor) + 1);
    }
    tra->seen.transitions++;
    size_t edges = tra->import->builder->row.count;
    mssp_status status =
        mssp_builder_add_edge_text(tra->import->builder, (uint32_t)next->successor,
                                   next->probability.at, span_length(next->probability), err);
    if (status == MSSP_OK && tra->import->builder->row.count == edges) {
        return record_dropped(tra, next->successor, err);
    }
    return status == MSSP_OK && tra->is_chain ? record_chain_edge(tra, err)
                                              : suspect_rates(tra, status, err);
}

mssp_status check_transition_count(const tra_parser *tra, uint64_t seen, mssp_error *err) {
    return tra->lacks_count
               ? mssp_builder_add_note(tra->import->builder,
                                       "warning: the header does not count the transitions. Check "
                                       "that the file is whole",
                                       err)
               : import_check_count("transitions", tra->declared.transitions, seen, err);
}

/* The count of transitions shows that the file is whole, so the choices may be numbered and
 * counted loosely, as scripts do and PRISM allows. */
static mssp_status note_loose_choices(const tra_parser *tra, mssp_error *err) {
    char note[MSSP_MESSAGE_SIZE];
    if (!tra->declares_chain && !tra->is_chain && tra->declared.choices != tra->seen.choices) {
        snprintf(note, sizeof note,
                 "warning: the header counts %" PRIu64 " choices, but the file has %" PRIu64,
                 tra->declared.choices, tra->seen.choices);
        TRY(mssp_builder_add_note(tra->import->builder, note, err));
    }
    snprintf(note, sizeof note,
             "warning: the numbers of choices have gaps, first in line %" PRIu64
             ". Each state's choices were renumbered from 0, and strategies use the new numbers",
             tra->gap_line);
    return tra->gap_line > 0 ? mssp_builder_add_note(tra->import->builder, note, err) : MSSP_OK;
}

/* The counts come before the last choice's sum, as they explain a truncated file better. */
mssp_status end_transitions(tra_parser *tra, mssp_error *err) {
    tra->lines->number = tra->counts_line;
    if (tra->is_storm) {
        TRY(import_set_states(tra->import, tra->declared.states, err));
    } else {
        TRY(check_transition_count(tra, tra->seen.transitions, err));
        TRY(note_loose_choices(tra, err));
    }
    TRY(note_columns(tra, err));
    TRY(check_silent_states(tra, tra->declared.states, err));
    TRY(close_choice(tra, err));
    tra_layout *layout = &tra->import->layout;
    layout->is_chain = tra->is_chain;
    layout->is_storm = tra->is_storm;
    layout->declared_choices = tra->declared.choices;
    layout->listed_choices = tra->seen.choices;
    return mssp_builder_end_states(tra->import->builder, tra->import->states, err);
}
