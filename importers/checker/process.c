#include "checker/process.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/error.h"

/* Gives 0 or an errno. */
static int spawn(const char *const *words, const char *log, pid_t *child) {
    posix_spawn_file_actions_t files;
    int failure = posix_spawn_file_actions_init(&files);
    if (failure) {
        return failure;
    }
    if (posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0) ||
        posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                         0600) ||
        posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO)) {
        failure = ENOMEM;
    } else {
        failure = posix_spawnp(child, words[0], &files, NULL, (char *const *)words, environ);
    }
    posix_spawn_file_actions_destroy(&files);
    return failure;
}

mssp_status process_run(const char *const *words, const char *log, process_end *out,
                        mssp_error *err) {
    pid_t child = 0;
    int status = 0, failure = spawn(words, log, &child);
    *out = PROCESS_NOT_FOUND;
    if (failure == ENOENT) {
        return MSSP_OK;
    }
    while (!failure && waitpid(child, &status, 0) < 0) {
        failure = errno == EINTR ? 0 : errno;
    }
    if (failure) {
        return FAIL(err, MSSP_ERR_IO, "cannot run %s: %s", words[0], strerror(failure));
    }
    *out = !WIFEXITED(status)         ? PROCESS_KILLED
           : WEXITSTATUS(status) == 0 ? PROCESS_SUCCEEDED
                                      : PROCESS_FAILED;
    return MSSP_OK;
}
