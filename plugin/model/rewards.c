/* Reading a model's reward structures. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model/model.h"
#include "support/error.h"
#include "support/rational.h"

uint32_t mssp_model_rewards(const mssp_model *model) {
    return (uint32_t)model->rewards.count;
}

const char *mssp_model_reward_name(const mssp_model *model, uint32_t reward) {
    return model->rewards.at[reward].name;
}

const char *mssp_model_reward_fault(const mssp_model *model, uint32_t reward) {
    return model->rewards.at[reward].fault;
}

void model_list_rewards(const mssp_model *model, char *text, size_t size) {
    size_t used = 0;
    *text = '\0';
    for (uint32_t r = 0; r < model->rewards.count && used < size; r++) {
        const char *name = model->rewards.at[r].name, *comma = r > 0 ? ", " : "";
        used +=
            (size_t)(*name ? snprintf(text + used, size - used, "%s%u \"%.*s\"", comma, r + 1,
                                      LONGEST_QUOTED_NAME, name)
                           : snprintf(text + used, size - used, "%s%u (unnamed)", comma, r + 1));
    }
}

/* A name comes first, so that one made of digits can be chosen too. */
mssp_status mssp_model_find_reward(const mssp_model *model, const char *text, uint32_t *reward,
                                   mssp_error *err) {
    uint32_t matches = 0;
    for (uint32_t r = 0; r < model->rewards.count && *text; r++) {
        if (strcmp(model->rewards.at[r].name, text) == 0) {
            *reward = r;
            matches++;
        }
    }
    unsigned long number = text[strspn(text, "0123456789")] == '\0' ? strtoul(text, NULL, 10) : 0;
    if (matches == 0 && number >= 1 && number <= model->rewards.count) {
        *reward = (uint32_t)number - 1;
        matches++;
    }
    if (matches == 1) {
        return MSSP_OK;
    }
    if (model->rewards.count == 0) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "there is no reward \"%.*s\": the model has no rewards.%s%s",
                    LONGEST_QUOTED_NAME, text, model->reward_hint ? " " : "",
                    model->reward_hint ? model->reward_hint : "");
    }
    char known[MSSP_MESSAGE_SIZE / 2];
    model_list_rewards(model, known, sizeof known);
    return FAIL(err, MSSP_ERR_INPUT,
                matches > 1 ? "several rewards are named \"%.*s\"; choose by number among %s"
                            : "there is no reward \"%.*s\"; the model has %s",
                LONGEST_QUOTED_NAME, text, known);
}

static mssp_number number_at(const mssp_model *model, const uint32_t *values, size_t index) {
    uint32_t value = values ? values[index] : 0;
    return (mssp_number){value ? model->reward_values.at[value - 1] : 0,
                         model_reward_text(model, value)};
}

mssp_number mssp_model_state_reward(const mssp_model *model, uint32_t reward, uint32_t state) {
    return number_at(model, model->rewards.at[reward].state, state);
}

uint32_t mssp_model_branches(const mssp_model *model, uint32_t state, uint32_t choice) {
    const uint32_t *first = &model->branches.first[model->first_choice[state] + choice];
    return first[1] - first[0];
}

mssp_branch mssp_model_branch(const mssp_model *model, uint32_t state, uint32_t choice,
                              uint32_t branch) {
    uint32_t index = model->branches.first[model->first_choice[state] + choice] + branch;
    return (mssp_branch){model->branches.successor[index], model->branches.weight[index],
                         model_branch_fraction(model, index)};
}

/* The first branch from `begin` up to `end` whose successor is not below this one. */
static uint32_t first_branch_to(const branches_t *branches, uint32_t begin, uint32_t end,
                                uint64_t successor) {
    while (begin < end) {
        uint32_t middle = begin + (end - begin) / 2;
        bool is_below = branches->successor[middle] < successor;
        begin = is_below ? middle + 1 : begin;
        end = is_below ? end : middle;
    }
    return begin;
}

uint32_t model_find_branches(const mssp_model *model, mssp_transition where, uint32_t *first) {
    const branches_t *branches = &model->branches;
    const uint32_t *range = &branches->first[model->first_choice[where.state] + where.choice];
    /* A road with many times has one successor. */
    if (branches->successor[range[0]] == where.successor &&
        branches->successor[range[1] - 1] == where.successor) {
        *first = range[0];
        return range[1] - range[0];
    }
    *first = first_branch_to(branches, range[0], range[1], where.successor);
    return first_branch_to(branches, *first, range[1], (uint64_t)where.successor + 1) - *first;
}

mssp_number mssp_model_branch_reward(const mssp_model *model, uint32_t reward, uint32_t state,
                                     uint32_t choice, uint32_t branch) {
    return number_at(model, model->rewards.at[reward].branch,
                     (size_t)model->branches.first[model->first_choice[state] + choice] + branch);
}

void model_exact_branch_weight(const mssp_model *model, uint32_t branch, mpq_t out) {
    const char *fraction = model_branch_fraction(model, branch);
    if (fraction) {
        mpq_set_str(out, fraction, 10);
    } else {
        rational_set_double(out, model->branches.weight[branch]);
    }
}
