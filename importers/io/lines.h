/* A text file as a stream of lines, which are handed out without being copied. */
#ifndef MSSP_IO_LINES_H
#define MSSP_IO_LINES_H

#include "io/source.h"
#include "io/span.h"

enum { LONGEST_LINE = 16 << 20 };

typedef struct {
    source *input;
    char *buffer;
    size_t room;
    span unread;
    bool exhausted;
    /* The line that a failure is blamed on: the last one read, unless the parser changes it. With
     * 0, the whole file is. */
    uint64_t number;
} line_reader;

typedef mssp_status line_parser(line_reader *lines, void *context, mssp_error *err);

/* Runs `parse` on the file, and puts "PATH:LINE: " in front of the message if it fails. */
mssp_status lines_parse_file(const char *path, line_parser *parse, void *context, mssp_error *err);

/* The next line that is not blank, trimmed, and valid until the next call; empty at the end. */
mssp_status lines_next(line_reader *lines, span *line, mssp_error *err);

/* The same, but the line is left to be read again. */
mssp_status lines_peek(line_reader *lines, span *line, mssp_error *err);

/* The line that was just read, with the spaces around it. */
span lines_untrim(const line_reader *lines, span line);

/* Goes back to the first line, if source_can_rewind(). */
mssp_status lines_rewind(line_reader *lines, mssp_error *err);

#endif
