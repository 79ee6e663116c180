/* The layers of a source. Each *_stack puts one on *top, which must be closed even if that fails.
 */
#ifndef MSSP_IO_LAYERS_H
#define MSSP_IO_LAYERS_H

#include "io/source.h"

mssp_status file_open(const char *path, source **out, mssp_error *err);
bool file_can_rewind(const source *layer);
mssp_status file_rewind(source *layer, mssp_error *err);

mssp_status gzip_stack(source **top, mssp_error *err);

typedef enum { PACKED_XZ, PACKED_BZIP2, PACKED_ZSTD } packing;
mssp_status unpacker_stack(source **top, packing kind, mssp_error *err);

/* The layer reads the archive's first file. Unless that makes it a bundle, a second is an error. */
mssp_status tar_stack(source **top, mssp_error *err);
/* The file being read, without a leading "./"; NULL after the last. */
const char *tar_member(const source *layer, uint64_t *size);
mssp_status tar_next(source *layer, mssp_error *err);

/* Converts from `encoding`, as iconv names it, to UTF-8. */
mssp_status unicode_stack(source **top, const char *encoding, mssp_error *err);

#endif
