/* A header, then lines of "STATE [CHOICE] SUCCESSOR PROBABILITY [ACTION]", or in PRISM's row form
 * of "STATE PROBABILITY:SUCCESSOR ... [ACTION]". PRISM's header is counts, and Storm's a type. */
#include "explicit/transitions.h"

/* Reads the type from "# Transitions (TYPE)", and passes over any other comment. */
static mssp_status read_comment(tra_parser *tra, span comment, mssp_error *err) {
    span_take_char(&comment, '#');
    span first = span_take_word(&comment);
    if (span_is(first, "DECLARATION")) {
        return FAIL(err, MSSP_ERR_INPUT, "this file holds labels; give the .tra beside it");
    }
    if (!span_is(first, "Transitions") || !span_take_char(&comment, '(')) {
        return MSSP_OK;
    }
    tra->may_hold_rates = false;
    return import_type(span_take_field(&comment, ')'), &tra->is_chain, err);
}

static mssp_status read_counts(tra_parser *tra, span line, mssp_error *err) {
    uint64_t counts[4] = {0};
    size_t found = 0;
    span rest = line;
    while (found < 4 && span_take_count(&rest, &counts[found])) {
        found++;
    }
    tra->lacks_count = found == 1 && span_take_char(&rest, '?');
    found += tra->lacks_count;
    if (found < 2 || !span_is_empty(rest)) {
        return FAIL_EXPECTED(err,
                             "the counts of a PRISM .tra file (STATES [CHOICES] TRANSITIONS), "
                             "Storm's mdp or dtmc, or a DRN or UMB file",
                             line);
    }
    if (found == 4) {
        return FAIL_KIND(err, KIND_POMDP ", to judge by its four counts");
    }
    tra->is_chain = found == 2;
    tra->may_hold_rates &= tra->is_chain;
    tra->declared = (tally){counts[0], counts[1], counts[found - 1]};
    TRY(import_set_states(tra->import, counts[0], err));
    return import_check_limit("transitions", tra->declared.transitions, err);
}

static bool is_one_word(span line) {
    for (const char *at = line.at; at < line.end; at++) {
        if ((unsigned)((*at | 0x20) - 'a') >= 26) {
            return false;
        }
    }
    return !span_is_empty(line);
}

static mssp_status read_header(tra_parser *tra, mssp_error *err) {
    span line;
    tra->may_hold_rates = true;
    TRY(lines_next(tra->lines, &line, err));
    while (span_starts_with(line, "#")) {
        TRY(read_comment(tra, line, err));
        TRY(lines_next(tra->lines, &line, err));
    }
    tra->counts_line = tra->lines->number;
    if (!is_one_word(line)) {
        return read_counts(tra, line, err);
    }
    tra->is_storm = true;
    tra->may_hold_rates = false;
    tra->import->states = MSSP_MAX_STATES;
    return import_type(line, &tra->is_chain, err);
}

static inline mssp_status take_transition(tra_parser *tra, transition *next, mssp_error *err) {
    if (*next->probability.at == '[') {
        return FAIL_KIND(err, KIND_INTERVAL);
    }
    if (tra->is_chain) {
        TRY(check_chain_line(tra, next, err));
        /* A chain's actions name single transitions; its one choice has no name. */
        tra->line_action = tra->sorts ? span_of("") : next->action;
        next->action.end = next->action.at;
    }
    TRY(import_check_state(tra->import, next->state, err));
    TRY(import_check_state(tra->import, next->successor, err));
    return tra->sorts ? hold_transition(tra, next, err) : add_transition(tra, next, err);
}

/* The action ends the row, and is the only word without a colon. */
static span take_last_action(span *row) {
    span last = {row->end, row->end};
    while (last.at > row->at && !is_blank(last.at[-1])) {
        last.at--;
    }
    if (span_contains(last, ':')) {
        return (span){row->end, row->end};
    }
    row->end = last.at;
    span_trim(row);
    return last;
}

/* A row ends with a state, and if that has lost digits, no count or sum shows it. */
static bool may_lack_digits(const tra_parser *tra, span pair, uint64_t successor) {
    return tra->lines->exhausted && pair.end == tra->lines->unread.end && successor > 0 &&
           successor * 10 < tra->import->states;
}

