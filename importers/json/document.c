#include "json/document.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "io/source.h"
#include "io/span.h"
#include "support/error.h"

/* Jansson 2.14 ignores a failure to grow its buffer for tokens, and then misreads the token or
 * overruns the buffer. So an object's first member is preceded by one with a long name, handed over
 * byte by byte while errno is watched. After that, no token of ours makes the buffer grow. */
enum { PRIMER_NAME = 1500 };

typedef struct {
    document_reader *read;
    void *context;
    mssp_status status;
    mssp_error *err;
    enum { BEFORE_BRACE, AFTER_BRACE, PRIMING, PRIMED } stage;
    size_t primed;
} feed;

static char next_primer_byte(feed *from) {
    static const char end[] = "\":0,\"";
    size_t at = from->primed++;
    from->stage = at + 1 < PRIMER_NAME + strlen(end) ? PRIMING : PRIMED;
    return (char)(at < PRIMER_NAME ? '-' : end[at - PRIMER_NAME]);
}

static void watch_opening(feed *from, char byte) {
    if (!is_blank(byte)) {
        from->stage = from->stage == BEFORE_BRACE && byte == '{'  ? AFTER_BRACE
                      : from->stage == AFTER_BRACE && byte == '"' ? PRIMING
                                                                  : PRIMED;
    }
}

static size_t feed_parser(void *buffer, size_t room, void *context) {
    feed *from = context;
    char *bytes = buffer;
    size_t got = 1;
    if (from->status == MSSP_OK && errno == ENOMEM) {
        from->status = FAIL_MEMORY(from->err);
    } else if (from->stage == PRIMING) {
        *bytes = next_primer_byte(from);
    } else if (from->status == MSSP_OK) {
        from->status =
            from->read(from->context, bytes, from->stage == PRIMED ? room : 1, &got, from->err);
        errno = 0;
        if (from->status == MSSP_OK && got > 0 && from->stage != PRIMED) {
            watch_opening(from, *bytes);
        }
    }
    return from->status == MSSP_OK ? got : (size_t)-1;
}

mssp_status document_parse(const char *name, document_reader *read, void *context, json_t **out,
                           mssp_error *err) {
    feed from = {.read = read, .context = context, .err = err};
    json_error_t syntax;
    errno = 0;
    *out = json_load_callback(feed_parser, &from, JSON_REJECT_DUPLICATES, &syntax);
    /* Other failed allocations come out as syntax errors. */
    if (from.status == MSSP_OK && !*out && (errno == ENOMEM || !*syntax.text)) {
        from.status = FAIL_MEMORY(err);
    }
    if (from.status != MSSP_OK) {
        json_decref(*out);
        *out = NULL;
        error_prefix(err, "%s: ", name);
        return from.status;
    }
    return *out ? MSSP_OK
                : FAIL(err, MSSP_ERR_INPUT, "%s:%d: malformed JSON: %s", name, syntax.line,
                       syntax.text);
}

static mssp_status read_source(void *input, char *bytes, size_t room, size_t *got,
                               mssp_error *err) {
    return source_read(input, bytes, room, got, err);
}

mssp_status document_load(const char *path, json_t **out, mssp_error *err) {
    source *input = NULL;
    *out = NULL;
    mssp_status opened = source_open(path, &input, err);
    mssp_status status =
        opened ? opened : document_parse(source_name(path), read_source, input, out, err);
    mssp_status damage = input && status == MSSP_ERR_INPUT ? source_verify(input, err) : opened;
    source_close(input);
    if (damage != MSSP_OK) {
        error_prefix(err, "%s: ", source_name(path));
    }
    return damage ? damage : status;
}

mssp_status document_index(const json_t *value, const char *name, uint32_t *out, mssp_error *err) {
    double number = json_is_number(value) ? json_number_value(value) : -1;
    if (number < 0 || number > UINT32_MAX || number != (uint32_t)number) {
        return FAIL(err, MSSP_ERR_INPUT, "%s: expected an integer from 0 to %" PRIu32, name,
                    UINT32_MAX);
    }
    *out = (uint32_t)number;
    return MSSP_OK;
}

mssp_status document_array(const json_t *value, const char *name, mssp_error *err) {
    return json_is_array(value) ? MSSP_OK
                                : FAIL(err, MSSP_ERR_INPUT, "%s: expected an array", name);
}

mssp_status document_array_of(const json_t *value, const char *name, size_t count,
                              mssp_error *err) {
    TRY(document_array(value, name, err));
    if (json_array_size(value) != count) {
        return FAIL(err, MSSP_ERR_INPUT, "%s: expected %zu items, found %zu", name, count,
                    json_array_size(value));
    }
    return MSSP_OK;
}

mssp_status document_indices(const json_t *value, const char *name, size_t count, uint32_t *out,
                             mssp_error *err) {
    TRY(document_array_of(value, name, count, err));
    for (size_t i = 0; i < count; i++) {
        if (document_index(json_array_get(value, i), "", &out[i], err) != MSSP_OK) {
            error_prefix(err, "%s[%zu]", name, i);
            return MSSP_ERR_INPUT;
        }
    }
    return MSSP_OK;
}

const char *document_hash(const json_t *value) {
    const char *text = json_string_value(value);
    size_t digits = text ? strspn(text, "0123456789abcdef") : 0;
    return digits == MSSP_HASH_SIZE - 1 && !text[digits] ? text : NULL;
}
