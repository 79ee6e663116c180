/* The rewards of a transition that the .tra lists several times, and the .trew less often.
 *
 * In a chain, PRISM lists a transition once for each action. Its symbolic engines then give one
 * average reward. Its explicit engine sorts by successor and gives a reward for each listing, but
 * leaves out zeros. Which ones those are follows from the action's other transitions, since all
 * that leave a state under one action have the same reward. */
#include "explicit/parts.h"
#include "model/builder.h"
#include "model/rewards.h"

typedef struct {
    uint32_t choice, value; /* the choice is + 1 */
} action_reward;

typedef struct {
    const mssp_model *model;
    const uint32_t *listed;
    uint32_t *values;
    uint32_t *action_of;  /* for each branch, + 1; 0 if it was not kept */
    action_reward *known; /* by action + 1: the reward of a transition that is listed once */
    uint32_t choice;      /* + 1 */
    bool assigns;
    /* What the transitions showed. */
    bool has_several_entries, has_too_few, has_unmatched, proves_zeros, disproves_zeros;
} matcher;

static uint32_t known_reward(const matcher *match, uint32_t branch) {
    action_reward known = match->known[match->action_of[branch]];
    return match->action_of[branch] && known.choice == match->choice ? known.value : NONE;
}

/* The entries stand at the first branches. This checks, or moves them to, their own. */
static bool place_entries(const matcher *match, uint32_t first, uint32_t end,
                          bool unknown_are_zero) {
    uint32_t entry = first + match->listed[first];
    for (uint32_t branch = end; branch-- > first;) {
        uint32_t known = known_reward(match, branch);
        bool is_zero = known == 0 || (known == NONE && unknown_are_zero);
        uint32_t value = is_zero ? 0 : match->values[--entry];
        if (known != NONE && value != known) {
            return false;
        }
        if (match->assigns) {
            match->values[branch] = value;
        }
    }
    return true;
}

static void match_transition(matcher *match, uint32_t first, uint32_t end) {
    uint32_t listed = match->listed[first], unknown = 0, earning = 0;
    match->has_several_entries |= listed > 1;
    if (listed == 0 || listed == end - first) {
        return;
    }
    for (uint32_t branch = first; branch < end; branch++) {
        unknown += known_reward(match, branch) == NONE;
        earning += known_reward(match, branch) != NONE && known_reward(match, branch) != 0;
    }
    bool is_decided = listed == earning || listed == earning + unknown;
    bool fits = is_decided && place_entries(match, first, end, listed == earning);
    match->has_too_few = true;
    match->has_unmatched |= !fits;
    match->proves_zeros |= fits && unknown == 0;
    match->disproves_zeros |= (is_decided && !fits) || listed < earning ||
                              listed > earning + unknown ||
                              match->action_of[first] == match->action_of[first + 1];
}

static void match_transitions(matcher *match) {
    const branches_t *branches = &match->model->branches;
    for (uint32_t choice = 0; choice < match->model->choices; choice++) {
        uint32_t begin = branches->first[choice], last = branches->first[choice + 1];
        match->choice = choice + 1;
        for (uint32_t first = begin, end = 0; first < last; first = end) {
            end = branches_end_of_repeats(branches, first, last);
            if (end - first == 1) {
                match->known[match->action_of[first]] =
                    (action_reward){match->choice, match->values[first]};
            }
        }
        for (uint32_t first = begin, end = 0; first < last; first = end) {
            end = branches_end_of_repeats(branches, first, last);
            match_transition(match, first, end);
        }
    }
}

/* Repeats keep their order, so each takes the next free branch to its successor. */
static void find_actions(const matcher *match, const tra_layout *layout, uint32_t *taken) {
    for (size_t i = 0; i < layout->chain_actions.count; i++) {
        chain_action listing = layout->chain_actions.at[i];
        uint32_t first = 0;
        model_find_branches(match->model, (mssp_transition){listing.state, 0, listing.successor, 0},
                            &first);
        match->action_of[first + taken[first]++] = listing.action + 1;
    }
}

static mssp_status warn_of_averages(model_import *import, uint32_t reward, bool may_omit_zeros,
                                    mssp_error *err) {
    TRY(import_warn_of_averages(import, reward, err));
    return may_omit_zeros ? import_warn_of_reward(
                                import, reward,
                                "is misread if PRISM's explicit engine wrote it, which gives no "
                                "average but leaves out zeros. Export from that engine as UMB",
                                err)
                          : MSSP_OK;
}

static mssp_status decide(model_import *import, uint32_t reward, matcher *match, mssp_error *err) {
    tra_layout *layout = &import->layout;
    match_transitions(match);
    layout->has_separate_rewards |= match->has_several_entries;
    if (!match->has_too_few) {
        return MSSP_OK;
    }
    bool may_omit_zeros = !layout->has_unsorted_row && !match->disproves_zeros;
    if (!match->has_several_entries &&
        !(may_omit_zeros && (match->proves_zeros || layout->has_separate_rewards))) {
        return warn_of_averages(import, reward, may_omit_zeros, err);
    }
    if (match->has_unmatched) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the model lists some transitions several times, and the rewards are given for "
                    "only some of those listings. Give one for each, zeros too, or export as UMB");
    }
    match->assigns = true;
    match_transitions(match);
    return MSSP_OK;
}

mssp_status match_repeats(model_import *import, uint32_t reward, const uint32_t *listed,
                          mssp_error *err) {
    const mssp_model *model = import->builder->model;
    uint32_t branches = model->branches.first[model->choices];
    if (branches == model->edges || !model->rewards.at[reward].branch) {
        return MSSP_OK;
    }
    pool_t memory = {0};
    size_t actions = names_count(&import->layout.chain_action_names);
    matcher match = {.model = model,
                     .listed = listed,
                     .values = model->rewards.at[reward].branch,
                     .action_of = POOL_NEW(&memory, uint32_t, branches),
                     .known = POOL_NEW(&memory, action_reward, actions + 1)};
    uint32_t *taken = POOL_NEW(&memory, uint32_t, branches);
    if (!memory.failed) {
        find_actions(&match, &import->layout, taken);
    }
    mssp_status status = memory.failed ? FAIL_MEMORY(err) : decide(import, reward, &match, err);
    pool_release(&memory);
    return status;
}
