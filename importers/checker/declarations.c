#include "checker/declarations.h"

#include <jansson.h>
#include <mssp/files.h>
#include <stdlib.h>

#include "io/span.h"
#include "support/error.h"

static void add_constant(pool_t *owner, declarations *found, span name, bool is_integer) {
    names_add(owner, &found->constants, name.at, span_length(name));
    if (is_integer) {
        names_add(owner, &found->integer_constants, name.at, span_length(name));
    }
}

static bool is_word_character(char byte) {
    return byte == '_' || (byte >= '0' && byte <= '9') || (byte >= 'a' && byte <= 'z') ||
           (byte >= 'A' && byte <= 'Z');
}

/* The next word outside comments and quotes; empty at the end. */
static span take_prism_word(span *text) {
    while (!span_is_empty(*text) && !is_word_character(*text->at)) {
        bool is_comment = span_starts_with(*text, "//");
        if (*text->at++ == '"') {
            span_take_field(text, '"');
        }
        while (is_comment && !span_is_empty(*text) && *text->at != '\n' && *text->at != '\r') {
            text->at++;
        }
    }
    span word = {text->at, text->at};
    while (word.end < text->end && is_word_character(*word.end)) {
        word.end++;
    }
    text->at = word.end;
    return word;
}

static void scan_prism(pool_t *owner, span text, declarations *found) {
    for (span word; !span_is_empty(word = take_prism_word(&text));) {
        found->has_rewards |= span_is(word, "endrewards");
        if (span_is(word, "const")) {
            span next = take_prism_word(&text);
            bool is_integer = !span_is(next, "double") && !span_is(next, "bool");
            bool is_type = !is_integer || span_is(next, "int");
            add_constant(owner, found, is_type ? take_prism_word(&text) : next, is_integer);
        } else if (span_is(word, "rate") || span_is(word, "prob")) { /* old for `const double` */
            add_constant(owner, found, take_prism_word(&text), false);
        }
    }
}

static void scan_jani(pool_t *owner, span text, declarations *found) {
    json_t *root = json_loadb(text.at, span_length(text), JSON_DECODE_INT_AS_REAL, NULL);
    const json_t *constants = json_object_get(root, "constants");
    for (size_t i = 0; i < json_array_size(constants); i++) {
        const json_t *constant = json_array_get(constants, i);
        const json_t *type = json_object_get(constant, "type");
        const char *name = json_string_value(json_object_get(constant, "name"));
        const char *base =
            json_string_value(json_is_object(type) ? json_object_get(type, "base") : type);
        if (name && base) {
            add_constant(owner, found, span_of(name), strcmp(base, "int") == 0);
        }
    }
    json_decref(root);
}

mssp_status declarations_read(pool_t *owner, const char *path, bool is_jani, declarations *out,
                              mssp_error *err) {
    char *text = NULL;
    size_t length = 0;
    TRY(mssp_file_read(path, &text, &length, err));
    (is_jani ? scan_jani : scan_prism)(owner, (span){text, text + length}, out);
    free(text);
    return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}
