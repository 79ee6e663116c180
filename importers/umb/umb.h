/* UMB, format 1: a tar archive of index.json and arrays (github.com/pmc-tools/umb, spec.md). */
#ifndef MSSP_UMB_UMB_H
#define MSSP_UMB_UMB_H

#include <jansson.h>

#include "model/import.h"
#include "umb/members.h"

mssp_status umb_parse(source *archive, model_import *import, mssp_error *err);

enum { MOST_RATIONAL_BITS = 1 << 15, LONGEST_MEMBER_PATH = 4096 };

typedef struct {
    uint32_t state, position, branches;
} umb_choice;

typedef struct {
    model_import *import;
    umb_members members;
    json_t *index;
    bool is_from_prism;
    uint64_t choices, branches, actions, initial_states;
    size_t rational_bytes; /* of one probability; 0 for doubles */

    /* Rewards follow the file's order of choices and branches, which is kept if there are any. */
    json_t *rewards;
    VECTOR(umb_choice) listed_choices;
    VECTOR(uint32_t) successors; /* NONE where the probability is 0 */
} umb_file;

/* Reads index.json, and refuses other kinds of model. */
mssp_status umb_read_index(umb_file *umb, mssp_error *err);
mssp_status umb_read_transitions(umb_file *umb, mssp_error *err);
mssp_status umb_read_rewards(umb_file *umb, mssp_error *err);
mssp_status umb_read_labels(umb_file *umb, mssp_error *err);
mssp_status umb_read_variables(umb_file *umb, mssp_error *err);

/* How the file gives the rewards of a transition that it lists several times. */
typedef enum { REPEATS_SEPARATE, REPEATS_AVERAGED, REPEATS_UNCLEAR } umb_repeats;

/* It uses up members, so call it once. */
umb_repeats umb_judge_repeats(const umb_file *umb);
mssp_status umb_spread_averages(const umb_file *umb, umb_repeats repeats, uint32_t reward,
                                mssp_error *err);

/* Accepts doubles, for which *rational_bytes is 0, and rationals. `key` is for the message. */
mssp_status umb_read_number_type(const json_t *type, const char *key, size_t *rational_bytes,
                                 mssp_error *err);

#define FAIL_MISSING(err, name) FAIL(err, MSSP_ERR_INPUT, "the archive has no %s", name)

/* Whether an object of the index has this text under `key`. */
static inline bool umb_text_is(const json_t *object, const char *key, const char *text) {
    const char *found = json_string_value(json_object_get(object, key));
    return found && strcmp(found, text) == 0;
}

#endif
