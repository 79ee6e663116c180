/* Uses inflate rather than gzread, which passes over both a missing end and trailing junk. */
#include "io/layers.h"

#include "support/error.h"

#include <limits.h>
#include <stdlib.h>
#include <zlib.h>

enum { GZIP_WINDOW_BITS = MAX_WBITS + 16 }; /* zlib's way to ask for a gzip header */

typedef struct {
    source layer;
    z_stream stream;
    bool between_members; /* a file may hold several, and may end only after a whole one */
    char packed[1 << 16];
} gzip_source;

static mssp_status refill(gzip_source *gzip, mssp_error *err) {
    size_t got = 0;
    TRY(source_read(gzip->layer.beneath, gzip->packed, sizeof gzip->packed, &got, err));
    gzip->stream.next_in = (Bytef *)gzip->packed;
    gzip->stream.avail_in = (uInt)got;
    if (got == 0 && !gzip->between_members) {
        return FAIL(err, MSSP_ERR_INPUT, "the gzip data is truncated");
    }
    return MSSP_OK;
}

static mssp_status unpack(gzip_source *gzip, mssp_error *err) {
    if (gzip->between_members && *gzip->stream.next_in == 0) { /* archivers pad to a whole block */
        gzip->stream.next_in++;
        gzip->stream.avail_in--;
        return MSSP_OK;
    }
    int result = inflate(&gzip->stream, Z_NO_FLUSH);
    gzip->between_members = result == Z_STREAM_END;
    if (gzip->between_members) {
        result = inflateReset(&gzip->stream);
    }
    if (result == Z_MEM_ERROR) {
        return FAIL_MEMORY(err);
    }
    if (result != Z_OK) {
        return FAIL(err, MSSP_ERR_INPUT, "the gzip data is corrupt: %s",
                    gzip->stream.msg ? gzip->stream.msg : zError(result));
    }
    return MSSP_OK;
}

static mssp_status gzip_pull(source *self, char *bytes, size_t room, size_t *got, mssp_error *err) {
    gzip_source *gzip = (gzip_source *)self;
    uInt wanted = room < UINT_MAX ? (uInt)room : UINT_MAX;
    gzip->stream.next_out = (Bytef *)bytes;
    gzip->stream.avail_out = wanted;
    while (gzip->stream.avail_out == wanted) {
        if (gzip->stream.avail_in == 0) {
            TRY(refill(gzip, err));
        }
        if (gzip->stream.avail_in == 0) {
            break;
        }
        TRY(unpack(gzip, err));
    }
    *got = wanted - gzip->stream.avail_out;
    return MSSP_OK;
}

static void gzip_release(source *self) {
    inflateEnd(&((gzip_source *)self)->stream);
}

mssp_status gzip_stack(source **top, mssp_error *err) {
    gzip_source *gzip = calloc(1, sizeof *gzip);
    if (!gzip || inflateInit2(&gzip->stream, GZIP_WINDOW_BITS) != Z_OK) {
        free(gzip);
        return FAIL_MEMORY(err);
    }
    gzip->layer = (source){.pull = gzip_pull, .release = gzip_release, .beneath = *top};
    *top = &gzip->layer;
    return MSSP_OK;
}
