#include "checker/process.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "support/error.h"

#ifdef __APPLE__ /* where a shared library cannot link to `environ` */
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#else
extern char **environ; /* NOLINT(readability-redundant-declaration): only glibc declares it */
#endif

enum { POLL_NANOSECONDS = 5000000, POLLS_BEFORE_KILL = 40 };

/* No handler runs on SIGKILL, but it closes the pipe that this script reads. Each line names the
 * process group now running, or is 0; $1 is the folder. */
static const char CLEANER[] = "PATH=/usr/bin:/bin:$PATH; group=0\n"
                              "while read -r line; do group=$line; done\n"
                              "[ \"$group\" = 0 ] || kill -s KILL -- \"-$group\"\n"
                              "rm -rf -- \"$1\"";

/* Gives 0 or an errno. A negative `input` means none. */
static int redirect(posix_spawn_file_actions_t *files, int input, const char *log) {
    bool failed =
        (input < 0 ? posix_spawn_file_actions_addopen(files, STDIN_FILENO, "/dev/null", O_RDONLY, 0)
                   : posix_spawn_file_actions_adddup2(files, input, STDIN_FILENO)) ||
        posix_spawn_file_actions_addopen(files, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                         0600) ||
        posix_spawn_file_actions_adddup2(files, STDOUT_FILENO, STDERR_FILENO);
    return failed ? ENOMEM : 0;
}

/* Gives 0 or an errno. */
static int spawn(const char *const *words, int input, const char *log, bool own_group,
                 pid_t *child) {
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    if (posix_spawn_file_actions_init(&files)) {
        return ENOMEM;
    }
    int failure = posix_spawnattr_init(&attributes);
    if (!failure) {
        posix_spawnattr_setflags(&attributes, own_group ? POSIX_SPAWN_SETPGROUP : 0);
        failure = redirect(&files, input, log);
        if (!failure) {
            failure =
                posix_spawnp(child, words[0], &files, &attributes, (char *const *)words, environ);
        }
        posix_spawnattr_destroy(&attributes);
    }
    posix_spawn_file_actions_destroy(&files);
    return failure;
}

static void kill_and_reap(pid_t leader) {
    kill(-leader, SIGKILL);
    while (waitpid(leader, NULL, 0) < 0 && errno == EINTR) {
    }
}

/* The work can go on without a cleaner. The reading end stays open here, or writing to a cleaner
 * that has died would raise SIGPIPE. */
static void start_cleaner(workspace *space) {
    const char *words[] = {"/bin/sh", "-c", CLEANER, "mssp-cleaner", space->folder, NULL};
    if (pipe(space->to_cleaner) != 0) {
        return;
    }
    fcntl(space->to_cleaner[0], F_SETFD, FD_CLOEXEC);
    fcntl(space->to_cleaner[1], F_SETFD, FD_CLOEXEC);
    if (spawn(words, space->to_cleaner[0], "/dev/null", true, &space->cleaner) != 0) {
        space->cleaner = 0;
        close(space->to_cleaner[0]);
        close(space->to_cleaner[1]);
    }
}

/* 0 stands for no group. */
static void tell_cleaner(const workspace *space, pid_t group) {
    if (space->cleaner > 0) {
        dprintf(space->to_cleaner[1], "%ld\n", (long)group);
    }
}

mssp_status workspace_open(workspace *space, mssp_stop_check should_stop, void *context,
                           mssp_error *err) {
    *space = (workspace){.should_stop = should_stop, .context = context};
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent == '/' ? parent : "/tmp";
    snprintf(space->folder, sizeof space->folder, "%s/mssp-XXXXXX", parent);
    if (!mkdtemp(space->folder)) {
        return FAIL(err, MSSP_ERR_IO, "cannot make a folder in %s: %s", parent, strerror(errno));
    }
    snprintf(space->log, PATH_MAX, "%s/log", space->folder);
    if (should_stop) {
        start_cleaner(space);
    }
    return MSSP_OK;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

void workspace_close(workspace *space) {
    nftw(space->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    if (space->cleaner > 0) {
        kill_and_reap(space->cleaner);
        close(space->to_cleaner[0]);
        close(space->to_cleaner[1]);
    }
}

static void pause_briefly(void) {
    nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
}

/* SIGTERM comes first, which a wrapper can pass on, as into a container. */
static void end_group(pid_t leader) {
    kill(-leader, SIGTERM);
    for (int polls = 0; polls < POLLS_BEFORE_KILL && waitpid(leader, NULL, WNOHANG) == 0; polls++) {
        pause_briefly();
    }
    kill_and_reap(leader);
}

/* Gives 0 or an errno, which is ECANCELED if the caller asked to stop. */
static int await(const workspace *space, pid_t child, int *status) {
    for (;;) {
        if (space->should_stop && space->should_stop(space->context)) {
            end_group(child);
            return ECANCELED;
        }
        pid_t ended = waitpid(child, status, space->should_stop ? WNOHANG : 0);
        if (ended == child) {
            return 0;
        }
        if (ended < 0 && errno != EINTR) {
            return errno;
        }
        pause_briefly();
    }
}

mssp_status process_run(const workspace *space, const char *const *words, process_end *out,
                        mssp_error *err) {
    pid_t child = 0;
    int status = 0, failure = spawn(words, -1, space->log, space->should_stop != NULL, &child);
    *out = PROCESS_NOT_FOUND;
    if (failure == ENOENT) {
        return MSSP_OK;
    }
    if (!failure) {
        tell_cleaner(space, child);
        failure = await(space, child, &status);
        tell_cleaner(space, 0);
    }
    if (failure == ECANCELED) {
        return FAIL(err, MSSP_ERR_IO, "interrupted while %s built the model", words[0]);
    }
    if (failure) {
        return FAIL(err, MSSP_ERR_IO, "cannot run %s: %s", words[0], strerror(failure));
    }
    *out = !WIFEXITED(status)         ? PROCESS_KILLED
           : WEXITSTATUS(status) == 0 ? PROCESS_SUCCEEDED
                                      : PROCESS_FAILED;
    return MSSP_OK;
}
