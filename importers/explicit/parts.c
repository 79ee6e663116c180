#include "explicit/parts.h"

#include "model/builder.h"
#include "model/rewards.h"

/* `text` follows "# Reward structure": perhaps a colon, and perhaps a name in quotes. */
static void keep_reward_name(part_reader *part, span text) {
    span_take_char(&text, ':');
    span name = span_take_char(&text, '"') ? span_take_field(&text, '"') : text;
    span_trim(&name);
    const char *copy = import_copy_name(part->import, name);
    part->reward_name = span_of(copy ? copy : "");
}

bool part_ends_at(part_reader *part, span comment) {
    span_take_char(&comment, '#');
    span first = span_take_word(&comment), second = span_take_word(&comment);
    if (span_is(first, "Reward") && span_starts_with(second, "structure")) {
        keep_reward_name(part, (span){second.at + strlen("structure"), comment.end});
    }
    if (!part->is_combined) {
        return false;
    }
    if (span_is_empty(second)) {
        part->next = span_is(first, "States")   ? PART_STATES
                     : span_is(first, "Labels") ? PART_LABELS
                                                : PART_NONE;
    } else if (span_is(second, "rewards") && span_is_empty(comment) &&
               (span_is(first, "State") || span_is(first, "Transition"))) {
        part->next = span_is(first, "State") ? PART_STATE_REWARDS : PART_TRANSITION_REWARDS;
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

/* Transition rewards join the state rewards before them, unless their names differ. */
static mssp_status parse_reward_part(part_reader *part, part_kind kind, mssp_error *err) {
    const mssp_model *model = part->import->builder->model;
    uint32_t reward = mssp_model_rewards(model) - 1;
    bool continues = kind == PART_TRANSITION_REWARDS && part->last_rewards == PART_STATE_REWARDS &&
                     (!part->reward_name.at ||
                      span_is(part->reward_name, mssp_model_reward_name(model, reward)));
    TRY(continues ? MSSP_OK : import_add_reward(part->import, &reward, err));
    part->last_rewards = reward == NONE ? PART_NONE : kind;
    return reward == NONE ? skip_part(part, err) : parse_rewards(part, kind, reward, err);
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
    if (kind != PART_LABELS) {
        return parse_reward_part(part, kind, err);
    }
    return import->skips_labels ? skip_part(part, err) : parse_prism_labels(part, err);
}

mssp_status explicit_parse(line_reader *lines, model_import *import, mssp_error *err) {
    part_reader part = {lines, import, .is_combined = true, .path = import->path};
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
