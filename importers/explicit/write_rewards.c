#include "explicit/write_rewards.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "model/family.h"
#include "model/written_rewards.h"
#include "support/error.h"

/* PRISM 4.7 refuses comments, so there are none where no name is needed. */
static void write_comments(output *file, const model_export *job, uint32_t reward,
                           const char *kind) {
    const char *name = job->names.rewards[reward];
    if (*name && !job->counts_steps) {
        output_text(file, "# Reward structure \"");
        output_text(file, name);
        output_text(file, "\"\n# ");
        output_text(file, kind);
        output_text(file, " rewards\n");
    }
}

static void write_state_rewards(output *file, const model_export *job, uint32_t reward) {
    uint32_t states = job->model->states, entries = 0;
    for (uint32_t state = 0; state < states; state++) {
        entries += export_has_state_reward(job, reward, state);
    }
    write_comments(file, job, reward, "State");
    export_field(file, states, ' ');
    export_field(file, entries, '\n');
    for (uint32_t state = 0; state < states; state++) {
        if (export_has_state_reward(job, reward, state)) {
            export_field(file, state, ' ');
            export_state_reward(job, file, reward, state);
            output_char(file, '\n');
        }
    }
}

/* Zeros are left out only for a whole choice, so each listing of a repeated successor has a line.
 */
static uint32_t entries_of(const mssp_model *model, const uint32_t *values, uint32_t choice) {
    const uint32_t *first = &model->branches.first[choice];
    for (uint32_t branch = first[0]; branch < first[1]; branch++) {
        if (values[branch] != 0) {
            return first[1] - first[0];
        }
    }
    return 0;
}

static void write_choice_rewards(output *file, const model_export *job, const uint32_t *values,
                                 uint32_t state, uint32_t choice) {
    const mssp_model *model = job->model;
    uint32_t index = model->first_choice[state] + choice, first = model->branches.first[index];
    for (uint32_t b = first, end = first + entries_of(model, values, index); b < end; b++) {
        export_field(file, state, ' ');
        if (!(job->flags & MSSP_WRITE_CHAIN)) {
            export_field(file, choice, ' ');
        }
        export_field(file, model->branches.successor[b], ' ');
        export_reward_value(job, file, values[b]);
        output_char(file, '\n');
    }
}

static void write_transition_rewards(output *file, const model_export *job, uint32_t reward) {
    const mssp_model *model = job->model;
    const uint32_t *values = model->rewards.at[reward].branch;
    uint32_t entries = 0;
    for (uint32_t choice = 0; choice < model->choices; choice++) {
        entries += entries_of(model, values, choice);
    }
    write_comments(file, job, reward, "Transition");
    export_field(file, model->states, ' ');
    if (!(job->flags & MSSP_WRITE_CHAIN)) {
        export_field(file, model->choices, ' ');
    }
    export_field(file, entries, '\n');
    for (uint32_t state = 0; state < model->states; state++) {
        for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
            write_choice_rewards(file, job, values, state, choice);
        }
    }
}

/* The stem is the first `length` bytes of the path. */
typedef struct {
    const char *path;
    int length;
} export_stem;

static void find_earlier(pool_t *owner, export_stem stem, name_table_t *found) {
    const char *slash = strrchr(stem.path, '/'), *name = slash ? slash + 1 : stem.path;
    int folder_length = (int)(name - stem.path);
    size_t name_length = (size_t)(stem.length - folder_length);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s.", folder_length, stem.path);
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder)) != NULL;) {
        if (strncmp(entry->d_name, name, name_length) == 0 &&
            family_is_reward_ending(stem.path, entry->d_name + name_length)) {
            snprintf(path, sizeof path, "%.*s%s", folder_length, stem.path, entry->d_name);
            names_add(owner, found, path, strlen(path));
        }
    }
    if (folder) {
        closedir(folder);
    }
}

