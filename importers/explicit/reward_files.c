/* Gathers the reward files beside a .tra file into structures. */
#include <stdio.h>

#include "explicit/parts.h"
#include "model/family.h"
#include "model/rewards.h"

typedef struct {
    model_import *import;
    const char *path;
    part_kind kind; /* PART_NONE if only the content tells */
    uint32_t reward;
} reward_file;

static mssp_status parse_file(line_reader *lines, void *context, mssp_error *err) {
    const reward_file *file = context;
    part_reader part = {.lines = lines, .import = file->import, .path = file->path};
    return parse_rewards(&part, file->kind, file->reward, err);
}

static mssp_status read_structure(const char *path, const char *number, reward_file file,
                                  mssp_error *err) {
    static const part_kind kinds[] = {[OF_STATES] = PART_STATE_REWARDS,
                                      [OF_TRANSITIONS] = PART_TRANSITION_REWARDS,
                                      [OF_EITHER] = PART_NONE};
    char found[PATH_MAX];
    unsigned seen = 0;
    for (size_t i = 0; i < REWARD_EXTENSIONS; i++) {
        reward_extension extension = reward_extensions[i];
        if (!family_find_rewards(path, number, extension.text, found)) {
            continue;
        }
        if (seen & extension.holds) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "%s: a file with another extension holds the same rewards; remove one",
                        found);
        }
        seen |= extension.holds;
        file.path = found;
        file.kind = kinds[extension.holds];
        TRY(lines_parse_file(found, parse_file, &file, err));
    }
    return seen ? MSSP_OK
                : FAIL(err, MSSP_ERR_INPUT, "%s: no readable reward file beside it is %s%s", path,
                       *number ? "numbered " : "unnumbered", number);
}

static mssp_status add_structure(const char *path, const char *number, model_import *import,
                                 mssp_error *err) {
    reward_file file = {.import = import};
    TRY(import_add_reward(import, &file.reward, err));
    if (file.reward == NONE) {
        return MSSP_OK;
    }
    mssp_error why;
    mssp_status status = read_structure(path, number, file, &why);
    return import_settle_reward(import, file.reward, status, &why, err);
}

/* A file's number is its structure's, so the files without a number from 1 come last. */
mssp_status explicit_read_reward_files(const char *path, model_import *import, mssp_error *err) {
    reward_numbers numbers = family_reward_numbers(path);
    for (unsigned number = 1; number <= numbers.highest; number++) {
        char text[16];
        snprintf(text, sizeof text, "%u", number);
        TRY(add_structure(path, text, import, err));
    }
    TRY(numbers.has_zero ? add_structure(path, "0", import, err) : MSSP_OK);
    return numbers.has_unnumbered ? add_structure(path, "", import, err) : MSSP_OK;
}
