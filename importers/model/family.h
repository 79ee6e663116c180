/* The files of one explicit export, which share a stem and differ in their extensions. */
#ifndef MSSP_MODEL_FAMILY_H
#define MSSP_MODEL_FAMILY_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

/* The length of `path` without `suffix`, if it ends with that in either case. */
size_t length_without_suffix(const char *path, size_t length, const char *suffix);

/* Looks beside a .tra file for one with another extension, given in lower case with its dot. If it
 * is there both plain and compressed, the one that is named like the .tra wins. */
bool family_find(const char *transitions_path, const char *extension, char found[PATH_MAX]);

typedef struct {
    const char *text;
    enum { OF_STATES = 1, OF_TRANSITIONS = 2, OF_EITHER = 3 } holds;
} reward_extension;

enum { REWARD_EXTENSIONS = 9 };
extern const reward_extension reward_extensions[REWARD_EXTENSIONS];

/* PRISM numbers the reward files from 1 if the model has several structures. */
typedef struct {
    unsigned highest;
    bool has_zero, has_unnumbered;
} reward_numbers;

reward_numbers family_reward_numbers(const char *transitions_path);

/* Whether a file whose name is the stem followed by `ending` would hold rewards of this model. */
bool family_is_reward_ending(const char *transitions_path, const char *ending);

/* As family_find(), for a regular file with `number`, which may be "", before its extension. */
bool family_find_rewards(const char *transitions_path, const char *number, const char *extension,
                         char found[PATH_MAX]);

#endif
