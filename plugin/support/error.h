/* Raising and passing on failures. */
#ifndef MSSP_SUPPORT_ERROR_H
#define MSSP_SUPPORT_ERROR_H

#include <mssp/status.h>

/* Returns from the calling function if `call` fails. Use it where a pool owns the memory. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        mssp_status tried = (call);                                                                \
        if (tried != MSSP_OK) {                                                                    \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

/* Writes the message and yields `status`. A macro, so that static analysis sees the status. */
#define FAIL(err, status, ...) (error_write(err, __VA_ARGS__), (status))
#define FAIL_MEMORY(err) FAIL(err, MSSP_ERR_MEMORY, "out of memory")

void error_write(mssp_error *err, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts text in front of the message, such as the file and line that it is about. */
void error_prefix(mssp_error *err, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
