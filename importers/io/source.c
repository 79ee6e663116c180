/* Recognises encodings by their first bytes, and stacks the layers that undo them. */
#include "io/source.h"

#include <mssp/files.h>
#include <stdlib.h>
#include <string.h>

#include "io/layers.h"
#include "support/error.h"

/* Real exports shrink to about a twentieth. */
enum { FREE_BYTES = 256 << 20, MOST_EXPANSION = 1000, TAR_MAGIC_OFFSET = 257 };

static const source *lowest_layer(const source *input) {
    while (input->beneath) {
        input = input->beneath;
    }
    return input;
}

static mssp_status pull(source *input, char *bytes, size_t room, size_t *got, mssp_error *err) {
    input->failed = true;
    TRY(input->pull(input, bytes, room, got, err));
    input->pulled += *got;
    if (input->pulled > FREE_BYTES + MOST_EXPANSION * lowest_layer(input)->pulled) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the file unpacks to more than the limit of %d MiB and %d times its size",
                    FREE_BYTES >> 20, MOST_EXPANSION);
    }
    input->failed = false;
    return MSSP_OK;
}

static mssp_status look_ahead(source *input, mssp_error *err) {
    size_t got = 1;
    while (got > 0 && input->ahead_count < SOURCE_LOOKAHEAD) {
        TRY(pull(input, input->ahead + input->ahead_count, SOURCE_LOOKAHEAD - input->ahead_count,
                 &got, err));
        input->ahead_count += got;
    }
    return MSSP_OK;
}

static void drop_ahead(source *input, size_t count) {
    input->ahead_count -= count;
    memmove(input->ahead, input->ahead + count, input->ahead_count);
}

static bool has_bytes(const source *input, size_t offset, const char *magic, size_t length) {
    return input->ahead_count >= offset + length &&
           memcmp(input->ahead + offset, magic, length) == 0;
}

#define STARTS_WITH(input, magic) has_bytes(input, 0, magic, sizeof(magic) - 1)

static mssp_status stack_unpacker(source **top, mssp_error *err) {
    if (STARTS_WITH(*top, "\x1f\x8b")) {
        return gzip_stack(top, err);
    }
    if (STARTS_WITH(*top, "\3757zXZ")) {
        return unpacker_stack(top, PACKED_XZ, err);
    }
    if (STARTS_WITH(*top, "\x28\xb5\x2f\xfd")) {
        return unpacker_stack(top, PACKED_ZSTD, err);
    }
    return STARTS_WITH(*top, "BZh") ? unpacker_stack(top, PACKED_BZIP2, err) : MSSP_OK;
}

/* Every format starts with ASCII, so without a byte-order mark the zero bytes tell. */
static const char *wide_encoding(const source *input) {
    if (input->ahead_count < 4) {
        return NULL;
    }
    const char *first = input->ahead;
    if (STARTS_WITH(input, "\xff\xfe") || (first[0] && !first[1])) {
        return first[2] || first[3] ? "UTF-16LE" : "UTF-32LE";
    }
    if (STARTS_WITH(input, "\xfe\xff") || (!first[0] && first[1])) {
        return "UTF-16BE";
    }
    return !first[0] && !first[1] && first[3] ? "UTF-32BE" : NULL;
}

static mssp_status stack_text_decoder(source **top, mssp_error *err) {
    TRY(look_ahead(*top, err));
    if (STARTS_WITH(*top, "PK\3\4")) {
        return FAIL(err, MSSP_ERR_INPUT, "the file is a zip archive; unpack it");
    }
    if (STARTS_WITH(*top, "\x1f\x8b") || STARTS_WITH(*top, "\3757zXZ")) {
        return FAIL(err, MSSP_ERR_INPUT, "the file is compressed twice; unpack it once");
    }
    const char *encoding = wide_encoding(*top);
    if (encoding) {
        TRY(unicode_stack(top, encoding, err));
        TRY(look_ahead(*top, err));
    }
    while (STARTS_WITH(*top, "\xef\xbb\xbf")) {
        drop_ahead(*top, 3);
    }
    return MSSP_OK;
}

static mssp_status stack_decoders(source **top, mssp_error *err) {
    TRY(look_ahead(*top, err));
    TRY(stack_unpacker(top, err));
    TRY(look_ahead(*top, err));
    if (has_bytes(*top, TAR_MAGIC_OFFSET, "ustar", 5) &&
        memchr((*top)->ahead, '\0', TAR_MAGIC_OFFSET)) {
        TRY(tar_stack(top, err));
    }
    return (*top)->is_bundle ? MSSP_OK : stack_text_decoder(top, err);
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

const char *source_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static source *pop_layer(source *top) {
    source *beneath = top->beneath;
    top->release(top);
    free(top);
    return beneath;
}

void source_close(source *input) {
    while (input) {
        input = pop_layer(input);
    }
}

bool source_can_rewind(const source *input) {
    return file_can_rewind(lowest_layer(input));
}

mssp_status source_rewind(source **input, mssp_error *err) {
    while ((*input)->beneath) {
        *input = pop_layer(*input);
    }
    TRY(file_rewind(*input, err));
    return stack_decoders(input, err);
}

mssp_status source_read(source *input, char *bytes, size_t room, size_t *got, mssp_error *err) {
    if (input->ahead_count == 0) {
        return pull(input, bytes, room, got, err);
    }
    *got = room < input->ahead_count ? room : input->ahead_count;
    memcpy(bytes, input->ahead, *got);
    drop_ahead(input, *got);
    return MSSP_OK;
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

static mssp_status read_all(source *input, char **out, size_t *length, mssp_error *err) {
    for (size_t room = 0, got = 1; got > 0; *length += got) {
        if (*length == room) {
            room = 2 * room + 4096;
            char *grown = realloc(*out, room + 1);
            if (!grown) {
                return FAIL_MEMORY(err);
            }
            *out = grown;
        }
        TRY(source_read(input, *out + *length, room - *length, &got, err));
    }
    (*out)[*length] = '\0';
    return MSSP_OK;
}

mssp_status mssp_file_read(const char *path, char **out, size_t *length, mssp_error *err) {
    *out = NULL;
    *length = 0;
    source *input = NULL;
    mssp_status status = source_open(path, &input, err);
    if (status == MSSP_OK) {
        status = read_all(input, out, length, err);
    }
    source_close(input);
    if (status != MSSP_OK) {
        error_prefix(err, "%s: ", source_name(path));
        free(*out);
        *out = NULL;
    }
    return status;
}
