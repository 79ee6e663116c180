#include "io/source.h"

#include "io/gzip.h"
#include "support/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    source layer;
    int descriptor;
} file_source;

static mssp_status file_pull(source *self, char *bytes, size_t room, size_t *got, mssp_error *err) {
    ssize_t count;
    do {
        count = read(((file_source *)self)->descriptor, bytes, room);
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        return FAIL(err, MSSP_ERR_IO, "cannot read: %s", strerror(errno));
    }
    *got = (size_t)count;
    return MSSP_OK;
}

static void file_release(source *self) {
    close(((file_source *)self)->descriptor);
}

static mssp_status file_open(const char *path, source **out, mssp_error *err) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return FAIL(err, MSSP_ERR_IO, "cannot open: %s", strerror(errno));
    }
    file_source *file = malloc(sizeof *file);
    if (!file) {
        close(descriptor);
        return FAIL_MEMORY(err);
    }
    *file = (file_source){{.pull = file_pull, .release = file_release}, descriptor};
    *out = &file->layer;
    return MSSP_OK;
}

static mssp_status look_ahead(source *input, mssp_error *err) {
    size_t got = 1;
    while (got > 0 && input->ahead_count < SOURCE_LOOKAHEAD) {
        TRY(input->pull(input, input->ahead + input->ahead_count,
                        SOURCE_LOOKAHEAD - input->ahead_count, &got, err));
        input->ahead_count += got;
    }
    return MSSP_OK;
}

static void drop_ahead(source *input, size_t count) {
    input->ahead_count -= count;
    memmove(input->ahead, input->ahead + count, input->ahead_count);
}

static bool starts_with(const source *input, const char *magic) {
    size_t length = strlen(magic);
    return input->ahead_count >= length && memcmp(input->ahead, magic, length) == 0;
}

static mssp_status refuse_other_encodings(const source *input, mssp_error *err) {
    static const struct {
        const char *magic, *cause;
    } encodings[] = {
        {"\3757zXZ", "is compressed with xz; unpack it, or use gzip"},
        {"BZh", "is compressed with bzip2; unpack it, or use gzip"},
        {"\x28\xb5\x2f\xfd", "is compressed with zstd; unpack it, or use gzip"},
        {"PK\3\4", "is a zip archive; unpack it"},
        {"\x1f\x8b", "is compressed twice; unpack it once"},
        {"\xff\xfe", "is in UTF-16 or UTF-32; save it as UTF-8"},
        {"\xfe\xff", "is in UTF-16; save it as UTF-8"},
    };
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++) {
        if (starts_with(input, encodings[i].magic)) {
            return FAIL(err, MSSP_ERR_INPUT, "the file %s", encodings[i].cause);
        }
    }
    return MSSP_OK;
}

static mssp_status stack_decoders(source **top, mssp_error *err) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    TRY(look_ahead(*top, err));
    if (starts_with(*top, "\x1f\x8b")) {
        TRY(gzip_stack(top, err));
        TRY(look_ahead(*top, err));
    }
    if (starts_with(*top, byte_order_mark)) {
        drop_ahead(*top, strlen(byte_order_mark));
    }
    return refuse_other_encodings(*top, err);
}

mssp_status source_open(const char *path, source **out, mssp_error *err) {
    *out = NULL;
    TRY(file_open(path, out, err));
    mssp_status status = stack_decoders(out, err);
    if (status != MSSP_OK) {
        source_close(*out);
        *out = NULL;
    }
    return status;
}

void source_close(source *input) {
    while (input) {
        source *beneath = input->beneath;
        input->release(input);
        free(input);
        input = beneath;
    }
}

mssp_status source_read(source *input, char *bytes, size_t room, size_t *got, mssp_error *err) {
    if (input->ahead_count > 0) {
        *got = room < input->ahead_count ? room : input->ahead_count;
        memcpy(bytes, input->ahead, *got);
        drop_ahead(input, *got);
        return MSSP_OK;
    }
    mssp_status status = input->pull(input, bytes, room, got, err);
    input->failed = status != MSSP_OK;
    return status;
}

mssp_status source_verify(source *input, mssp_error *err) {
    if (!input->beneath || input->failed) {
        return MSSP_OK;
    }
    char discarded[1 << 14];
    size_t got = 0;
    do {
        TRY(source_read(input, discarded, sizeof discarded, &got, err));
    } while (got > 0);
    return MSSP_OK;
}
