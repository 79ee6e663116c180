/* The vectors "[R, R]" of states and actions. The builder takes rewards last, and only the vectors
 * show how many structures there are, so they wait here. */
#include <inttypes.h>
#include <stdio.h>

#include "drn/drn.h"
#include "model/builder.h"
#include "model/rewards.h"

mssp_status drn_hold_rewards(model_import *import, drn_rewards *rewards, drn_vector vector,
                             span text, mssp_error *err) {
    vector.text = names_add(&import->scratch, &rewards->texts, text.at, span_length(text));
    return vector.text != NONE && VECTOR_PUSH(&import->scratch, rewards->vectors, vector)
               ? MSSP_OK
               : FAIL_MEMORY(err);
}

static size_t count_fields(span text, char delimiter) {
    size_t count = 1;
    for (; text.at < text.end; text.at++) {
        count += *text.at == delimiter;
    }
    return count;
}

/* Storm names the reward of a JANI expression by its text, as in "(60 * hours)" or "min(a, b)". So
 * a blank between brackets does not end a name. */
static span take_name(span *text) {
    span name = span_take_word(text);
    long depth = 0;
    for (const char *at = name.at; at < text->end; at++) {
        depth += (*at == '(') - (*at == ')');
        if (depth <= 0 && at + 1 >= name.end && (at + 1 == text->end || is_blank(at[1]))) {
            text->at = name.end = at + 1;
            break;
        }
    }
    return name;
}

static size_t count_parts(span text, span (*take)(span *)) {
    size_t count = 0;
    while (!span_is_empty(take(&text))) {
        count++;
    }
    return count;
}

static size_t count_words(span text) {
    return count_parts(text, span_take_word);
}

static size_t width_of(const drn_rewards *rewards, uint32_t text) {
    span values = span_of(names_at(&rewards->texts, text));
    return count_words(values) > 0 ? count_fields(values, ',') : 0;
}

/* Storm ends each name with a space, and PRISM puts one between names. Only those spaces show where
 * an unnamed structure stands, so unless they are all there, no name is given out. */
static mssp_status name_columns(model_import *import, span names, size_t columns, span *out,
                                mssp_error *err) {
    span (*take)(span *) = count_words(names) == columns ? span_take_word : take_name;
    size_t words = count_parts(names, take);
    if (span_length(names) > 0 && import->is_from_storm && names.end[-1] == ' ') {
        names.end--;
    }
    bool is_spaced = count_fields(names, ' ') == columns;
    if (columns == 1 && words > 1) {
        span_trim(&names);
        out[0] = names;
        return MSSP_OK;
    }
    for (size_t column = 0; column < columns; column++) {
        out[column] = words == columns ? take(&names)
                      : is_spaced      ? span_take_field(&names, ' ')
                                       : span_of("");
    }
    if (words == 0 || words == columns || is_spaced) {
        return MSSP_OK;
    }
    char note[MSSP_MESSAGE_SIZE];
    snprintf(note, sizeof note,
             words > columns
                 ? "warning: the header has %zu words for the names of %zu reward structures, so "
                   "they can be chosen only by number"
                 : "warning: the header names %zu of the %zu reward structures without showing "
                   "which, so "
                   "they can be chosen only by number",
             words, columns);
    return mssp_builder_add_note(import->builder, note, err);
}

static mssp_status set_value(model_import *import, const drn_header *header, uint32_t reward,
                             drn_vector vector, span value, mssp_error *err) {
    if (span_starts_with(value, "$")) {
        TRY(drn_resolve_value(header, &value, err));
    }
    if (vector.choice == NONE) {
        return mssp_builder_set_state_reward(import->builder, reward, vector.state, value.at,
                                             span_length(value), err);
    }
    mssp_transition where = {vector.state, vector.choice, MSSP_EVERY, MSSP_EVERY};
    return mssp_builder_set_transition_reward(import->builder, reward, where, value.at,
                                              span_length(value), err);
}

/* PRISM writes the columns in reverse, and its own numbers are the ones that users know. */
static uint32_t reward_in(const model_import *import, size_t column, size_t columns) {
    return (uint32_t)(import->is_from_storm ? column : columns - 1 - column);
}

