#include "json/document.h"

#include "io/source.h"
#include "support/error.h"

#include <inttypes.h>

typedef struct {
    source *input;
    mssp_status status;
    mssp_error *err;
} feed;

static size_t feed_parser(void *bytes, size_t room, void *context) {
    feed *from = context;
    size_t got = 0;
    if (from->status == MSSP_OK) {
        from->status = source_read(from->input, bytes, room, &got, from->err);
    }
    return from->status == MSSP_OK ? got : (size_t)-1;
}

mssp_status document_load(const char *path, json_t **out, mssp_error *err) {
    feed from = {.err = err};
    from.status = source_open(path, &from.input, err);
    json_error_t syntax;
    *out = json_load_callback(feed_parser, &from, JSON_REJECT_DUPLICATES, &syntax);
    if (!*out && from.status == MSSP_OK) {
        from.status = source_verify(from.input, err);
    }
    source_close(from.input);
    if (from.status != MSSP_OK) {
        json_decref(*out);
        *out = NULL;
        error_prefix(err, "%s: ", source_name(path));
        return from.status;
    }
    return *out ? MSSP_OK : document_explain(source_name(path), &syntax, err);
}

mssp_status document_explain(const char *name, const json_error_t *syntax, mssp_error *err) {
    /* Jansson leaves the text empty after most failed allocations. */
    if (!*syntax->text || json_error_code(syntax) == json_error_out_of_memory) {
        return FAIL_MEMORY(err);
    }
    return FAIL(err, MSSP_ERR_INPUT, "%s:%d: malformed JSON: %s", name, syntax->line, syntax->text);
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
