#include "checker/log.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/span.h"
#include "support/error.h"

static void take_line(checker_log *log, span line) {
    size_t used = log->has_error ? strlen(log->complaint) : 0;
    snprintf(log->complaint + used, sizeof log->complaint - used, "\n  %.*s",
             (int)span_length(line), line.at);
    log->has_error |= span_starts_with(line, "Error") || span_starts_with(line, "ERROR");
    log->is_out_of_memory |= strstr(log->complaint + used, "java.lang.OutOfMemoryError") != NULL;
    log->skips_exports |= span_starts_with(line, "Warning: Skipping exports");
    if (span_is(span_take_word(&line), "Type:") && !*log->type) {
        span type = span_take_word(&line);
        snprintf(log->type, sizeof log->type, "%.*s", (int)span_length(type), type.at);
    }
}

/* Reads plain bytes, so that no odd line can hide an error that follows it. */
mssp_status checker_log_read(const char *path, checker_log *out, mssp_error *err) {
    *out = (checker_log){0};
    FILE *file = fopen(path, "r");
    if (!file) {
        return FAIL(err, MSSP_ERR_IO, "cannot read the checker's output: %s", strerror(errno));
    }
    char *text = NULL;
    size_t capacity = 0;
    for (ssize_t length; (length = getline(&text, &capacity, file)) > 0;) {
        span line = {text, text + length};
        span_trim(&line);
        if (!span_is_empty(line)) {
            take_line(out, line);
        }
    }
    bool is_whole = feof(file);
    free(text);
    fclose(file);
    return is_whole ? MSSP_OK : FAIL(err, MSSP_ERR_IO, "cannot read the checker's output");
}

bool checker_log_blames(const checker_log *log, const char *words) {
    return log->has_error && strstr(log->complaint, words);
}

bool checker_log_place(const checker_log *log, size_t *line, size_t *column) {
    static const char LINE[] = "line ", COLUMN[] = ", column ";
    for (const char *at = log->complaint; (at = strstr(at, LINE)) != NULL; at++) {
        char *end = NULL;
        *line = strtoul(at + strlen(LINE), &end, 10);
        if (strncmp(end, COLUMN, strlen(COLUMN)) == 0) {
            *column = strtoul(end + strlen(COLUMN), NULL, 10);
            return *line > 0 && *column > 0;
        }
    }
    return false;
}

const char *checker_log_sentence(pool_t *owner, const checker_log *log) {
    const char *error = strstr(log->complaint, "Error: ");
    error = error ? error + strlen("Error: ") : "";
    char sentence[MSSP_MESSAGE_SIZE];
    snprintf(sentence, sizeof sentence, "prism says: %.*s", (int)strcspn(error, "\n"), error);
    return pool_copy(owner, sentence, strlen(sentence) + 1, 1);
}
