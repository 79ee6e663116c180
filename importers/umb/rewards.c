/* A reward structure has up to three arrays of numbers: for states, choices and branches. */
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>

#include "model/builder.h"
#include "model/rewards.h"
#include "support/rational.h"
#include "umb/umb.h"

typedef enum { STATES, CHOICES, BRANCHES, ENTITIES } entity;
static const char *const ENTITY_NAMES[ENTITIES] = {"states", "choices", "branches"};

typedef struct {
    umb_file *umb;
    umb_repeats repeats;
    uint32_t reward;
    size_t rational_bytes; /* 0 for doubles */
    umb_member *values[ENTITIES];
} reward_reader;

/* A number as text, in `small` unless it is `large`. */
typedef struct {
    char small[NUMBER_TEXT_SIZE], *large;
} reward_text;

/* The numerator is in two's complement. */
static mssp_status take_rational(umb_member *values, size_t size, reward_text *out,
                                 mssp_error *err) {
    uint8_t bytes[MOST_RATIONAL_BITS / 8];
    size_t half = size / 2;
    member_take(values, bytes, size);
    bool is_negative = bytes[half - 1] >= 0x80;
    for (size_t i = 0; i < half && is_negative; i++) {
        bytes[i] = (uint8_t)~bytes[i];
    }
    mpq_t exact;
    mpq_init(exact);
    mpz_import(mpq_numref(exact), half, -1, 1, 0, 0, bytes);
    mpz_import(mpq_denref(exact), half, -1, 1, 0, 0, bytes + half);
    if (is_negative) {
        mpz_com(mpq_numref(exact), mpq_numref(exact));
    }
    bool is_number = mpz_sgn(mpq_denref(exact)) != 0;
    if (is_number) {
        mpq_canonicalize(exact);
        out->large = rational_text(exact);
    }
    mpq_clear(exact);
    return !is_number   ? FAIL(err, MSSP_ERR_INPUT, "a reward divides by 0")
           : out->large ? MSSP_OK
                        : FAIL_MEMORY(err);
}

/* Without an array, the number is 0. */
static mssp_status take_number(const reward_reader *reader, entity of, reward_text *out,
                               mssp_error *err) {
    if (reader->values[of] && reader->rational_bytes) {
        return take_rational(reader->values[of], reader->rational_bytes, out, err);
    }
    uint64_t bits = reader->values[of] ? member_take_number(reader->values[of], 8) : 0;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    if (!isfinite(value)) {
        return FAIL(err, MSSP_ERR_INPUT, "a reward is infinite, or not a number");
    }
    number_format(value, out->small);
    return MSSP_OK;
}

static const char *text_in(const reward_text *number) {
    return number->large ? number->large : number->small;
}

static mssp_status read_state(const reward_reader *reader, uint32_t state, mssp_error *err) {
    reward_text number = {0};
    TRY(take_number(reader, STATES, &number, err));
    const char *text = text_in(&number);
    mssp_status status = mssp_builder_set_state_reward(reader->umb->import->builder, reader->reward,
                                                       state, text, strlen(text), err);
    free(number.large);
    return status;
}

static mssp_status set_transition(const reward_reader *reader, mssp_transition where,
                                  const char *text, mssp_error *err) {
    return mssp_builder_set_transition_reward(reader->umb->import->builder, reader->reward, where,
                                              text, strlen(text), err);
}

static mssp_status set_sum(const reward_reader *reader, mssp_transition where, const char *left,
                           const char *right, mssp_error *err) {
    if (strcmp(left, "0") == 0) {
        return set_transition(reader, where, right, err);
    }
    mpq_t sum, term;
    mpq_inits(sum, term, NULL);
    mssp_status status = rational_parse(sum, left, strlen(left), err);
    status = status == MSSP_OK ? rational_parse(term, right, strlen(right), err) : status;
    mpq_add(sum, sum, term);
    char *text = rational_text(sum);
    mpq_clears(sum, term, NULL);
    if (status == MSSP_OK) {
        status = text ? set_transition(reader, where, text, err) : FAIL_MEMORY(err);
    }
    free(text);
    return status;
}

/* A branch earns its choice's reward and its own. `listed` counts the repeats of successors. */
static mssp_status read_branch(const reward_reader *reader, mssp_transition where,
                               const char *of_choice, uint32_t *listed, mssp_error *err) {
    reward_text number = {0};
    TRY(take_number(reader, BRANCHES, &number, err));
    mssp_status status = MSSP_OK;
    if (where.successor != NONE) {
        uint32_t first = 0;
        model_find_branches(reader->umb->import->builder->model, where, &first);
        where.repeat = listed[first]++;
        status = set_sum(reader, where, of_choice, text_in(&number), err);
    }
    free(number.large);
    return status;
}

