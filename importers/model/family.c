#include "model/family.h"

#include <dirent.h>
#include <mssp/model.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const packings[] = {"", ".gz", ".xz", ".bz2", ".zst"};
enum { PACKINGS = sizeof packings / sizeof *packings };

/* Not toupper, which depends on the locale. */
static char ascii_upper(char letter) {
    return (char)(letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter);
}

size_t length_without_suffix(const char *path, size_t length, const char *suffix) {
    size_t count = strlen(suffix);
    if (length < count) {
        return length;
    }
    for (size_t i = 0; i < count; i++) {
        if (ascii_upper(path[length - count + i]) != ascii_upper(suffix[i])) {
            return length;
        }
    }
    return length - count;
}

static bool exists_in_either_case(char path[PATH_MAX], size_t stem) {
    if (access(path, F_OK) == 0) {
        return true;
    }
    for (char *letter = path + stem; *letter; letter++) {
        *letter = ascii_upper(*letter);
    }
    return access(path, F_OK) == 0;
}

static size_t packing_of(const char *path) {
    size_t length = strlen(path), own = PACKINGS - 1;
    while (own > 0 && length_without_suffix(path, length, packings[own]) == length) {
        own--;
    }
    return own;
}

static size_t length_unpacked(const char *path) {
    return strlen(path) - strlen(packings[packing_of(path)]);
}

static size_t length_of_stem(const char *transitions_path) {
    return length_without_suffix(transitions_path, length_unpacked(transitions_path), ".tra");
}

bool family_find(const char *transitions_path, const char *extension, char found[PATH_MAX]) {
    size_t own = packing_of(transitions_path), stem = length_of_stem(transitions_path);
    for (size_t i = 0; i < PACKINGS && stem < PATH_MAX; i++) {
        int written = snprintf(found, PATH_MAX, "%.*s%s%s", (int)stem, transitions_path, extension,
                               packings[(own + i) % PACKINGS]);
        if (written < PATH_MAX && exists_in_either_case(found, stem)) {
            return true;
        }
    }
    return false;
}

const reward_extension reward_extensions[REWARD_EXTENSIONS] = {
    {".srew", OF_STATES},           {".rews", OF_STATES},         {".state.rew", OF_STATES},
    {".sta.rew", OF_STATES},        {".trew", OF_TRANSITIONS},    {".rewt", OF_TRANSITIONS},
    {".trans.rew", OF_TRANSITIONS}, {".tra.rew", OF_TRANSITIONS}, {".rew", OF_EITHER}};

/* m12.srew belongs to m12.tra or m1.tra, if there is one, rather than to m.tra. */
static bool is_of_another_model(const char *transitions_path, const char *number, size_t digits) {
    for (size_t length = 1; length <= digits; length++) {
        char other[PATH_MAX], found[PATH_MAX];
        snprintf(other, sizeof other, "%.*s.tra", (int)length, number);
        if (family_find(transitions_path, other, found)) {
            return true;
        }
    }
    return false;
}

bool family_find_rewards(const char *transitions_path, const char *number, const char *extension,
                         char found[PATH_MAX]) {
    char ending[32];
    struct stat file;
    snprintf(ending, sizeof ending, "%s%s", number, extension);
    return family_find(transitions_path, ending, found) && stat(found, &file) == 0 &&
           S_ISREG(file.st_mode) && !is_of_another_model(transitions_path, number, strlen(number));
}

bool family_is_reward_ending(const char *transitions_path, const char *ending) {
    size_t digits = strspn(ending, "0123456789"), length = length_unpacked(ending);
    bool is_reward = false;
    for (size_t i = 0; i < REWARD_EXTENSIONS && length > digits; i++) {
        is_reward |= length_without_suffix(ending, length, reward_extensions[i].text) == digits;
    }
    unsigned long number = digits > 0 ? strtoul(ending, NULL, 10) : 0;
    return is_reward && number <= MSSP_MAX_REWARDS && (digits < 2 || *ending != '0') &&
           !is_of_another_model(transitions_path, ending, digits);
}

static void count_reward_file(const char *transitions_path, const char *ending,
                              reward_numbers *numbers) {
    if (family_is_reward_ending(transitions_path, ending)) {
        size_t digits = strspn(ending, "0123456789");
        unsigned long number = digits > 0 ? strtoul(ending, NULL, 10) : 0;
        numbers->highest = number > numbers->highest ? (unsigned)number : numbers->highest;
        numbers->has_zero |= digits > 0 && number == 0;
        numbers->has_unnumbered |= digits == 0;
    }
}

reward_numbers family_reward_numbers(const char *transitions_path) {
    const char *slash = strrchr(transitions_path, '/'),
               *name = slash ? slash + 1 : transitions_path;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s.", (int)(name - transitions_path), transitions_path);
    reward_numbers numbers = {0};
    DIR *folder = opendir(path);
    if (!folder) {
        return numbers;
    }
    size_t stem = length_of_stem(name);
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        if (strncmp(entry->d_name, name, stem) == 0) {
            count_reward_file(transitions_path, entry->d_name + stem, &numbers);
        }
    }
    closedir(folder);
    return numbers;
}
