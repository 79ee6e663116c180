/* What a checker's output says about its run. */
#ifndef MSSP_CHECKER_LOG_H
#define MSSP_CHECKER_LOG_H

#include <mssp/status.h>
#include <stdbool.h>

#include "support/pool.h"

typedef struct {
    char complaint[MSSP_MESSAGE_SIZE]; /* from its first error on, or else its last line */
    char type[32];                     /* the model's, as PRISM names it, or "" */
    bool has_error;
    bool is_out_of_memory; /* Java's */
    bool skips_exports;    /* PRISM before 4.9 under -exact */
} checker_log;

mssp_status checker_log_read(const char *path, checker_log *out, mssp_error *err);

/* Whether the checker reported an error that contains `words`. */
bool checker_log_blames(const checker_log *log, const char *words);

/* The place in the source that PRISM's error names, if it names one. */
bool checker_log_place(const checker_log *log, size_t *line, size_t *column);

/* The first line of the error, for use within a sentence; NULL if memory ran out. */
const char *checker_log_sentence(pool_t *owner, const checker_log *log);

#endif
