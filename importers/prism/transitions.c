/* The .tra file: a line of counts, then "STATE [CHOICE] SUCCESSOR PROBABILITY [ACTION]". */
#include "prism/prism.h"

#include "support/error.h"

#include <inttypes.h>

enum {
    MOST_STATES = 1000000000,
    /* A state without lines costs memory, so only this many are taken on trust. Each transition
     * that was really read vouches for one more. */
    SPARE_STATES = 1000000
};

typedef struct {
    uint64_t states, choices, transitions;
} tally;

typedef struct {
    uint64_t state, choice, successor;
    span probability, action;
} transition;

typedef struct {
    prism_import *import;
    line_reader *lines;
    bool is_chain;
    bool may_hold_rates; /* without a comment, only its sums tell a CTMC from a DTMC */
    tally declared, seen;
    uint64_t counts_line;
    /* The choice that is open, if any was seen. */
    uint64_t state, choice, choice_line;
    VECTOR(char) action;
} parser;

static mssp_status refuse_type(const char *type, mssp_error *err) {
    return FAIL(err, MSSP_ERR_INPUT, "the model is %s; only MDPs and DTMCs are supported", type);
}

/* Reads the type from "# Transitions (TYPE)", and passes over any other comment. */
static mssp_status read_comment(parser *tra, span comment, mssp_error *err) {
    span_take_char(&comment, '#');
    if (!span_is(span_take_word(&comment), "Transitions") || !span_take_char(&comment, '(')) {
        return MSSP_OK;
    }
    span type = span_take_field(&comment, ')');
    tra->may_hold_rates = false;
    if (span_is(type, "MDP") || span_is(type, "DTMC")) {
        return MSSP_OK;
    }
    if (span_is(type, "IMDP") || span_is(type, "IDTMC")) {
        return refuse_type("an interval model (IMDP or IDTMC)", err);
    }
    return FAIL_EXPECTED(err, "a model of type MDP or DTMC", type);
}

static mssp_status read_counts(parser *tra, span line, mssp_error *err) {
    uint64_t counts[4] = {0};
    size_t found = 0;
    span rest = line;
    while (found < 4 && span_take_count(&rest, &counts[found])) {
        found++;
    }
    if (found < 2 || !span_is_empty(rest)) {
        return FAIL_EXPECTED(err, "the counts of a PRISM .tra file, STATES [CHOICES] TRANSITIONS",
                             line);
    }
    if (found == 4) {
        return refuse_type("a POMDP, to judge by its four counts", err);
    }
    if (counts[0] == 0 || counts[0] > MOST_STATES) {
        return FAIL(err, MSSP_ERR_INPUT, "expected between 1 and %d states, found %" PRIu64,
                    MOST_STATES, counts[0]);
    }
    tra->is_chain = found == 2;
    tra->may_hold_rates &= tra->is_chain;
    tra->declared = (tally){counts[0], counts[1], counts[found - 1]};
    tra->counts_line = tra->lines->number;
    tra->import->states = (uint32_t)counts[0];
    return MSSP_OK;
}

static mssp_status read_header(parser *tra, mssp_error *err) {
    span line;
    TRY(lines_next(tra->lines, &line, err));
    while (!span_is_empty(line) && *line.at == '#') {
        TRY(read_comment(tra, line, err));
        TRY(lines_next(tra->lines, &line, err));
    }
    return read_counts(tra, line, err);
}

static mssp_status refuse_line(const parser *tra, span line, mssp_error *err) {
    span rest = line;
    span_take_word(&rest);
    if (span_contains(span_take_word(&rest), ':')) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected one transition a line; export the model without -exportrows");
    }
    return FAIL_EXPECTED(err,
                         tra->is_chain ? "STATE SUCCESSOR PROBABILITY [ACTION]"
                                       : "STATE CHOICE SUCCESSOR PROBABILITY [ACTION]",
                         line);
}

static mssp_status split_line(const parser *tra, span line, transition *out, mssp_error *err) {
    span rest = line;
    bool numbered = span_take_count(&rest, &out->state) &&
                    (tra->is_chain || span_take_count(&rest, &out->choice)) &&
                    span_take_count(&rest, &out->successor);
    out->probability = span_take_word(&rest);
    out->action = span_take_word(&rest);
    if (!numbered || span_is_empty(out->probability)) {
        return refuse_line(tra, line, err);
    }
    if (*out->probability.at == '[') {
        return refuse_type("an interval model (IMDP or IDTMC)", err);
    }
    if (!span_is_empty(rest)) {
        return refuse_line(tra, line, err);
    }
    if (tra->is_chain) {
        /* A chain's actions name single transitions; its one choice has no name. */
        out->action.end = out->action.at;
    }
    if (out->state >= tra->declared.states || out->successor >= tra->declared.states) {
        TRY(prism_check_state(tra->import, out->state, err));
        TRY(prism_check_state(tra->import, out->successor, err));
    }
    return MSSP_OK;
}

