/* A library to preload. It counts a process's calls that change files. At call $KILL_AT it kills
 * the command, workers and all, after half of a write; from call $FULL_AT on, the disk is full.
 * With $KILL_AT_SYNC, the first wait for the disk kills it. */
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

/* A replacement names its parameters as the C library does. */
#define REPLACEMENT __attribute__((visibility("default")))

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

REPLACEMENT ssize_t write(int fd, const void *buf, size_t n) {
    return put(SYS_write, fd, buf, n, 0);
}

REPLACEMENT ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset) {
    return put(SYS_pwrite64, fd, buf, n, offset);
}

static void pass_point(void) {
    if (is_fatal()) {
        die();
    }
}

/* A killed process loses nothing that it has written, so there is no need to wait for the disk. */
REPLACEMENT int fsync(int fd) {
    (void)fd;
    if (setting("KILL_AT_SYNC")) {
        die();
    }
    pass_point();
    return 0;
}

REPLACEMENT int fdatasync(int fildes) {
    return fsync(fildes);
}

REPLACEMENT int unlink(const char *name) {
    pass_point();
    return (int)syscall(SYS_unlinkat, CURRENT_FOLDER, name, 0);
}

REPLACEMENT int rename(const char *old, const char *new) {
    pass_point();
    return (int)syscall(SYS_renameat2, CURRENT_FOLDER, old, CURRENT_FOLDER, new, 0);
}
