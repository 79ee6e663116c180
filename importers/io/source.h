/* The bytes of a file, with the encodings that its content announces taken off.
 *
 * A source is a stack of layers, each of which reads from the one beneath. Messages leave out the
 * file's name, which the caller puts in front. */
#ifndef MSSP_IO_SOURCE_H
#define MSSP_IO_SOURCE_H

#include <mssp/status.h>
#include <stdbool.h>
#include <stddef.h>

enum { SOURCE_LOOKAHEAD = 8 };

typedef struct source source;

/* A layer is one malloc'ed block that begins with this. */
struct source {
    mssp_status (*pull)(source *self, char *bytes, size_t room, size_t *got, mssp_error *err);
    void (*release)(source *self);
    source *beneath;
    char ahead[SOURCE_LOOKAHEAD]; /* pulled to recognise the content, and not yet read */
    size_t ahead_count;
    bool failed;
};

mssp_status source_open(const char *path, source **out, mssp_error *err);
void source_close(source *input);

/* Reads up to `room` bytes; *got is 0 only at the end. */
mssp_status source_read(source *input, char *bytes, size_t room, size_t *got, mssp_error *err);

/* Reads the rest of a compressed source for the sake of its checksum. Damage usually shows as
 * nonsense first, so ask this before blaming the content. */
mssp_status source_verify(source *input, mssp_error *err);

#endif