static mssp_status suspect_rates(const parser *tra, mssp_status status, mssp_error *err) {
    if (status == MSSP_ERR_INPUT && tra->may_hold_rates) {
        error_prefix(err, "a CTMC (not supported), or a DTMC that is unordered or malformed: ");
    }
    return status;
}

static mssp_status close_choice(parser *tra, mssp_error *err) {
    if (tra->seen.choices == 0) {
        return MSSP_OK;
    }
    mssp_status status = mssp_builder_end_choice(tra->import->builder, err);
    if (status != MSSP_OK) {
        tra->lines->number = tra->choice_line;
    }
    return suspect_rates(tra, status, err);
}

static mssp_status check_silent_states(const parser *tra, uint64_t states, mssp_error *err) {
    uint64_t silent = states - tra->seen.states;
    if (silent > SPARE_STATES + tra->seen.transitions) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "%" PRIu64 " states have no transitions, too many to be taken for deadlocks",
                    silent);
    }
    return MSSP_OK;
}

static mssp_status check_order(const parser *tra, const transition *next, bool same_state,
                               mssp_error *err) {
    if (next->state < tra->state) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected states in ascending order, found %" PRIu64 " after %" PRIu64,
                    next->state, tra->state);
    }
    uint64_t expected = same_state ? tra->choice + 1 : 0;
    if (next->choice != expected) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected choice %" PRIu64 " of state %" PRIu64 ", found choice %" PRIu64,
                    expected, next->state, next->choice);
    }
    return same_state ? MSSP_OK : check_silent_states(tra, next->state, err);
}

static mssp_status open_choice(parser *tra, const transition *next, mssp_error *err) {
    bool same_state = tra->seen.choices > 0 && next->state == tra->state;
    TRY(check_order(tra, next, same_state, err));
    TRY(close_choice(tra, err));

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

static mssp_status read_transition(parser *tra, span line, mssp_error *err) {
    transition next = {0};
    TRY(split_line(tra, line, &next, err));
    if (tra->seen.choices == 0 || next.state != tra->state || next.choice != tra->choice) {
        TRY(open_choice(tra, &next, err));
    } else if (!span_equals(next.action, tra->action.at, tra->action.count)) {
        return FAIL_EXPECTED(err, "the same action on every line of a choice", next.action);
    }
    tra->seen.transitions++;
    mssp_status status =
        mssp_builder_add_edge_text(tra->import->builder, (uint32_t)next.successor,
                                   next.probability.at, span_length(next.probability), err);
    return suspect_rates(tra, status, err);
}

static mssp_status check_count(const char *what, uint64_t declared, uint64_t seen,
                               mssp_error *err) {
    if (seen != declared) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected the %" PRIu64 " %s declared here, found %" PRIu64 "%s", declared,
                    what, seen, seen < declared ? "; is the file truncated?" : "");
    }
    return MSSP_OK;
}

/* The counts come before the last choice's sum, as they explain a truncated file better. */
static mssp_status finish(parser *tra, mssp_error *err) {
    tra->lines->number = tra->counts_line;
    TRY(check_count("transitions", tra->declared.transitions, tra->seen.transitions, err));
    if (!tra->is_chain) {
        TRY(check_count("choices", tra->declared.choices, tra->seen.choices, err));
    }
    TRY(check_silent_states(tra, tra->declared.states, err));
    TRY(close_choice(tra, err));
    return mssp_builder_end_states(tra->import->builder, tra->import->states, err);
}

mssp_status prism_parse_transitions(line_reader *lines, void *context, mssp_error *err) {
    parser tra = {.import = context, .lines = lines, .may_hold_rates = true};
    TRY(read_header(&tra, err));
    for (;;) {
        span line;
        TRY(lines_next_data(lines, &line, err));
        if (span_is_empty(line)) {
            return finish(&tra, err);
        }
        TRY(read_transition(&tra, line, err));
    }
}