static mssp_status set_vector(model_import *import, const drn_header *header, drn_vector vector,
                              span values, size_t columns, mssp_error *err) {
    for (size_t column = 0; column < columns; column++) {
        uint32_t reward = reward_in(import, column, columns);
        span value = span_take_field(&values, ',');
        if (span_is(value, "0") || reward >= MSSP_MAX_REWARDS ||
            mssp_model_reward_fault(import->builder->model, reward)) {
            continue;
        }
        mssp_error why;
        mssp_status status = set_value(import, header, reward, vector, value, &why);
        if (status != MSSP_OK) {
            error_prefix(&why, "%s: in state %u: ", source_name(import->path), vector.state);
        }
        TRY(import_settle_reward(import, reward, status, &why, err));
    }
    return MSSP_OK;
}

/* Unless every vector has one value for each structure, no value is known to be any one's. */
static mssp_status check_vectors(const model_import *import, const drn_rewards *rewards,
                                 size_t columns, mssp_error *err) {
    const char *file = source_name(import->path);
    for (uint32_t text = 0; text < names_count(&rewards->texts); text++) {
        const char *values = names_at(&rewards->texts, text);
        if (strpbrk(values, "[(") || width_of(rewards, text) != columns) {
            char what[64];
            snprintf(what, sizeof what, "%zu number%s in each vector of rewards", columns,
                     columns == 1 ? "" : "s");
            span_describe_mismatch(span_of(values), what, err);
            error_prefix(err, "%s: ", file);
            return MSSP_ERR_INPUT;
        }
    }
    for (size_t i = 1; i < rewards->vectors.count; i++) {
        drn_vector last = rewards->vectors.at[i - 1], next = rewards->vectors.at[i];
        if (last.state == next.state && last.choice == next.choice) {
            return FAIL(err, MSSP_ERR_INPUT, "%s: state %u has two vectors of rewards", file,
                        next.state);
        }
    }
    return MSSP_OK;
}

static mssp_status declare_columns(model_import *import, span header_names, size_t columns,
                                   mssp_error *err) {
    span *names = POOL_NEW(&import->scratch, span, columns);
    TRY(names ? name_columns(import, header_names, columns, names, err) : FAIL_MEMORY(err));
    for (size_t i = 0; i < columns; i++) {
        uint32_t reward = 0;
        TRY(import_add_reward(import, &reward, err));
        if (reward == NONE) {
            break;
        }
        mssp_error why;
        mssp_status status =
            import_name_reward(import, reward, names[reward_in(import, i, columns)], &why);
        TRY(import_settle_reward(import, reward, status, &why, err));
    }
    return MSSP_OK;
}

static mssp_status warn_of_chain_rewards(model_import *import, mssp_error *err) {
    const mssp_model *model = import->builder->model;
    for (uint32_t reward = 0; reward < mssp_model_rewards(model); reward++) {
        if (model->rewards.at[reward].branch) {
            TRY(import_warn_of_reward(
                import, reward,
                "has one value for all the transitions of a state. If a state "
                "of this chain has several actions, PRISM wrote their average, "
                "or only the first one's; its .trew and UMB keep more",
                err));
        }
    }
    return MSSP_OK;
}

mssp_status drn_add_rewards(model_import *import, const drn_header *header,
                            const drn_rewards *rewards, mssp_error *err) {
    span names = span_of(header->reward_names ? header->reward_names : "");
    size_t width = rewards->vectors.count ? width_of(rewards, 0) : 0;
    size_t columns = width > 0 ? width : count_parts(names, take_name);
    TRY(declare_columns(import, names, columns, err));
    mssp_error why;
    mssp_status status = check_vectors(import, rewards, columns, &why);
    for (uint32_t reward = 0; reward < mssp_model_rewards(import->builder->model); reward++) {
        TRY(import_settle_reward(import, reward, status, &why, err));
    }
    for (size_t i = 0; i < rewards->vectors.count && status == MSSP_OK; i++) {
        drn_vector vector = rewards->vectors.at[i];
        TRY(set_vector(import, header, vector, span_of(names_at(&rewards->texts, vector.text)),
                       columns, err));
    }
    return header->is_chain && !import->is_from_storm ? warn_of_chain_rewards(import, err)
                                                      : MSSP_OK;
}
