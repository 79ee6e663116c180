/* The layer that turns UTF-16 and UTF-32 into UTF-8. */
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "io/layers.h"
#include "support/arithmetic.h"
#include "support/error.h"

enum { WIDE_BYTES = 1 << 14 };

typedef struct {
    source layer;
    iconv_t converter;
    const char *encoding;
    size_t wide_count, narrow_used, narrow_count;
    char wide[WIDE_BYTES]; /* may end in the middle of a character */
    char narrow[2 * WIDE_BYTES];
} unicode_source;

static mssp_status convert_more(unicode_source *self, bool *ended, mssp_error *err) {
    size_t got = 0;
    TRY(source_read(self->layer.beneath, self->wide + self->wide_count,
                    WIDE_BYTES - self->wide_count, &got, err));
    *ended = got == 0;
    self->wide_count += got;
    char *from = self->wide, *to = self->narrow;
    size_t room = sizeof self->narrow;
    bool whole = iconv(self->converter, &from, &self->wide_count, &to, &room) != (size_t)-1;
    if (!whole && (errno != EINVAL || *ended)) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the file starts like text in %s, but is binary, truncated or corrupt",
                    self->encoding);
    }
    memmove(self->wide, from, self->wide_count);
    self->narrow_used = 0;
    self->narrow_count = sizeof self->narrow - room;
    return MSSP_OK;
}

static mssp_status unicode_pull(source *layer, char *bytes, size_t room, size_t *got,
                                mssp_error *err) {
    unicode_source *self = (unicode_source *)layer;
    for (bool ended = false; !ended && self->narrow_used == self->narrow_count;) {
        TRY(convert_more(self, &ended, err));
    }
    *got = MIN(room, self->narrow_count - self->narrow_used);
    memcpy(bytes, self->narrow + self->narrow_used, *got);
    self->narrow_used += *got;
    return MSSP_OK;
}

static void unicode_release(source *layer) {
    iconv_close(((unicode_source *)layer)->converter);
}

mssp_status unicode_stack(source **top, const char *encoding, mssp_error *err) {
    unicode_source *self = calloc(1, sizeof *self);
    if (!self) {
        return FAIL_MEMORY(err);
    }
    self->converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)self->converter == -1) {
        free(self);
        return FAIL(err, MSSP_ERR_INPUT, "this system cannot read %s; save the file as UTF-8",
                    encoding);
    }
    self->layer = (source){.pull = unicode_pull, .release = unicode_release, .beneath = *top};
    self->encoding = encoding;
    *top = &self->layer;
    return MSSP_OK;
}
