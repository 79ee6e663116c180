#include "explicit/parts.h"

bool part_ends_at(part_reader *part, span comment) {
    span_take_char(&comment, '#');
    span first = span_take_word(&comment), second = span_take_word(&comment);
    if (!part->is_combined) {
        return false;
    }
    if (span_is_empty(second)) {
        part->next = span_is(first, "States")   ? PART_STATES
                     : span_is(first, "Labels") ? PART_LABELS
                                                : PART_NONE;
    } else if (span_is(second, "rewards") && span_is_empty(comment) &&
               (span_is(first, "State") || span_is(first, "Transition"))) {
        part->next = PART_REWARDS;
    }
    return part->next != PART_NONE;
}

mssp_status part_take_state(const part_reader *part, span *line, uint32_t *state, mssp_error *err) {
    span whole = *line;
    uint64_t number = 0;
    if (!span_take_digits(line, &number) || !span_take_char(line, ':')) {
        return FAIL_EXPECTED(err, "a state and a colon", whole);
    }
    *state = (uint32_t)number;
    return import_check_state(part->import, number, err);
}

static mssp_status skip_part(part_reader *part, mssp_error *err) {
    span line;
    do {
        TRY(part_next_line(part, &line, err));
    } while (!span_is_empty(line));
    return MSSP_OK;
}

static mssp_status parse_next_part(part_reader *part, mssp_error *err) {
    model_import *import = part->import;
    part_kind kind = part->next;
    part->next = PART_NONE;
    if ((kind == PART_STATES && import->has_variables) ||
        (kind == PART_LABELS && import->has_labels)) {
        return FAIL(err, MSSP_ERR_INPUT, "the file has this part twice");
    }
    if (kind == PART_STATES) {
        return parse_valuations(part, err);
    }
    import->has_rewards |= kind == PART_REWARDS;
    return kind == PART_LABELS && !import->skips_labels ? parse_prism_labels(part, err)
                                                        : skip_part(part, err);
}

mssp_status explicit_parse(line_reader *lines, model_import *import, mssp_error *err) {
    part_reader part = {lines, import, .is_combined = true};
    TRY(parse_transitions(&part, err));
    while (part.next != PART_NONE) {
        TRY(parse_next_part(&part, err));
    }
    return MSSP_OK;
}

mssp_status explicit_parse_label_file(line_reader *lines, void *context, mssp_error *err) {
    span first;
    TRY(lines_peek(lines, &first, err));
    return span_is(span_take_word(&first), "#DECLARATION")
               ? parse_storm_labels(lines, context, err)
               : parse_prism_labels(&(part_reader){.lines = lines, .import = context}, err);
}

mssp_status explicit_parse_valuation_file(line_reader *lines, void *context, mssp_error *err) {
    return parse_valuations(&(part_reader){.lines = lines, .import = context}, err);
}