static mssp_status read_row(tra_parser *tra, uint64_t state, span row, mssp_error *err) {
    bool continues = tra->rows++ > 0 && state == tra->row_state && !tra->is_chain;
    tra->row_choice = continues ? tra->row_choice + 1 : 0;
    tra->row_state = state;
    tra->knows_columns = true;
    span action = take_last_action(&row);
    while (!span_is_empty(row)) {
        span pair = span_take_word(&row), rest = pair;
        transition next = {state, tra->row_choice, 0, span_take_field(&rest, ':'), action};
        if (span_is_empty(next.probability) || !span_take_count(&rest, &next.successor)) {
            return FAIL_EXPECTED(err, "PROBABILITY:SUCCESSOR", pair);
        }
        TRY(take_transition(tra, &next, err));
        tra->import->may_be_cut = may_lack_digits(tra, pair, next.successor);
    }
    return MSSP_OK;
}

static mssp_status read_initial_state(tra_parser *tra, span line, mssp_error *err) {
    span rest = line;
    uint64_t state = 0;
    span_take_char(&rest, '-');
    span_take_char(&rest, '-'); /* in the column of choices, if there is one */
    if (!span_take_count(&rest, &state) || !span_take_char(&rest, '-') || !span_is_empty(rest)) {
        return FAIL_EXPECTED(
            err, tra->is_chain ? "an initial state, - STATE -" : "an initial state, - - STATE -",
            line);
    }
    TRY(import_check_state(tra->import, state, err));
    return VECTOR_PUSH(&tra->import->scratch, tra->import->initial, (uint32_t)state)
               ? MSSP_OK
               : FAIL_MEMORY(err);
}

static mssp_status read_other_line(tra_parser *tra, span line, mssp_error *err) {
    if (span_starts_with(line, "- ") || span_starts_with(line, "-\t")) {
        return read_initial_state(tra, line, err);
    }
    uint64_t state = 0;
    span row = line;
    bool numbered = span_take_count(&row, &state);
    span rest = row;
    if (numbered && span_contains(span_take_word(&rest), ':')) {
        return read_row(tra, state, row, err);
    }
    if (span_contains(line, '[') && span_contains(line, ',')) {
        return FAIL_KIND(err, KIND_INTERVAL);
    }
    if (tra->is_storm && !numbered && tra->seen.transitions == 0) {
        return FAIL_EXPECTED(err, "a transition (name a PRISM-language model *.prism)", line);
    }
    return FAIL_EXPECTED(err,
                         tra->is_chain ? "STATE SUCCESSOR PROBABILITY [ACTION]"
                                       : "STATE CHOICE SUCCESSOR PROBABILITY [ACTION]",
                         line);
}

static mssp_status read_line(tra_parser *tra, span line, mssp_error *err) {
    if (!tra->knows_columns) {
        detect_columns(tra, line);
    }
    transition next = {0};
    span rest = line;
    bool numbered = span_take_count(&rest, &next.state) &&
                    (tra->is_chain || span_take_count(&rest, &next.choice)) &&
                    span_take_count(&rest, &next.successor);
    next.probability = span_take_word(&rest);
    next.action = span_take_word(&rest);
    return numbered && !span_is_empty(next.probability) && span_is_empty(rest)
               ? take_transition(tra, &next, err)
               : read_other_line(tra, line, err);
}

static mssp_status read_file(tra_parser *tra, part_reader *part, mssp_error *err) {
    TRY(read_header(tra, err));
    tra->declares_chain = tra->is_chain;
    for (;;) {
        span line;
        TRY(part_next_line(part, &line, err));
        if (span_is_empty(line)) {
            break;
        }
        TRY(read_line(tra, line, err));
    }
    uint64_t last_line = tra->lines->number;
    TRY(tra->sorts ? add_held_transitions(tra, err) : MSSP_OK);
    TRY(end_transitions(tra, err));
    tra->lines->number = last_line;
    return MSSP_OK;
}

static mssp_status read_again_to_sort(part_reader *part, mssp_error *err) {
    model_import *import = part->import;
    mssp_builder_free(import->builder);
    import->initial.count = 0;
    import->layout = (tra_layout){0};
    part->next = PART_NONE;
    TRY(mssp_builder_new(&import->builder, err));
    TRY(lines_rewind(part->lines, err));
    tra_parser tra = {.import = import, .lines = part->lines, .sorts = true};
    mssp_status status = read_file(&tra, part, err);
    pool_release(&tra.held_memory);
    return status;
}

/* Nearly every file is in order, and streams straight into the builder. */
mssp_status parse_transitions(part_reader *part, mssp_error *err) {
    tra_parser tra = {.import = part->import, .lines = part->lines};
    mssp_status status = read_file(&tra, part, err);
    if (status != MSSP_ERR_INPUT || !tra.may_be_unordered || tra.is_storm) {
        return status;
    }
    if (!source_can_rewind(part->lines->input)) {
        error_prefix(err, "(if the lines are unordered, give a file rather than a pipe) ");
        return status;
    }
    return read_again_to_sort(part, err);
}
