#include "prism/family.h"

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
    size_t length = strlen(transitions_path);
    size_t unpacked = length_without_suffix(transitions_path, length, ".gz");
    size_t stem = length_without_suffix(transitions_path, unpacked, ".tra");
    const char *packings[] = {unpacked < length ? ".gz" : "", unpacked < length ? "" : ".gz"};
    for (size_t i = 0; i < 2 && stem < PATH_MAX; i++) {
        int written = snprintf(found, PATH_MAX, "%.*s%s%s", (int)stem, transitions_path, extension,
                               packings[i]);
        if (written < PATH_MAX && exists_in_either_case(found, stem)) {
            return true;
        }
    }
    return false;
}
