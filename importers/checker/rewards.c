#include "checker/rewards.h"

#include <stdio.h>

#include "checker/commands.h"
#include "checker/jani_averages.h"
#include "checker/jani_rewards.h"
#include "checker/outcome.h"
#include "model/model.h"
#include "support/error.h"

/* The reader's remarks on rewards speak of the export's numbers and names, and of doubts that the
 * source settles. */
static void drop_reward_notes(mssp_model *model) {
    name_table_t all = model->notes;
    model->notes = (name_table_t){0};
    for (uint32_t i = 0; i < names_count(&all); i++) {
        const char *note = names_at(&all, i);
        if (!span_starts_with(span_of(note), "warning:") || !strstr(note, " reward")) {
            add_note(model, note);
        }
    }
}

static const char *copy_text(mssp_model *model, const char *text) {
    return pool_copy(&model->memory, text, strlen(text) + 1, 1);
}

static void note_faults(mssp_model *model) {
    for (uint32_t i = 0; i < model->rewards.count; i++) {
        if (model->rewards.at[i].fault) {
            char note[2 * MSSP_MESSAGE_SIZE];
            snprintf(note, sizeof note, "warning: reward %u cannot be used: %s", i + 1,
                     model->rewards.at[i].fault);
            add_note(model, note);
        }
    }
}

/* PRISM numbers its files, and before 4.8 puts no name in them. Storm's order is arbitrary. */
static uint32_t find_exported(const job *run, const mssp_model *model, uint32_t declared,
                              uint32_t from) {
    char buffer[STAND_IN_NAME_SIZE];
    const char *name = declarations_variant_name(&run->declared, declared, buffer);
    for (uint32_t i = from; i < model->rewards.count; i++) {
        if (run->by_prism || strcmp(model->rewards.at[i].name, name) == 0) {
            return i;
        }
    }
    return NONE;
}

/* The reader's reason begins with the export's path, which is gone when the user reads it. */
static const char *explain_fault(const job *run, mssp_model *model, uint32_t declared,
                                 const char *fault) {
    if (run->declared.rewards.at[declared].fault) {
        return copy_text(model, run->declared.rewards.at[declared].fault);
    }
    size_t length = strlen(run->space.folder);
    return fault && strncmp(fault, run->space.folder, length) == 0 ? fault + length + 1 : fault;
}

/* False if memory ran out. */
static bool arrange(const job *run, mssp_model *model) {
    for (uint32_t i = 0; i < run->declared.rewards.count && i < MSSP_MAX_REWARDS; i++) {
        uint32_t found = find_exported(run, model, i, i);
        if (found == NONE) {
            model_reward_t missing = {
                .fault = copy_text(model, run->reward_failure ? run->reward_failure
                                                              : "the checker did not export it")};
            found = (uint32_t)model->rewards.count;
            if (!VECTOR_PUSH(&model->memory, model->rewards, missing)) {
                return false;
            }
        }
        model_reward_t reward = model->rewards.at[found];
        reward.fault = explain_fault(run, model, i, reward.fault);
        reward.name = copy_text(model, run->declared.rewards.at[i].name);
        model->rewards.at[found] = model->rewards.at[i];
        model->rewards.at[i] = reward;
    }
    return !model->memory.failed;
}

static bool may_have_transition_rewards(const mssp_model *model) {
    for (size_t i = 0; i < model->rewards.count; i++) {
        if (model->rewards.at[i].branch || model->rewards.at[i].fault) {
            return true;
        }
    }
    return false;
}

/* PRISM's explicit engines leave zeros out of a repeated pair, so not even the mean is known. */
static void give_up_transition_rewards(mssp_model *chain) {
    for (size_t i = 0; i < chain->rewards.count; i++) {
        model_reward_t *reward = &chain->rewards.at[i];
        if (reward->branch) {
            *reward =
                (model_reward_t){.name = reward->name,
                                 .fault = "this engine of prism does not tell which command of the "
                                          "DTMC earns what. Have storm build the model"};
        }
    }
}

static mssp_status separate_commands(const job *run, mssp_model *chain, mssp_error *err) {
    job again = *run;
    job_name_files(&again, "mdp");
    TRY(job_build_variant(&again, true, err));
    if (again.end == PROCESS_KILLED) { /* which says nothing of the model, so nothing is kept */
        return FAIL(err, MSSP_ERR_INPUT, "%s was stopped by a signal", checker_name(run));
    }
    mssp_model *mdp = NULL;
    bool differ = false;
    bool is_done = outcome_read(&again, NULL, &mdp, NULL) == MSSP_OK && arrange(run, mdp) &&
                   commands_give_rewards(mdp, chain, &differ);
    mssp_model_free(mdp);
    if (differ) {
        add_note(chain,
                 "Where several commands of this DTMC are enabled, each takes its own reward "
                 "as its duration. Storm and PRISM give all of them the average, so Storm "
                 "can find another chance under a reward bound");
    } else if (!is_done && job_ignores_ranges(run)) {
        give_up_transition_rewards(chain);
    } else if (!is_done) {
        add_note(chain, "warning: where several commands of the DTMC are enabled, the checker "
                        "averaged their rewards. As durations they are right only for one agent's "
                        "expected time");
    }
    return MSSP_OK;
}

mssp_status rewards_complete(const job *run, mssp_model *model, mssp_error *err) {
    if (run->declared.rewards.count > 0) {
        drop_reward_notes(model);
    }
    if (!arrange(run, model)) {
        return FAIL_MEMORY(err);
    }
    bool may_be_averaged = run->exports_rewards && !span_is_empty(run->declared.chain_keyword) &&
                           may_have_transition_rewards(model);
    TRY(may_be_averaged ? separate_commands(run, model, err) : MSSP_OK);
    if (run->is_jani) {
        TRY(jani_mark_averages(run, model, err));
        TRY(jani_derive_rewards(run, model, err));
    }
    note_faults(model);
    return MSSP_OK;
}
