/* In a chain, PRISM lists a transition once for each action. Its symbolic engines put the average
 * reward on the first listing and 0 on the others, which is wrong if it is read as it stands. Only
 * the table of actions hints at the engine: theirs starts with the unnamed action, used or not. */
#include "model/builder.h"
#include "model/rewards.h"
#include "umb/umb.h"

umb_repeats umb_judge_repeats(const umb_file *umb) {
    const json_t *system = json_object_get(umb->index, "transition-system");
    umb_member *offsets = members_find(&umb->members, "actions/branches/string-mapping.bin");
    umb_member *actions = members_find(&umb->members, "actions/branches/values.bin");
    if (!umb->is_from_prism || json_integer_value(json_object_get(system, "#players")) != 0) {
        return REPEATS_SEPARATE;
    }
    if (!offsets || !actions || offsets->size < 16 || actions->size != umb->branches * 4) {
        return REPEATS_UNCLEAR;
    }
    member_take_number(offsets, 8);
    if (member_take_number(offsets, 8) > 0) {
        return REPEATS_SEPARATE;
    }
    for (uint64_t branch = 0; branch < umb->branches; branch++) {
        if (member_take_number(actions, 4) == 0) {
            return REPEATS_UNCLEAR;
        }
    }
    return REPEATS_AVERAGED;
}

static bool is_repeat(const branches_t *branches, uint32_t choice, uint32_t branch) {
    return branch > branches->first[choice] &&
           branches->successor[branch] == branches->successor[branch - 1];
}

static bool rewards_only_first_listings(const mssp_model *model, const uint32_t *values) {
    const branches_t *branches = &model->branches;
    bool on_first = false, on_later = false;
    for (uint32_t choice = 0; values && choice < model->choices; choice++) {
        for (uint32_t branch = branches->first[choice]; branch < branches->first[choice + 1];
             branch++) {
            on_first |= is_repeat(branches, choice, branch) && values[branch - 1];
            on_later |= is_repeat(branches, choice, branch) && values[branch];
        }
    }
    return on_first && !on_later;
}

mssp_status umb_spread_averages(const umb_file *umb, umb_repeats repeats, uint32_t reward,
                                mssp_error *err) {
    const mssp_model *model = umb->import->builder->model;
    const branches_t *branches = &model->branches;
    uint32_t *values = model->rewards.at[reward].branch;
    if (repeats == REPEATS_SEPARATE || !rewards_only_first_listings(model, values)) {
        return MSSP_OK;
    }
    if (repeats == REPEATS_UNCLEAR) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "a transition is listed several times with a reward on its first listing only, "
                    "which is its own or their average, depending on PRISM's engine. Export with "
                    "-mtbdd -exportmodel NAME.all instead");
    }
    for (uint32_t choice = 0; choice < model->choices; choice++) {
        for (uint32_t branch = branches->first[choice]; branch < branches->first[choice + 1];
             branch++) {
            values[branch] = values[branch - is_repeat(branches, choice, branch)];
        }
    }
    return import_warn_of_averages(umb->import, reward, err);
}
