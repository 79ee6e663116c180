/* Groups transitions that come in order into choices, and checks them against the counts. */
#include <inttypes.h>

#include "explicit/transitions.h"

/* A state without lines costs memory, so only this many are taken on trust. Each transition that
 * was really read vouches for one more. */
enum { SPARE_STATES = 1000000 };

static mssp_status suspect_rates(const tra_parser *tra, mssp_status status, mssp_error *err) {
    if (status == MSSP_ERR_INPUT && tra->may_hold_rates) {
        error_prefix(err, "a CTMC (not supported), or a malformed DTMC: ");
    }
    return status;
}

static mssp_status close_choice(tra_parser *tra, mssp_error *err) {
    if (tra->seen.choices == 0) {
        return MSSP_OK;
    }
    mssp_status status = mssp_builder_end_choice(tra->import->builder, err);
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

static mssp_status check_order(const tra_parser *tra, const transition *next, bool same_state,
                               mssp_error *err) {
    if (next->state < tra->state) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected states in ascending order, found %" PRIu64 " after %" PRIu64,
                    next->state, tra->state);
    }
    uint64_t expected = same_state ? tra->choice + 1 : 0;
    if (next->choice != expected && !tra->is_storm) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected choice %" PRIu64 " of state %" PRIu64 ", found choice %" PRIu64,
                    expected, next->state, next->choice);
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
    return mssp_builder_begin_choice(tra->import->builder, (uint32_t)next->state, next->action.at,
                                     length, err);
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
        tra->declared.states = more(tra->declared.states, more(next->state, next->successor) + 1);
    }
    tra->seen.transitions++;
    mssp_status status =
        mssp_builder_add_edge_text(tra->import->builder, (uint32_t)next->successor,
                                   next->probability.at, span_length(next->probability), err);
    return suspect_rates(tra, status, err);
}

/* The counts come before the last choice's sum, as they explain a truncated file better. */
mssp_status end_transitions(tra_parser *tra, mssp_error *err) {
    tra->lines->number = tra->counts_line;
    if (tra->is_storm) {
        TRY(import_set_states(tra->import, tra->declared.states, err));
    } else {
        TRY(import_check_count("transitions", tra->declared.transitions, tra->seen.transitions,
                               err));
        TRY(tra->is_chain
                ? MSSP_OK
                : import_check_count("choices", tra->declared.choices, tra->seen.choices, err));
    }
    TRY(check_silent_states(tra, tra->declared.states, err));
    TRY(close_choice(tra, err));
    return mssp_builder_end_states(tra->import->builder, tra->import->states, err);
}
