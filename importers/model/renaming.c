#include "model/renaming.h"

#include <mssp/files.h>
#include <stdio.h>
#include <string.h>

#include "model/written_rewards.h"
#include "support/error.h"

enum { LONGEST_STEM = 200, NEW_NAME_SIZE = LONGEST_STEM + 32 };

typedef enum { ACTION, LABEL, VARIABLE, REWARD } name_kind;

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static bool fits_identifier(char byte) {
    return byte == '_' || is_digit(byte) || (byte >= 'a' && byte <= 'z') ||
           (byte >= 'A' && byte <= 'Z');
}

static bool is_prism_keyword(const char *name) {
    static const char *const keywords[] = {"A",
                                           "array",
                                           "bool",
                                           "C",
                                           "clock",
                                           "const",
                                           "ctmc",
                                           "double",
                                           "dtmc",
                                           "E",
                                           "endinit",
                                           "endinvariant",
                                           "endmodule",
                                           "endobservables",
                                           "endrewards",
                                           "endsystem",
                                           "F",
                                           "false",
                                           "filter",
                                           "formula",
                                           "func",
                                           "G",
                                           "global",
                                           "I",
                                           "init",
                                           "int",
                                           "invariant",
                                           "label",
                                           "max",
                                           "maxmax",
                                           "maxmin",
                                           "mdp",
                                           "min",
                                           "minmax",
                                           "minmin",
                                           "module",
                                           "nondeterministic",
                                           "observable",
                                           "observables",
                                           "of",
                                           "P",
                                           "Pmax",
                                           "Pmaxmax",
                                           "Pmaxmin",
                                           "Pmin",
                                           "Pminmax",
                                           "Pminmin",
                                           "pomdp",
                                           "popta",
                                           "prob",
                                           "probabilistic",
                                           "pta",
                                           "R",
                                           "rate",
                                           "rewards",
                                           "Rmax",
                                           "Rmaxmax",
                                           "Rmaxmin",
                                           "Rmin",
                                           "Rminmax",
                                           "Rminmin",
                                           "S",
                                           "stochastic",
                                           "system",
                                           "true",
                                           "U",
                                           "W",
                                           "X"};
    for (size_t i = 0; i < sizeof keywords / sizeof *keywords; i++) {
        if (strcmp(name, keywords[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* What a name may hold. */
typedef struct {
    export_format format;
    bool only_identifiers;
} name_rule;

static bool can_hold(name_rule rule, name_kind kind, const char *name) {
    static const char *const delimiters[][REWARD + 1] = {
        [EXPORT_PRISM] =
            {[ACTION] = "\t ", [LABEL] = "\t\"", [VARIABLE] = "\t ,", [REWARD] = "\t\""},
        [EXPORT_DRN] = {
            [ACTION] = "\t ", [LABEL] = "\t\"", [VARIABLE] = "\t &=!", [REWARD] = "\t \""}};
    if (!rule.only_identifiers) {
        /* In a DRN, the first reward's name begins a line. */
        bool is_other_line = rule.format == EXPORT_DRN && kind == REWARD &&
                             (*name == '@' || strncmp(name, "//", 2) == 0);
        return !is_other_line && !strpbrk(name, delimiters[rule.format][kind]);
    }
    for (const char *at = name; *at; at++) {
        if (!fits_identifier(*at)) {
            return false;
        }
    }
    bool may_be_keyword = kind == LABEL && strcmp(name, "init") == 0;
    return !is_digit(*name) && (may_be_keyword || !is_prism_keyword(name));
}

/* Puts "_" for each run of other characters, and returns the length. */
static size_t spell_identifier(const char *name, char out[NEW_NAME_SIZE]) {
    size_t length = 0;
    if (is_digit(*name) || is_prism_keyword(name)) {
        out[length++] = '_';
    }
    for (const char *at = name; *at && length < LONGEST_STEM; at++) {
        if (fits_identifier(*at)) {
            out[length++] = *at;
        } else if (at == name || fits_identifier(at[-1])) {
            out[length++] = '_';
        }
    }
    out[length] = '\0';
    return length;
}

/* Appends a number to `name` if `names` or `added` has it, and enters it into `added`. */
static const char *claim_name(pool_t *owner, char name[NEW_NAME_SIZE], const name_table_t *names,
                              name_table_t *added, uint32_t *suffix) {
    size_t stem = strlen(name), length = stem;
    while (names_find(names, name, length) != NONE || names_find(added, name, length) != NONE) {
        length = stem + (size_t)snprintf(name + stem, NEW_NAME_SIZE - stem, "_%u", ++*suffix);
    }
    names_add(owner, added, name, length);
    return pool_copy(owner, name, length + 1, 1);
}

/* The new names, or NULL if memory ran out. */
static const char **rename_all(pool_t *owner, const name_table_t *names, name_rule rule,
                               name_kind kind) {
    const char **chosen = POOL_NEW(owner, const char *, names_count(names));
    name_table_t added = {0};
    uint32_t suffix = 1; /* shared, so that many like names do not each count from the start */
    for (uint32_t i = 0; i < names_count(names) && chosen && !owner->failed; i++) {
        chosen[i] = names_at(names, i);
        if (can_hold(rule, kind, chosen[i])) {
            continue;
        }
        char name[NEW_NAME_SIZE];
        spell_identifier(chosen[i], name);
        chosen[i] = claim_name(owner, name, names, &added, &suffix);
    }
    return chosen;
}

/* A structure whose values the files will not hold must not pass under its own name. */
static const char *reward_ending(const mssp_model *model, uint32_t reward, bool is_drn) {
    if (model->rewards.at[reward].fault) {
        return "_unreadable";
    }
    return is_drn && reward_depends_on_outcome(model, reward) ? "_mean" : "";
}

/* Storm tells structures apart by name alone, so in DRN each needs its own. */
static const char **rename_rewards(pool_t *owner, const mssp_model *model, name_rule rule) {
    uint32_t count = mssp_model_rewards(model);
    const char **chosen = POOL_NEW(owner, const char *, count);
    name_table_t own = {0}, used = {0};
    uint32_t suffix = 1;
    for (size_t i = 0; i < model->rewards.count; i++) {
        names_add(owner, &own, model->rewards.at[i].name, strlen(model->rewards.at[i].name));
    }
    for (uint32_t i = 0; i < count && chosen && !owner->failed; i++) {
        bool is_drn = rule.format == EXPORT_DRN;
        const char *given = model->rewards.at[i].name;
        size_t length = strlen(given);
        const char *ending = reward_ending(model, i, is_drn);
        bool is_unique = length > 0 && names_find(&used, given, length) == NONE;
        if (!*ending && (is_unique || !is_drn) && length <= LONGEST_STEM &&
            can_hold(rule, REWARD, given)) {
            chosen[i] = given;
            names_add(owner, &used, given, length);
            continue;
        }
        char name[NEW_NAME_SIZE];
        length = length > 0 ? spell_identifier(given, name)
                            : (size_t)snprintf(name, sizeof name, "reward%u", i + 1);
        snprintf(name + length, sizeof name - length, "%s", ending);
        chosen[i] = claim_name(owner, name, &own, &used, &suffix);
    }
    return chosen;
}

mssp_status export_names_choose(pool_t *owner, const mssp_model *model, export_format format,
                                unsigned flags, export_names *out, mssp_error *err) {
    name_rule rule = {format, flags & MSSP_WRITE_IDENTIFIERS};
    out->actions = rename_all(owner, &model->action_names, rule, ACTION);
    out->labels = rename_all(owner, &model->label_names, rule, LABEL);
    out->variables = rename_all(owner, &model->variable_names, rule, VARIABLE);
    static const char *steps[] = {"steps"};
    out->rewards = flags & MSSP_WRITE_REWARDS ? steps : rename_rewards(owner, model, rule);
    return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}

const char *export_action(const export_names *names, const mssp_model *model, uint32_t state,
                          uint32_t choice) {
    uint32_t index = model->first_choice[state] + choice;
    uint32_t mark = index < model->action.count ? model->action.at[index] : 0;
    return mark ? names->actions[mark - 1] : "";
}

/* Lists a change if there is room, and returns whether it left one out. */
static bool list_change(const char *kind, const char *name, const char *chosen,
                        char note[MSSP_MESSAGE_SIZE]) {
    enum { ROOM = MSSP_MESSAGE_SIZE - 256 }; /* the rest is for the words around the list */
    size_t used = strlen(note);
    bool fits = used + strlen(name) + strlen(chosen) <= ROOM;
    if (chosen != name && fits) {
        snprintf(note + used, MSSP_MESSAGE_SIZE - used, "%s %s \"%s\" is %s",
                 used > 0 ? "," : "Some names do not fit this format, so the", kind, name, chosen);
    }
    return chosen != name && !fits;
}

/* Returns how many changes it left out. */
static uint32_t list_changes(const char *kind, const name_table_t *names, const char *const *chosen,
                             char note[MSSP_MESSAGE_SIZE]) {
    uint32_t left_out = 0;
    for (uint32_t i = 0; i < names_count(names); i++) {
        left_out += list_change(kind, names_at(names, i), chosen[i], note);
    }
    return left_out;
}

static void mention_means(const mssp_model *model, char note[MSSP_MESSAGE_SIZE]) {
    for (uint32_t i = 0; i < model->rewards.count; i++) {
        if (reward_depends_on_outcome(model, i)) {
            size_t used = strlen(note);
            snprintf(note + used, MSSP_MESSAGE_SIZE - used,
                     " DRN has one reward for each choice, so one named _mean holds averages, "
                     "which as durations are right only for the expected time of one agent.");
            return;
        }
    }
}

mssp_status mssp_model_describe_renaming(const mssp_model *model, bool is_drn, unsigned flags,
                                         char note[MSSP_MESSAGE_SIZE], mssp_error *err) {
    pool_t memory = {0};
    export_names names;
    *note = '\0';
    mssp_status status =
        export_names_choose(&memory, model, is_drn ? EXPORT_DRN : EXPORT_PRISM, flags, &names, err);
    if (status == MSSP_OK) {
        uint32_t others = list_changes("label", &model->label_names, names.labels, note);
        others += list_changes("variable", &model->variable_names, names.variables, note);
        others += list_changes("action", &model->action_names, names.actions, note);
        for (uint32_t i = 0; i < own_written_rewards(model, flags); i++) {
            others += list_change("reward", model->rewards.at[i].name, names.rewards[i], note);
        }
        size_t used = strlen(note);
        if (others > 0) {
            snprintf(note + used, MSSP_MESSAGE_SIZE - used, "%sNames changed but not listed: %u.",
                     used > 0 ? ". " : "", others);
        } else if (used > 0) {
            snprintf(note + used, MSSP_MESSAGE_SIZE - used, ".");
        }
        if (is_drn && !(flags & MSSP_WRITE_REWARDS)) {
            mention_means(model, note);
        }
    }
    pool_release(&memory);
    return status;
}
