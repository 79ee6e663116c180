/* The bytes of a file, with the encodings that its content announces taken off.
 *
 * A source is a stack of layers, each of which reads from the one beneath: the file, then perhaps
 * its compression, a tar archive and an encoding of Unicode. Messages leave out the file's name,
 * which the caller puts in front. */
#ifndef MSSP_IO_SOURCE_H
#define MSSP_IO_SOURCE_H

#include <mssp/status.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SOURCE_LOOKAHEAD = 512 /* a tar header */ };

typedef struct source source;

/* A layer is one malloc'ed block that begins with this. */
struct source {
    mssp_status (*pull)(source *self, char *bytes, size_t room, size_t *got, mssp_error *err);
    void (*release)(source *self);
    source *beneath;
    char ahead[SOURCE_LOOKAHEAD]; /* pulled to recognise the content, and not yet read */
    size_t ahead_count;
    uint64_t pulled;
    bool failed;
    bool is_bundle; /* a UMB archive, to be read member by member with tar_next() */
};

/* The path "-" is standard input. */
mssp_status source_open(const char *path, source **out, mssp_error *err);
void source_close(source *input);

/* What messages call the file. */
const char *source_name(const char *path);

/* Reads up to `room` bytes; *got is 0 only at the end. */
mssp_status source_read(source *input, char *bytes, size_t room, size_t *got, mssp_error *err);

/* Whether source_rewind() can work: only the start of a pipe is remembered. */
bool source_can_rewind(const source *input);
/* Starts again. *input must be closed even after a failure. */
mssp_status source_rewind(source **input, mssp_error *err);

/* Reads the rest of a compressed source for the sake of its checksum. Damage usually shows as
 * nonsense first, so ask this before blaming the content. */
mssp_status source_verify(source *input, mssp_error *err);

#endif
