/* Runs another program, without a shell. */
#ifndef MSSP_CHECKER_PROCESS_H
#define MSSP_CHECKER_PROCESS_H

#include <mssp/status.h>

typedef enum { PROCESS_SUCCEEDED, PROCESS_FAILED, PROCESS_KILLED, PROCESS_NOT_FOUND } process_end;

/* Looks for words[0] on the PATH and waits for it. It reads nothing, and what it prints goes to the
 * file `log`. */
mssp_status process_run(const char *const *words, const char *log, process_end *out,
                        mssp_error *err);

#endif