static mssp_status read_choice(const reward_reader *reader, umb_choice choice, size_t first_branch,
                               uint32_t *listed, mssp_error *err) {
    reward_text number = {0};
    TRY(take_number(reader, CHOICES, &number, err));
    mssp_transition where = {choice.state, choice.position, MSSP_EVERY, MSSP_EVERY};
    mssp_status status = listed ? MSSP_OK : set_transition(reader, where, text_in(&number), err);
    for (uint32_t i = 0; listed && i < choice.branches && status == MSSP_OK; i++) {
        where.successor = reader->umb->successors.at[first_branch + i];
        status = read_branch(reader, where, text_in(&number), listed, err);
    }
    free(number.large);
    return status;
}

static mssp_status read_values(const reward_reader *reader, mssp_error *err) {
    umb_file *umb = reader->umb;
    const mssp_model *model = umb->import->builder->model;
    for (uint32_t state = 0; reader->values[STATES] && state < model->states; state++) {
        TRY(read_state(reader, state, err));
    }
    if (!reader->values[CHOICES] && !reader->values[BRANCHES]) {
        return MSSP_OK;
    }
    uint32_t *listed = NULL;
    if (reader->values[BRANCHES]) {
        listed = POOL_NEW(&umb->members.memory, uint32_t, model->branches.first[model->choices]);
        TRY(listed ? MSSP_OK : FAIL_MEMORY(err));
    }
    for (size_t i = 0, first_branch = 0; i < umb->listed_choices.count; i++) {
        TRY(read_choice(reader, umb->listed_choices.at[i], first_branch, listed, err));
        first_branch += umb->listed_choices.at[i].branches;
    }
    if (listed) {
        pool_drop(&umb->members.memory, listed);
    }
    return MSSP_OK;
}

static mssp_status open_array(reward_reader *reader, const char *id, const char *applies_to,
                              mssp_error *err) {
    const umb_file *umb = reader->umb;
    size_t of = 0;
    while (of < ENTITIES && strcmp(applies_to, ENTITY_NAMES[of]) != 0) {
        of++;
    }
    if (of == ENTITIES) {
        return FAIL_EXPECTED(err, "rewards of states, choices or branches", span_of(applies_to));
    }
    const uint64_t counts[ENTITIES] = {umb->import->states, umb->choices, umb->branches};
    char path[LONGEST_MEMBER_PATH];
    if (snprintf(path, sizeof path, "annotations/rewards/%s/%s/values.bin", id, applies_to) >=
        LONGEST_MEMBER_PATH) {
        return FAIL(err, MSSP_ERR_INPUT, "index.json: the identifier of a reward is too long");
    }
    TRY(members_find_sized(&umb->members, path, counts[of] * MAX(reader->rational_bytes, 8),
                           &reader->values[of], err));
    return reader->values[of] ? MSSP_OK : FAIL_MISSING(err, path);
}

/* For a structure without a name, PRISM's identifier is its number, and Storm's "default". */
static bool is_made_up(const char *id) {
    return id[strspn(id, "0123456789")] == '\0' || strcmp(id, "default") == 0;
}

static mssp_status read_structure(reward_reader *reader, const char *id, const json_t *description,
                                  mssp_error *err) {
    const char *alias = json_string_value(json_object_get(description, "alias"));
    TRY(import_name_reward(reader->umb->import, reader->reward,
                           span_of(alias            ? alias
                                   : is_made_up(id) ? ""
                                                    : id),
                           err));
    TRY(umb_read_number_type(json_object_get(description, "type"), "type", &reader->rational_bytes,
                             err));
    const json_t *entities = json_object_get(description, "applies-to");
    if (!json_is_array(entities)) {
        return FAIL(err, MSSP_ERR_INPUT, "applies-to: expected an array");
    }
    for (size_t i = 0; i < json_array_size(entities); i++) {
        const char *applies_to = json_string_value(json_array_get(entities, i));
        TRY(open_array(reader, id, applies_to ? applies_to : "", err));
    }
    TRY(read_values(reader, err));
    return umb_spread_averages(reader->umb, reader->repeats, reader->reward, err);
}

mssp_status umb_read_rewards(umb_file *umb, mssp_error *err) {
    const char *id = NULL;
    json_t *description = NULL;
    umb_repeats repeats = umb->rewards ? umb_judge_repeats(umb) : REPEATS_SEPARATE;
    json_object_foreach(umb->rewards, id, description) {
        reward_reader reader = {.umb = umb, .repeats = repeats};
        TRY(import_add_reward(umb->import, &reader.reward, err));
        if (reader.reward == NONE) {
            break;
        }
        mssp_error why;
        mssp_status status = read_structure(&reader, id, description, &why);
        if (status != MSSP_OK) {
            error_prefix(&why, "%s: ", source_name(umb->import->path));
        }
        TRY(import_settle_reward(umb->import, reader.reward, status, &why, err));
    }
    return MSSP_OK;
}
