#include "checker/identity.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

static bool is_regular(const char *path) {
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode);
}

/* Searches as posix_spawnp() does, and follows links. */
static bool find_program(const char *name, char found[PATH_MAX]) {
    const char *folder = getenv("PATH");
    for (const char *end = NULL; folder; folder = *end ? end + 1 : NULL) {
        end = folder + strcspn(folder, ":");
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%.*s%s%s", (int)(end - folder), folder,
                 end > folder ? "/" : "", name);
        if (access(path, X_OK) == 0 && is_regular(path)) {
            return realpath(path, found) != NULL;
        }
    }
    return false;
}

static void add_size_and_time(const char *path, digest_t *sum) {
    struct stat file;
    bool exists = stat(path, &file) == 0;
    digest_number(sum, exists ? (uint64_t)file.st_size : 0);
    digest_number(sum, exists ? (uint64_t)file.st_mtim.tv_sec : 0);
    digest_number(sum, exists ? (uint64_t)file.st_mtim.tv_nsec : 0);
}

/* `prism` is only a script, and `storm` leaves the work to a library. Both stand beside `bin`. */
static void add_libraries(const char *program, digest_t *sum) {
    static const char *const LIBRARIES[] = {"lib/prism.jar", "classes/prism/Prism.class",
                                            "lib/libstorm.so", "lib/libstorm.dylib"};
    int folder_length = (int)(strrchr(program, '/') - program);
    for (size_t i = 0; i < sizeof LIBRARIES / sizeof *LIBRARIES; i++) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%.*s/../%s", folder_length, program, LIBRARIES[i]);
        add_size_and_time(path, sum);
    }
}

bool identity_add_checker(const job *run, digest_t *sum) {
    char program[PATH_MAX];
    bool by_prism = job_may_use_prism(run) && find_program("prism", program);
    if (!by_prism && (!job_may_use_storm(run) || !find_program("storm", program))) {
        return false;
    }
    digest_text(sum, by_prism ? "prism" : "storm");
    digest_text(sum, program);
    add_size_and_time(program, sum);
    add_libraries(program, sum);
    return true;
}

bool identity_add_file(const char *path, digest_t *sum) {
    FILE *file = strcmp(path, "-") != 0 && is_regular(path) ? fopen(path, "rb") : NULL;
    if (!file) {
        return false;
    }
    for (int byte; (byte = getc(file)) != EOF;) {
        digest_number(sum, (uint64_t)byte + 1);
    }
    digest_number(sum, 0);
    bool is_whole = !ferror(file);
    fclose(file);
    return is_whole;
}
