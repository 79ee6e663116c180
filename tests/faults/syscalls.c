/* A library to preload. It counts a process's calls that change files. At call $KILL_AT it kills
 * the command, workers and all, after half of a write; from call $FULL_AT on, the disk is full. */
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/types.h>

#define REPLACEMENT __attribute__((visibility("default")))

/* Declared here, because the system's headers may rename these functions. */
long syscall(long number, ...);
REPLACEMENT ssize_t write(int file, const void *bytes, size_t count);
REPLACEMENT ssize_t pwrite64(int file, const void *bytes, size_t count, off_t offset);
REPLACEMENT int fsync(int file);
REPLACEMENT int fdatasync(int file);
REPLACEMENT int unlink(const char *path);
REPLACEMENT int rename(const char *from, const char *to);

enum { CURRENT_FOLDER = -100, LAST_STANDARD_STREAM = 2 };

static long calls, kill_at, full_at, command;

static long setting(const char *name) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

__attribute__((constructor)) static void read_settings(void) {
    kill_at = setting("KILL_AT");
    full_at = setting("FULL_AT");
    command = syscall(SYS_getpid);
}

static bool is_fatal(void) {
    return ++calls == kill_at;
}

static void die(void) {
    kill((pid_t)command, SIGKILL);
    raise(SIGKILL);
}

static long put(long call, int file, const void *bytes, size_t count, off_t offset) {
    if (file > LAST_STANDARD_STREAM && is_fatal()) {
        syscall(call, file, bytes, count / 2, offset);
        die();
    }
    if (file > LAST_STANDARD_STREAM && full_at > 0 && calls >= full_at) {
        errno = ENOSPC;
        return -1;
    }
    return syscall(call, file, bytes, count, offset);
}

ssize_t write(int file, const void *bytes, size_t count) {
    return put(SYS_write, file, bytes, count, 0);
}

ssize_t pwrite64(int file, const void *bytes, size_t count, off_t offset) {
    return put(SYS_pwrite64, file, bytes, count, offset);
}

static void pass_point(void) {
    if (is_fatal()) {
        die();
    }
}

/* A killed process loses nothing that it has written, so there is no need to wait for the disk. */
int fsync(int file) {
    (void)file;
    pass_point();
    return 0;
}

int fdatasync(int file) {
    return fsync(file);
}

int unlink(const char *path) {
    pass_point();
    return (int)syscall(SYS_unlinkat, CURRENT_FOLDER, path, 0);
}

int rename(const char *from, const char *to) {
    pass_point();
    return (int)syscall(SYS_renameat2, CURRENT_FOLDER, from, CURRENT_FOLDER, to, 0);
}
