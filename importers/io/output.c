#include "io/output.h"

#include "support/error.h"
#include "support/number.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <mssp/files.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_NAME_ATTEMPTS = 10000 };
enum { IS_DATABASE = -1 }; /* a failure that has no errno */

struct output {
    int descriptor;           /* -1 once flushed */
    int failure;              /* the first errno */
    char path[PATH_MAX];      /* as the caller spelled it */
    char target[PATH_MAX];    /* with links followed */
    char temporary[PATH_MAX]; /* "" if there is no such file */
    size_t used;
    char buffer[1 << 16];
};

static mssp_status report(const char *path, int failure, mssp_error *err) {
    if (failure == IS_DATABASE) {
        return FAIL(err, MSSP_ERR_IO, "%s is a database, which is never replaced", path);
    }
    return failure ? FAIL(err, MSSP_ERR_IO, "%s: cannot write: %s", path, strerror(failure))
                   : MSSP_OK;
}

/* The helpers that return an int give 0 or an errno. */

/* Replaces the last part of `path` with `name`, or all of it if `name` is absolute. */
static int replace_name(char path[PATH_MAX], const char *name) {
    const char *slash = strrchr(path, '/');
    size_t kept = slash && *name != '/' ? (size_t)(slash - path) + 1 : 0;
    size_t size = strlen(name) + 1;
    if (kept + size > PATH_MAX) {
        return ENAMETOOLONG;
    }
    memcpy(path + kept, name, size);
    return 0;
}

/* The descriptor that `path` stands for, or -1. Following such a link would replace the file that
 * a shell has redirected into. */
static int named_descriptor(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) == 0) {
            char *end = NULL;
            long number = strtol(path + length, &end, 10);
            return end > path + length && !*end && number >= 0 && number <= INT_MAX ? (int)number
                                                                                    : -1;
        }
    }
    return -1;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static int follow_links(char path[PATH_MAX]) {
    for (int links = 0; links < MOST_LINKS; links++) {
        char link[PATH_MAX];
        ssize_t length = named_descriptor(path) < 0 ? readlink(path, link, sizeof link - 1) : -1;
        if (length < 0) {
            return 0;
        }
        link[length] = '\0';
        int failure = replace_name(path, link);
        if (failure) {
            return failure;
        }
    }
    return ELOOP;
}

/* Not mkstemp: its files ignore the umask, which cannot be read without changing it. */
static int create_temporary(output *file, mode_t mode) {
    int failure = EEXIST;
    for (int attempt = 0; attempt < MOST_NAME_ATTEMPTS && failure == EEXIST; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".mssp-%ld-%d.tmp", (long)getpid(), attempt);
        memcpy(file->temporary, file->target, PATH_MAX);
        failure = replace_name(file->temporary, name);
        if (!failure) {
            file->descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
            failure = file->descriptor < 0 ? errno : 0;
        }
    }
    if (failure) {
        file->temporary[0] = '\0';
    }
    return failure;
}

/* Any output can be made again, and a store of results cannot. */
static bool is_database(const char *path) {
    static const char magic[] = "SQLite format 3";
    char start[sizeof magic];
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    ssize_t count = read(descriptor, start, sizeof start);
    close(descriptor);
    return count == sizeof start && memcmp(start, magic, sizeof magic) == 0;
}

static int create_replacement(output *file, mode_t mode) {
    /* Renaming would succeed over a file that its owner has made read-only. */
    int failure = access(file->target, W_OK) == 0 ? create_temporary(file, mode) : errno;
    if (!failure) {
        /* Undoes the umask. Some file systems have no modes, which is no reason to fail. */
        (void)fchmod(file->descriptor, mode);
    }
    return failure;
}

static int open_target(output *file) {
    int named = named_descriptor(file->target);
    struct stat old;
    if (named >= 0) {
        file->descriptor = fcntl(named, F_DUPFD_CLOEXEC, 0);
    } else if (stat(file->target, &old) != 0) {
        return errno == ENOENT && *file->target ? create_temporary(file, 0666) : errno;
    } else if (S_ISREG(old.st_mode)) {
        return is_database(file->target) ? IS_DATABASE
                                         : create_replacement(file, old.st_mode & 0777);
    } else {
        file->descriptor = open(file->target, O_WRONLY | O_CLOEXEC);
    }
    return file->descriptor < 0 ? errno : 0;
}

mssp_status output_open(const char *path, output **out, mssp_error *err) {
    *out = NULL;
    output *file = calloc(1, sizeof *file);
    if (!file) {
        return FAIL_MEMORY(err);
    }
    file->descriptor = -1;
    int failure = replace_name(file->path, path);
    memcpy(file->target, file->path, PATH_MAX);
    failure = failure ? failure : follow_links(file->target);
    failure = failure ? failure : open_target(file);
    if (failure) {
        output_free(file);
    } else {
        *out = file;
    }
    return report(path, failure, err);
}

void output_free(output *file) {
    if (!file) {
        return;
    }
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
    if (*file->temporary) {
        unlink(file->temporary);
    }
    free(file);
}

static void drain(output *file) {
    size_t done = 0;
    while (done < file->used && !file->failure) {
        ssize_t count = write(file->descriptor, file->buffer + done, file->used - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (errno != EINTR) {
            file->failure = errno;
        }
    }
    file->used = 0;
}

void output_bytes(output *file, const void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        size_t room = sizeof file->buffer - file->used;
        size_t count = length - done < room ? length - done : room;
        memcpy(file->buffer + file->used, (const char *)bytes + done, count);
        file->used += count;
        done += count;
        if (count == room) {
            drain(file);
        }
    }
}

void output_text(output *file, const char *text) {
    output_bytes(file, text, strlen(text));
}

void output_char(output *file, char byte) {
    output_bytes(file, &byte, 1);
}

void output_integer(output *file, int64_t value) {
    char text[sizeof "-9223372036854775808"];
    size_t start = sizeof text;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do {
        text[--start] = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    if (value < 0) {
        text[--start] = '-';
    }
    output_bytes(file, text + start, sizeof text - start);
}

void output_real(output *file, double value) {
    char text[NUMBER_TEXT_SIZE];
    output_bytes(file, text, number_format(value, text));
}

mssp_status output_flush(output *file, mssp_error *err) {
    if (file->descriptor >= 0) {
        drain(file);
        if (!file->failure && *file->temporary && fsync(file->descriptor) != 0) {
            file->failure = errno;
        }
        if (close(file->descriptor) != 0 && !file->failure) {
            file->failure = errno;
        }
        file->descriptor = -1;
    }
    return report(file->path, file->failure, err);
}

mssp_status output_commit(output *file, mssp_error *err) {
    TRY(output_flush(file, err));
    if (*file->temporary && rename(file->temporary, file->target) != 0) {
        return report(file->path, errno, err);
    }
    file->temporary[0] = '\0';
    return MSSP_OK;
}

mssp_status mssp_file_write(const char *path, const void *bytes, size_t length, mssp_error *err) {
    output *file = NULL;
    TRY(output_open(path, &file, err));
    output_bytes(file, bytes, length);
    mssp_status status = output_commit(file, err);
    output_free(file);
    return status;
}
