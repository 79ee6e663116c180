/* The lowest layer of a source. A pipe cannot seek, so its start is kept to be read again. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/layers.h"
#include "support/arithmetic.h"
#include "support/error.h"
#include "support/pool.h"

enum { MOST_KEPT = 16 << 20 };

typedef struct {
    source layer;
    int descriptor;
    off_t origin; /* negative for a pipe */
    bool keeps_all;
    pool_t memory;
    VECTOR(char) kept;
    size_t replayed;
} file_source;

static mssp_status keep(file_source *file, const char *bytes, size_t count, mssp_error *err) {
    if (file->kept.count + count > MOST_KEPT) {
        pool_release(&file->memory);
        file->keeps_all = false;
        return MSSP_OK;
    }
    if (!VECTOR_RESERVE(&file->memory, file->kept, count + 1)) {
        return FAIL_MEMORY(err);
    }
    memcpy(file->kept.at + file->kept.count, bytes, count);
    file->replayed = file->kept.count += count;
    return MSSP_OK;
}

static mssp_status file_pull(source *self, char *bytes, size_t room, size_t *got, mssp_error *err) {
    file_source *file = (file_source *)self;
    if (file->replayed < file->kept.count) {
        *got = MIN(room, file->kept.count - file->replayed);
        memcpy(bytes, file->kept.at + file->replayed, *got);
        file->replayed += *got;
        return MSSP_OK;
    }
    ssize_t count;
    do {
        count = read(file->descriptor, bytes, room);
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        return FAIL(err, MSSP_ERR_IO, "cannot read: %s", strerror(errno));
    }
    *got = (size_t)count;
    return file->keeps_all ? keep(file, bytes, *got, err) : MSSP_OK;
}

static void file_release(source *self) {
    close(((file_source *)self)->descriptor);
    pool_release(&((file_source *)self)->memory);
}

mssp_status file_open(const char *path, source **out, mssp_error *err) {
    int descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return FAIL(err, MSSP_ERR_IO, "cannot open: %s", strerror(errno));
    }
    file_source *file = calloc(1, sizeof *file);
    if (!file) {
        close(descriptor);
        return FAIL_MEMORY(err);
    }
    file->layer = (source){.pull = file_pull, .release = file_release};
    file->descriptor = descriptor;
    file->origin = lseek(descriptor, 0, SEEK_CUR);
    file->keeps_all = file->origin < 0;
    *out = &file->layer;
    return MSSP_OK;
}

bool file_can_rewind(const source *layer) {
    const file_source *file = (const file_source *)layer;
    return file->origin >= 0 || file->keeps_all;
}

mssp_status file_rewind(source *layer, mssp_error *err) {
    file_source *file = (file_source *)layer;
    layer->ahead_count = layer->pulled = 0;
    if (file->keeps_all) {
        file->replayed = 0;
    } else if (lseek(file->descriptor, file->origin, SEEK_SET) < 0) {
        return FAIL(err, MSSP_ERR_IO, "cannot read it again: %s", strerror(errno));
    }
    return MSSP_OK;
}
