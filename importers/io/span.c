#include "io/span.h"

#include "support/error.h"

enum { LONGEST_QUOTE = 60 };

bool span_is_any_case(span text, const char *word) {
    for (; text.at < text.end && *word; text.at++, word++) {
        if (*word != (*text.at >= 'A' && *text.at <= 'Z' ? *text.at - 'A' + 'a' : *text.at)) {
            return false;
        }
    }
    return span_is_empty(text) && !*word;
}

span span_take_field(span *text, char delimiter) {
    const char *stop = memchr(text->at, delimiter, span_length(*text));
    span field = {text->at, stop ? stop : text->end};
    text->at = stop ? stop + 1 : text->end;
    span_trim(&field);
    return field;
}

bool span_to_integer(span text, int64_t *out) {
    bool negative = span_take_char(&text, '-');
    uint64_t size = 0;
    if (!span_take_digits(&text, &size) || !span_is_empty(text) ||
        size > (uint64_t)INT64_MAX + negative) {
        return false;
    }
    *out = negative && size > 0 ? -(int64_t)(size - 1) - 1 : (int64_t)size;
    return true;
}

void span_describe_mismatch(span found, const char *what, mssp_error *err) {
    span_trim(&found);
    if (span_is_empty(found)) {
        error_write(err, "expected %s, found nothing", what);
        return;
    }
    /* The file may be binary, and the message may go to a terminal. */
    char quote[LONGEST_QUOTE + 1] = "";
    for (size_t i = 0; i < LONGEST_QUOTE && i < span_length(found); i++) {
        char byte = found.at[i];
        quote[i] = (char)(is_blank(byte) ? ' ' : (unsigned char)byte > '~' ? '?' : byte);
    }
    error_write(err, "expected %s, found \"%s%s\"", what, quote,
                span_length(found) > LONGEST_QUOTE ? "..." : "");
}
