/* State rewards, "STATE REWARD", or transition rewards, "STATE [CHOICE] SUCCESSOR REWARD". PRISM
 * puts comments and counts first, and Storm at most a word. What is not listed is 0. */
#include <inttypes.h>

#include "explicit/parts.h"
#include "model/builder.h"
#include "model/rewards.h"

enum { MOST_WORDS = 5 };

typedef struct {
    span at[MOST_WORDS];
    size_t count;
} word_list;

typedef struct {
    model_import *import;
    const mssp_model *model;
    uint32_t reward;
    part_kind kind;
    bool is_from_prism, has_begun;
    uint64_t declared, counts_line, entries;
    /* How many entries each state had, or each transition at the first of its branches. */
    uint32_t *listed;
} reward_parser;

static word_list split_words(span line) {
    word_list words = {0};
    while (words.count < MOST_WORDS && !span_is_empty(line)) {
        words.at[words.count++] = span_take_word(&line);
    }
    return words;
}

static bool read_numbers(const word_list *words, size_t count, uint64_t numbers[MOST_WORDS]) {
    for (size_t i = 0; i < count; i++) {
        span word = words->at[i];
        if (!span_take_count(&word, &numbers[i])) {
            return false;
        }
    }
    return true;
}

static size_t entry_width(const reward_parser *parser) {
    return parser->kind == PART_STATE_REWARDS ? 2 : parser->import->layout.is_chain ? 3 : 4;
}

/* "5 2" may count states and entries, or give state 5 a reward. Counts for a smaller model must not
 * pass for an entry, so PRISM's files are held to have them. */
static bool are_counts(const reward_parser *parser, const word_list *words, uint64_t first) {
    if (words->count < 2 || words->count > (parser->kind == PART_STATE_REWARDS ? 2 : 3)) {
        return false;
    }
    return first >= parser->model->states || words->count < entry_width(parser) ||
           (first > 0 && parser->kind == PART_STATE_REWARDS && parser->is_from_prism);
}

static mssp_status check_counts(const reward_parser *parser, const uint64_t *counts, size_t count,
                                mssp_error *err) {
    const tra_layout *layout = &parser->import->layout;
    if (counts[0] != parser->model->states) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the rewards are for a model of %" PRIu64 " states, but this one has %u",
                    counts[0], parser->model->states);
    }
    if (count == 3 && counts[1] != parser->model->choices && counts[1] != layout->listed_choices &&
        counts[1] != layout->declared_choices) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the rewards are for a model of %" PRIu64 " choices, but this one has %u",
                    counts[1], parser->model->choices);
    }
    return MSSP_OK;
}

static mssp_status read_state_entry(reward_parser *parser, uint32_t state, span value,
                                    mssp_error *err) {
    if (parser->listed[state]++ > 0) {
        return FAIL(err, MSSP_ERR_INPUT, "the reward of state %u is given twice", state);
    }
    return mssp_builder_set_state_reward(parser->import->builder, parser->reward, state, value.at,
                                         span_length(value), err);
}

/* A transition's first entry goes to all its branches, in case it is their average. */
static mssp_status read_transition_entry(reward_parser *parser, uint32_t state, uint64_t choice,
                                         uint64_t successor, span value, mssp_error *err) {
    tra_layout *layout = &parser->import->layout;
    mssp_transition where = {state, 0, (uint32_t)successor, MSSP_EVERY};
    TRY(import_check_state(parser->import, successor, err));
    TRY(layout_find_choice(layout, state, mssp_model_choice_count(parser->model, state), choice,
                           &where.choice, err));
    uint32_t first = 0, branches = model_find_branches(parser->model, where, &first);
    if (layout_has_dropped(layout, where)) {
        return branches == 0 ? MSSP_OK
                             : FAIL(err, MSSP_ERR_INPUT,
                                    "the model lists this transition several times, also with "
                                    "probability 0, so its rewards cannot be matched");
    }
    if (branches == 0) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "choice %" PRIu64 " of state %u has no transition to state %" PRIu64, choice,
                    state, successor);
    }
    uint32_t repeat = parser->listed[first]++;
    where.repeat = repeat > 0 ? repeat : MSSP_EVERY;
    return mssp_builder_set_transition_reward(parser->import->builder, parser->reward, where,
                                              value.at, span_length(value), err);
}

