#include "model/family.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>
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

/* `ending` is what follows the stem in a file's name. PRISM numbers the files if the model has
 * several reward structures, but m2.srew belongs to m2.tra if there is one. */
static bool is_reward_ending(const char *transitions_path, const char *ending) {
    static const char *const extensions[] = {".srew", ".trew",      ".rews",     ".rewt",
                                             ".rew",  ".state.rew", ".trans.rew"};
    size_t digits = strspn(ending, "0123456789"), length = length_unpacked(ending);
    for (size_t i = 0; i < sizeof extensions / sizeof *extensions; i++) {
        if (length > digits && length_without_suffix(ending, length, extensions[i]) == digits) {
            char other[PATH_MAX], found[PATH_MAX];
            snprintf(other, sizeof other, "%.*s.tra", (int)digits, ending);
            return digits == 0 || !family_find(transitions_path, other, found);
        }
    }
    return false;
}

bool family_has_rewards(const char *transitions_path) {
    const char *slash = strrchr(transitions_path, '/'),
               *name = slash ? slash + 1 : transitions_path;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s.", (int)(name - transitions_path), transitions_path);
    DIR *folder = opendir(path);
    if (!folder) {
        return false;
    }
    size_t stem = length_of_stem(name);
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(folder)) != NULL;) {
        found = strncmp(entry->d_name, name, stem) == 0 &&
                is_reward_ending(transitions_path, entry->d_name + stem);
    }
    closedir(folder);
    return found;
}
