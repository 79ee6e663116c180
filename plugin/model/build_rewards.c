/* The reward structures of a model under construction. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "model/builder.h"
#include "support/rational.h"
#include "support/sort.h"

/* Gives each repeat of a successor a branch of its own. */
static void split_repeats(mssp_builder *builder) {
    mssp_model *model = builder->model;
    size_t room = model->edges + builder->repeats.count, count = 0, next = 0;
    branches_t split = {POOL_NEW(&model->memory, uint32_t, (size_t)model->choices + 1),
                        POOL_NEW(&model->memory, uint32_t, room),
                        POOL_NEW(&model->memory, double, room),
                        POOL_NEW(&model->memory, uint32_t, room), room};
    if (room >= NONE || model->memory.failed) {
        model->memory.failed = true;
        return;
    }
    const repeat_t *repeats = builder->repeats.at;
    for (uint32_t c = 0; c < model->choices; c++) {
        for (uint32_t e = model->first_edge[c]; e < model->first_edge[c + 1]; e++) {
            do {
                bool is_repeat = next < builder->repeats.count && repeats[next].edge == e;
                uint32_t fraction = e < model->fraction.count ? model->fraction.at[e] : 0;
                split.successor[count] = model->successor[e];
                split.fraction[count] = is_repeat ? repeats[next].fraction : fraction;
                split.weight[count++] = is_repeat ? repeats[next].weight : model->weight[e];
                next += is_repeat;
            } while (next < builder->repeats.count && repeats[next].edge == e);
        }
        split.first[c + 1] = (uint32_t)count;
    }
    model->branches = split;
}

mssp_status mssp_builder_add_reward(mssp_builder *builder, const char *name, uint32_t *reward,
                                    mssp_error *err) {
    TRY(builder_expect(builder, ANNOTATING, err));
    TRY(*name ? check_name("a reward", name, strlen(name), err) : MSSP_OK);
    mssp_model *model = builder->model;
    if (model->rewards.count == MSSP_MAX_REWARDS) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the model has more reward structures than the limit of %d", MSSP_MAX_REWARDS);
    }
    if (model->rewards.count == 0 && builder->repeats.count > 0) {
        split_repeats(builder);
    }
    *reward = (uint32_t)model->rewards.count;
    model_reward_t added = {.name = pool_copy(&model->memory, name, strlen(name) + 1, 1)};
    return !model->memory.failed && VECTOR_PUSH(&model->memory, model->rewards, added)
               ? MSSP_OK
               : FAIL_MEMORY(err);
}

static mssp_status check_size(const mpq_t number, mssp_error *err) {
    if (mpz_sizeinbase(mpq_numref(number), 10) + mpz_sizeinbase(mpq_denref(number), 10) + 2 >
        MAX_NUMBER_LENGTH) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "as a fraction, a reward is longer than the limit of %d characters",
                    MAX_NUMBER_LENGTH);
    }
    double size = fabs(rational_nearest(number));
    if (mpq_sgn(number) != 0 && !(size >= SMALLEST_REWARD && size <= LARGEST_REWARD)) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "a reward must be 0 or lie between 1e-100 and 1e100 in size");
    }
    return MSSP_OK;
}

/* By the rule of builder.h, a short decimal stands for the shortest one with the same double. */
static mssp_status parse_reward(mpq_t out, const char *text, size_t length, mssp_error *err) {
    TRY(rational_parse(out, text, length, err));
    TRY(check_size(out, err));
    decimal_t decimal;
    if (decimal_scan(text, length, &decimal) && decimal.significant <= DBL_DECIMAL_DIG) {
        rational_set_double(out, decimal_value(&decimal, text, length));
    }
    return MSSP_OK;
}

/* Memory that runs out is left in the model's pool. */
static uint32_t add_value(mssp_model *model, const mpq_t number) {
    if (mpq_sgn(number) == 0) {
        return 0;
    }
    char *text = rational_text(number);
    uint32_t index =
        text ? names_add(&model->memory, &model->reward_texts, text, strlen(text)) : NONE;
    model->memory.failed |= !text;
    free(text);
    if (index == model->reward_values.count) {
        (void)VECTOR_PUSH(&model->memory, model->reward_values, rational_nearest(number));
    }
    return index + 1;
}