/* Whether the stem is that of a .tra beside it, followed by a number. */
static bool extends_another_stem(export_stem stem) {
    char other[PATH_MAX], found[PATH_MAX];
    for (int end = stem.length - 1; end > 0 && isdigit((unsigned char)stem.path[end]); end--) {
        snprintf(other, sizeof other, "%.*s.tra", end, stem.path);
        if (family_find(other, ".tra", found)) {
            return true;
        }
    }
    return false;
}

/* A STEM.srew of no model, as when only the .tra of an export was removed. */
static bool is_leftover(export_stem stem, const name_table_t *earlier) {
    return names_count(earlier) == 1 && strcmp(names_at(earlier, 0) + stem.length, ".srew") == 0 &&
           !extends_another_stem(stem);
}

/* Such as the m2.srew of m.tra, when m2.tra is to be written for the first time. */
static mssp_status refuse_foreign(const model_export *job, export_stem stem,
                                  const name_table_t *earlier, mssp_error *err) {
    if (names_count(earlier) == 0 || access(stem.path, F_OK) == 0 ||
        (job->counts_steps && is_leftover(stem, earlier))) {
        return MSSP_OK;
    }
    return FAIL(err, MSSP_ERR_IO,
                "%s would be read as part of this model; remove it, or choose another name",
                names_at(earlier, 0));
}

static mssp_status write_file(model_export *job, export_stem stem, uint32_t reward,
                              bool of_transitions, reward_files *out, mssp_error *err) {
    char ending[32] = "", path[PATH_MAX];
    int digits = job->rewards > 1 ? snprintf(ending, sizeof ending, "%u", reward + 1) : 0;
    snprintf(ending + digits, sizeof ending - (size_t)digits, of_transitions ? ".trew" : ".srew");
    if (snprintf(path, sizeof path, "%.*s%s", stem.length, stem.path, ending) >= PATH_MAX) {
        return FAIL(err, MSSP_ERR_IO, "the path is too long: %s", stem.path);
    }
    if (!family_is_reward_ending(stem.path, ending)) {
        return FAIL(err, MSSP_ERR_IO,
                    "%s would be read as part of another .tra beside it; choose another name",
                    path);
    }
    if (!VECTOR_PUSH(&job->memory, out->files, NULL) ||
        names_add(&job->memory, &out->paths, path, strlen(path)) == NONE) {
        return FAIL_MEMORY(err);
    }
    output **file = &out->files.at[out->files.count - 1];
    TRY(output_open(path, file, err));
    (of_transitions ? write_transition_rewards : write_state_rewards)(*file, job, reward);
    return output_flush(*file, err);
}

mssp_status reward_files_write(model_export *job, const char *transitions_path, size_t length,
                               reward_files *out, mssp_error *err) {
    export_stem stem = {transitions_path, (int)length};
    find_earlier(&job->memory, stem, &out->earlier);
    TRY(job->memory.failed ? FAIL_MEMORY(err) : refuse_foreign(job, stem, &out->earlier, err));
    for (uint32_t reward = 0; reward < job->rewards; reward++) {
        TRY(write_file(job, stem, reward, false, out, err));
        if (!job->counts_steps && reward_has_transitions(job->model, reward)) {
            TRY(write_file(job, stem, reward, true, out, err));
        }
    }
    return MSSP_OK;
}

/* By identity, since the file system may ignore case. */
static bool was_written(const reward_files *written, const char *path) {
    struct stat one, other;
    for (uint32_t i = 0; i < names_count(&written->paths) && lstat(path, &one) == 0; i++) {
        if (lstat(names_at(&written->paths, i), &other) == 0 && one.st_dev == other.st_dev &&
            one.st_ino == other.st_ino) {
            return true;
        }
    }
    return false;
}

mssp_status reward_files_remove_stale(const reward_files *written, mssp_error *err) {
    for (uint32_t i = 0; i < names_count(&written->earlier); i++) {
        const char *path = names_at(&written->earlier, i);
        if (!was_written(written, path) && unlink(path) != 0 && errno != ENOENT) {
            return FAIL(err, MSSP_ERR_IO, "cannot remove %s, which is left from another model: %s",
                        path, strerror(errno));
        }
    }
    return MSSP_OK;
}
