/* Writes a file as a stream, and replaces the old one only once the new one is safely on disk.
 *
 * Symbolic links are followed. Devices, pipes and open descriptors such as /dev/stdout are written
 * directly. A failed write is remembered and reported by output_flush, so writers need no checks.
 */
#ifndef MSSP_IO_OUTPUT_H
#define MSSP_IO_OUTPUT_H

#include <mssp/status.h>
#include <stddef.h>
#include <stdint.h>

typedef struct output output;

mssp_status output_open(const char *path, output **out, mssp_error *err);
/* Unless the output was committed, the old file stays. Accepts NULL. */
void output_free(output *file);

void output_bytes(output *file, const void *bytes, size_t length);
void output_text(output *file, const char *text);
void output_char(output *file, char byte);
void output_integer(output *file, int64_t value);
/* The shortest decimal that reads back as `value`, in any locale. */
void output_real(output *file, double value);

/* Ends the writing. Files that belong together are all flushed before any is committed. */
mssp_status output_flush(output *file, mssp_error *err);
/* Flushes if need be, and puts the new file in place. */
mssp_status output_commit(output *file, mssp_error *err);

#endif