mssp_status model_add_reward_value(mssp_model *model, const mpq_t number, uint32_t *value,
                                   mssp_error *err) {
    TRY(check_size(number, err));
    *value = add_value(model, number);
    return model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

/* A file repeats a few spellings many times, so those are remembered. */
static mssp_status read_value(mssp_builder *builder, const char *text, size_t length,
                              uint32_t *value, mssp_error *err) {
    uint32_t known = names_find(&builder->reward_spellings, text, length);
    if (known != NONE) {
        *value = builder->spelled_rewards.at[known];
        return MSSP_OK;
    }
    RATIONAL(number);
    TRY(parse_reward(number, text, length, err));
    *value = add_value(builder->model, number);

    if (VECTOR_PUSH(&builder->scratch, builder->spelled_rewards, *value)) {
        names_add(&builder->scratch, &builder->reward_spellings, text, length);
    }
    return builder->scratch.failed || builder->model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status check_place(const mssp_builder *builder, uint32_t reward, uint32_t state,
                               uint32_t choice, mssp_error *err) {
    TRY(builder_expect(builder, ANNOTATING, err));
    return reward < builder->model->rewards.count
               ? check_choice(builder->model, state, choice, err)
               : FAIL(err, MSSP_ERR_ARGUMENT, "reward %u was not declared", reward);
}

/* An array of values is made when the first that is not 0 comes. */
static mssp_status set_values(mssp_model *model, uint32_t **values, size_t size, uint32_t begin,
                              uint32_t end, uint32_t value, mssp_error *err) {
    if (!*values && value != 0) {
        *values = POOL_NEW(&model->memory, uint32_t, size);
    }
    for (uint32_t i = begin; *values && i < end; i++) {
        (*values)[i] = value;
    }
    return model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status mssp_builder_set_state_reward(mssp_builder *builder, uint32_t reward, uint32_t state,
                                          const char *text, size_t length, mssp_error *err) {
    uint32_t value = 0;
    TRY(check_place(builder, reward, state, 0, err));
    TRY(read_value(builder, text, length, &value, err));
    mssp_model *model = builder->model;
    value = model->rewards.at[reward].fault ? 0 : value;
    return set_values(model, &model->rewards.at[reward].state, model->states, state, state + 1,
                      value, err);
}

mssp_status mssp_builder_set_reward_fault(mssp_builder *builder, uint32_t reward,
                                          const char *reason, mssp_error *err) {
    TRY(check_place(builder, reward, 0, 0, err));
    mssp_model *model = builder->model;
    model_reward_t *structure = &model->rewards.at[reward];
    if (!structure->fault) {
        structure->fault = pool_copy(&model->memory, reason, strlen(reason) + 1, 1);
    }
    structure->state = structure->branch = NULL;
    return structure->fault ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status mssp_builder_set_transition_reward(mssp_builder *builder, uint32_t reward,
                                               mssp_transition where, const char *text,
                                               size_t length, mssp_error *err) {
    uint32_t value = 0;
    TRY(check_place(builder, reward, where.state, where.choice, err));
    TRY(read_value(builder, text, length, &value, err));
    mssp_model *model = builder->model;
    const uint32_t *first = &model->branches.first[model->first_choice[where.state] + where.choice];
    uint32_t begin = first[0], end = first[1];
    if (where.successor != MSSP_EVERY) {
        end = model_find_branches(model, where, &begin);
        end += begin;
    }
    if (begin == end) {
        return FAIL(err, MSSP_ERR_INPUT, "choice %u of state %u has no transition to state %u",
                    where.choice, where.state, where.successor);
    }
    if (where.successor != MSSP_EVERY && where.repeat != MSSP_EVERY) {
        if (where.repeat >= end - begin) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "the transition of choice %u of state %u to state %u has more rewards than "
                        "the model lists it times",
                        where.choice, where.state, where.successor);
        }
        begin += where.repeat;
        end = begin + 1;
    }
    value = model->rewards.at[reward].fault ? 0 : value;
    return set_values(model, &model->rewards.at[reward].branch,
                      model->branches.first[model->choices], begin, end, value, err);
}
