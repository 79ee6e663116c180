#include "model/family.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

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

bool family_find(const char *transitions_path, const char *extension, char found[PATH_MAX]) {
    static const char *const packings[] = {"", ".gz", ".xz", ".bz2", ".zst"};
    enum { PACKINGS = sizeof packings / sizeof *packings };
    size_t length = strlen(transitions_path), own = PACKINGS - 1;
    while (own > 0 && length_without_suffix(transitions_path, length, packings[own]) == length) {
        own--;
    }
    size_t stem = length_without_suffix(transitions_path, length - strlen(packings[own]), ".tra");
    for (size_t i = 0; i < PACKINGS && stem < PATH_MAX; i++) {
        int written = snprintf(found, PATH_MAX, "%.*s%s%s", (int)stem, transitions_path, extension,
                               packings[(own + i) % PACKINGS]);
        if (written < PATH_MAX && exists_in_either_case(found, stem)) {
            return true;
        }
    }
    return false;
}