static mssp_status read_entry(reward_parser *parser, const word_list *words, span line,
                              mssp_error *err) {
    static const char *const shapes[] = {"STATE REWARD", "STATE SUCCESSOR REWARD",
                                         "STATE CHOICE SUCCESSOR REWARD"};
    uint64_t numbers[MOST_WORDS] = {0};
    size_t width = entry_width(parser);
    bool has_action = width > 2 && words->count == width + 1 && *words->at[width].at > '9';
    if (words->count != width + has_action || !read_numbers(words, width - 1, numbers)) {
        return FAIL_EXPECTED(err, shapes[width - 2], line);
    }
    TRY(import_check_state(parser->import, numbers[0], err));
    parser->entries++;
    uint32_t state = (uint32_t)numbers[0];
    span value = words->at[width - 1];
    return width == 2 ? read_state_entry(parser, state, value, err)
                      : read_transition_entry(parser, state, width == 4 ? numbers[1] : 0,
                                              numbers[width - 2], value, err);
}

static mssp_status read_first_line(reward_parser *parser, const word_list *words, span line,
                                   uint64_t line_number, mssp_error *err) {
    const mssp_model *model = parser->model;
    if (parser->kind == PART_NONE) {
        parser->kind = words->count == 2 ? PART_STATE_REWARDS : PART_TRANSITION_REWARDS;
    }
    parser->has_begun = true;
    parser->listed = POOL_NEW(
        &parser->import->scratch, uint32_t,
        parser->kind == PART_STATE_REWARDS ? model->states : model->branches.first[model->choices]);
    if (!parser->listed) {
        return FAIL_MEMORY(err);
    }
    uint64_t counts[MOST_WORDS] = {0};
    if (!read_numbers(words, words->count, counts) || !are_counts(parser, words, counts[0])) {
        return read_entry(parser, words, line, err);
    }
    parser->counts_line = line_number;
    parser->declared = counts[words->count - 1];
    return check_counts(parser, counts, words->count, err);
}

static mssp_status read_line(reward_parser *parser, span line, uint64_t line_number,
                             mssp_error *err) {
    word_list words = split_words(line);
    if (parser->has_begun) {
        return read_entry(parser, &words, line, err);
    }
    bool is_type = span_is_any_case(line, "mdp") || span_is_any_case(line, "dtmc");
    return is_type ? MSSP_OK : read_first_line(parser, &words, line, line_number, err);
}

static mssp_status finish(const reward_parser *parser, uint64_t *blamed_line, mssp_error *err) {
    *blamed_line = parser->counts_line;
    if (!parser->has_begun && parser->is_from_prism) {
        return FAIL(err, MSSP_ERR_INPUT, "expected the counts of the rewards, found nothing");
    }
    if (parser->counts_line > 0) {
        TRY(import_check_count("rewards", parser->declared, parser->entries, err));
    }
    *blamed_line = 0;
    return parser->has_begun && parser->kind == PART_TRANSITION_REWARDS
               ? match_repeats(parser->import, parser->reward, parser->listed, err)
               : MSSP_OK;
}

/* After a fault the lines are only passed over, as other parts may follow. */
mssp_status parse_rewards(part_reader *part, part_kind kind, uint32_t reward, mssp_error *err) {
    model_import *import = part->import;
    span line, name = part->reward_name;
    part->reward_name = (span){0};
    TRY(part_next_line(part, &line, err));
    name = part->is_combined ? name : part->reward_name;
    reward_parser parser = {import, import->builder->model, reward, kind,
                            .is_from_prism = !import->layout.is_storm || name.at};
    mssp_error why;
    uint64_t blamed_line = 0;
    mssp_status status = name.at ? import_name_reward(import, reward, name, &why) : MSSP_OK;
    while (!span_is_empty(line)) {
        if (status == MSSP_OK) {
            blamed_line = part->lines->number;
            status = read_line(&parser, line, blamed_line, &why);
        }
        TRY(part_next_line(part, &line, err));
    }
    status = status == MSSP_OK ? finish(&parser, &blamed_line, &why) : status;
    if (parser.listed) {
        pool_drop(&import->scratch, parser.listed);
    }
    if (status != MSSP_OK && blamed_line > 0) {
        error_prefix(&why, "%s:%" PRIu64 ": ", source_name(part->path), blamed_line);
    } else if (status != MSSP_OK) {
        error_prefix(&why, "%s: ", source_name(part->path));
    }
    return import_settle_reward(import, reward, status, &why, err);
}
