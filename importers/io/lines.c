#include "io/lines.h"

#include "support/error.h"

#include <inttypes.h>
#include <stdlib.h>

enum { CHUNK = 64 << 10 }; /* small enough to stay in the cache */

/* A lone carriage return ends a line too. The last byte is left until its successor is known. */
static void convert_lone_returns(char *at, const char *end) {
    while ((at = memchr(at, '\r', (size_t)(end - at))) != NULL && at + 1 < end) {
        if (at[1] != '\n') {
            *at = '\n';
        }
        at++;
    }
}

static mssp_status refuse_long_line(mssp_error *err) {
    return FAIL(err, MSSP_ERR_INPUT, "the line is longer than the limit of %d MiB",
                LONGEST_LINE >> 20);
}

/* A carriage return at the end belongs to the line end, which does not count. */
static bool is_too_long(span line) {
    return span_length(line) > LONGEST_LINE &&
           span_length(line) - (line.end[-1] == '\r') > LONGEST_LINE;
}

static mssp_status refill(line_reader *lines, mssp_error *err) {
    size_t kept = span_length(lines->unread);
    if (is_too_long(lines->unread)) {
        lines->number++;
        return refuse_long_line(err);
    }
    memmove(lines->buffer, lines->unread.at, kept);

    if (kept + CHUNK > lines->room) {
        char *larger = realloc(lines->buffer, 2 * lines->room);
        if (!larger) {
            return FAIL_MEMORY(err);
        }
        lines->buffer = larger;
        lines->room *= 2;
    }
    char *fresh = lines->buffer + kept;
    size_t got = 0;
    TRY(source_read(lines->input, fresh, CHUNK, &got, err));
    if (memchr(fresh, '\0', got)) {
        lines->number = 0;
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected text, found a zero byte: the file is binary or corrupt");
    }
    convert_lone_returns(kept > 0 ? fresh - 1 : fresh, fresh + got);
    lines->unread = (span){lines->buffer, fresh + got};
    lines->exhausted = got == 0;
    return MSSP_OK;
}

mssp_status lines_next(line_reader *lines, span *line, mssp_error *err) {
    for (;;) {
        const char *newline = memchr(lines->unread.at, '\n', span_length(lines->unread));
        if (!newline && !lines->exhausted) {
            TRY(refill(lines, err));
            continue;
        }
        *line = (span){lines->unread.at, newline ? newline : lines->unread.end};
        if (span_is_empty(lines->unread)) {
            return MSSP_OK;
        }
        lines->unread.at = newline ? newline + 1 : lines->unread.end;
        lines->number++;
        if (is_too_long(*line)) {
            return refuse_long_line(err);
        }
        span_trim(line);
        if (!span_is_empty(*line)) {
            return MSSP_OK;
        }
    }
}

mssp_status lines_peek(line_reader *lines, span *line, mssp_error *err) {
    TRY(lines_next(lines, line, err));
    if (!span_is_empty(*line)) {
        lines->unread.at = line->at;
        lines->number--;
    }
    return MSSP_OK;
}

span lines_untrim(const line_reader *lines, span line) {
    while (line.at > lines->buffer && line.at[-1] == ' ') {
        line.at--;
    }
    while (line.end < lines->unread.end && *line.end == ' ') {
        line.end++;
    }
    return line;
}

mssp_status lines_rewind(line_reader *lines, mssp_error *err) {
    *lines = (line_reader){lines->input, lines->buffer, lines->room,
                           .unread = {lines->buffer, lines->buffer}};
    return source_rewind(&lines->input, err);
}

static mssp_status parse_source(line_reader *lines, line_parser *parse, void *context,
                                mssp_error *err) {
    lines->room = CHUNK + CHUNK / 8;
    lines->buffer = malloc(lines->room);
    if (!lines->buffer) {
        return FAIL_MEMORY(err);
    }
    lines->unread = (span){lines->buffer, lines->buffer};
    mssp_status status = parse(lines, context, err);
    if (status == MSSP_ERR_INPUT) {
        TRY(source_verify(lines->input, err));
    }
    return status;
}

mssp_status lines_parse_file(const char *path, line_parser *parse, void *context, mssp_error *err) {
    line_reader lines = {0};
    mssp_status status = source_open(path, &lines.input, err);
    if (status == MSSP_OK) {
        status = parse_source(&lines, parse, context, err);
    }
    if (status != MSSP_OK && lines.number > 0 && !lines.input->failed) {
        error_prefix(err, "%s:%" PRIu64 ": ", source_name(path), lines.number);
    } else if (status != MSSP_OK) {
        error_prefix(err, "%s: ", source_name(path));
    }
    free(lines.buffer);
    source_close(lines.input);
    return status;
}
