/* Runs another program, without a shell, and sees to it that nothing of it stays behind. */
#ifndef MSSP_CHECKER_PROCESS_H
#define MSSP_CHECKER_PROCESS_H

#include <limits.h>
#include <mssp/checker.h>
#include <sys/types.h>

typedef enum { PROCESS_SUCCEEDED, PROCESS_FAILED, PROCESS_KILLED, PROCESS_NOT_FOUND } process_end;

enum { LONGEST_FILE_NAME = 16 };

/* A temporary folder, and the programs that write into it, one at a time. */
typedef struct {
    char folder[PATH_MAX - LONGEST_FILE_NAME];
    char log[PATH_MAX];          /* what the last program printed */
    mssp_stop_check should_stop; /* or NULL */
    void *context;
    pid_t cleaner; /* the process that cleans up if this one is killed, or 0 */
    int to_cleaner[2];
} workspace;

/* With `should_stop`, programs get a process group of their own, so that they can be ended together
 * with their children. Without it they share the caller's, and get the terminal's signals. */
mssp_status workspace_open(workspace *space, mssp_stop_check should_stop, void *context,
                           mssp_error *err);
void workspace_close(workspace *space);

/* Looks for words[0] on the PATH and waits for it. It reads nothing. */
mssp_status process_run(const workspace *space, const char *const *words, process_end *out,
                        mssp_error *err);

#endif
