#include "model/written_rewards.h"

#include <mssp/files.h>
#include <stdio.h>

#include "model/renaming.h"
#include "support/error.h"
#include "support/rational.h"

uint32_t own_written_rewards(const mssp_model *model, unsigned flags) {
    return flags & MSSP_WRITE_REWARDS ? 0 : mssp_model_rewards(model);
}

uint32_t written_reward_count(const mssp_model *model, unsigned flags) {
    return flags & MSSP_WRITE_REWARDS ? 1 : mssp_model_rewards(model);
}

bool reward_has_transitions(const mssp_model *model, uint32_t reward) {
    return reward < model->rewards.count && model->rewards.at[reward].branch;
}

bool reward_depends_on_outcome(const mssp_model *model, uint32_t reward) {
    if (!reward_has_transitions(model, reward)) {
        return false;
    }
    const uint32_t *values = model->rewards.at[reward].branch, *first = model->branches.first;
    for (uint32_t choice = 0; choice < model->choices; choice++) {
        for (uint32_t branch = first[choice]; branch < first[choice + 1]; branch++) {
            if (values[branch] != values[first[choice]]) {
                return true;
            }
        }
    }
    return false;
}

bool reward_is_decimal(const mssp_model *model, uint32_t value) {
    mpq_t exact, rounded;
    mpq_inits(exact, rounded, NULL);
    mpq_set_str(exact, model_reward_text(model, value), 10);
    rational_set_double(rounded, rational_nearest(exact));
    bool is_decimal = mpq_equal(exact, rounded);
    mpq_clears(exact, rounded, NULL);
    return is_decimal;
}

static bool uses_any(const uint32_t *values, size_t count, const bool *is_marked) {
    for (size_t i = 0; values && i < count; i++) {
        if (is_marked[values[i]]) {
            return true;
        }
    }
    return false;
}

static bool has_fractions(pool_t *owner, const mssp_model *model, const model_reward_t *reward) {
    bool *is_fraction = POOL_NEW(owner, bool, model->reward_values.count + 1);
    for (uint32_t value = 1; is_fraction && value <= model->reward_values.count; value++) {
        is_fraction[value] = !reward_is_decimal(model, value);
    }
    return is_fraction &&
           (uses_any(reward->state, model->states, is_fraction) ||
            uses_any(reward->branch, model->branches.first[model->choices], is_fraction));
}

mssp_status mssp_model_describe_written_reward(const mssp_model *model, bool is_drn, unsigned flags,
                                               uint32_t reward, mssp_written_reward *out,
                                               mssp_error *err) {
    bool is_steps = flags & MSSP_WRITE_REWARDS;
    if (is_steps ? reward != MSSP_STEPS : reward >= model->rewards.count) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "no such reward structure is written");
    }
    if (!is_steps && model->rewards.at[reward].fault) {
        return FAIL(err, MSSP_ERR_INPUT, "reward %u cannot be used: %s", reward + 1,
                    model->rewards.at[reward].fault);
    }
    pool_t memory = {0};
    *out = (mssp_written_reward){.number = is_steps ? 1 : reward + 1,
                                 .count = written_reward_count(model, flags)};
    out->has_transitions = reward_has_transitions(model, reward);
    out->depends_on_outcome = reward_depends_on_outcome(model, reward);
    out->has_fractions = !(flags & MSSP_WRITE_DECIMALS) && !is_steps &&
                         has_fractions(&memory, model, &model->rewards.at[reward]);
    export_names names;
    mssp_status status =
        export_names_choose(&memory, model, is_drn ? EXPORT_DRN : EXPORT_PRISM, flags, &names, err);
    if (status == MSSP_OK) {
        snprintf(out->name, sizeof out->name, "%s", names.rewards[out->number - 1]);
    }
    pool_release(&memory);
    return status;
}
