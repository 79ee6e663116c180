/* Scanning text in place. Each span_take_* skips blanks and then takes something off the front. */
#ifndef MSSP_IO_SPAN_H
#define MSSP_IO_SPAN_H

#include <mssp/status.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { MOST_DIGITS = 19 }; /* enough for any int64_t, and too few to overflow a uint64_t */

typedef struct {
    const char *at, *end;
} span;

static inline size_t span_length(span text) {
    return (size_t)(text.end - text.at);
}

static inline bool span_is_empty(span text) {
    return text.at == text.end;
}

static inline bool span_equals(span text, const char *bytes, size_t length) {
    return span_length(text) == length && (length == 0 || memcmp(text.at, bytes, length) == 0);
}

static inline bool span_is(span text, const char *word) {
    return span_equals(text, word, strlen(word));
}

static inline span span_of(const char *text) {
    return (span){text, text + strlen(text)};
}

static inline bool span_starts_with(span text, const char *prefix) {
    return span_length(text) >= strlen(prefix) && memcmp(text.at, prefix, strlen(prefix)) == 0;
}

/* `word` is in lower case. Only ASCII letters are folded, in any locale. */
bool span_is_any_case(span text, const char *word);

static inline bool span_contains(span text, char wanted) {
    return memchr(text.at, wanted, span_length(text)) != NULL;
}

/* Control characters count, so that tabs and carriage returns need no test of their own. */
static inline bool is_blank(char byte) {
    return (unsigned char)byte <= ' ';
}

static inline void span_skip_blanks(span *text) {
    while (text->at < text->end && is_blank(*text->at)) {
        text->at++;
    }
}

static inline void span_trim(span *text) {
    span_skip_blanks(text);
    while (text->at < text->end && is_blank(text->end[-1])) {
        text->end--;
    }
}

/* Everything up to the next blank; empty at the end of the text. */
static inline span span_take_word(span *text) {
    span_skip_blanks(text);
    const char *start = text->at;
    const char *at = start;
    while (at < text->end && !is_blank(*at)) {
        at++;
    }
    text->at = at;
    return (span){start, at};
}

static inline bool span_take_char(span *text, char wanted) {
    span_skip_blanks(text);
    bool found = text->at < text->end && *text->at == wanted;
    text->at += found;
    return found;
}

/* Takes nothing and is false if there is no digit, or there are too many. */
static inline bool span_take_digits(span *text, uint64_t *out) {
    span_skip_blanks(text);
    const char *at = text->at;
    uint64_t value = 0;
    for (; at < text->end && *at >= '0' && *at <= '9'; at++) {
        value = value * 10 + (uint64_t)(*at - '0');
    }
    if (at == text->at || at - text->at > MOST_DIGITS) {
        return false;
    }
    text->at = at;
    *out = value;
    return true;
}

/* Like span_take_digits, but the digits must be a whole word. */
static inline bool span_take_count(span *text, uint64_t *out) {
    span rest = *text;
    if (!span_take_digits(&rest, out) || (rest.at < rest.end && !is_blank(*rest.at))) {
        return false;
    }
    *text = rest;
    return true;
}

/* Everything before the next `delimiter`, which is taken too, or all the rest; trimmed. */
span span_take_field(span *text, char delimiter);

/* Whether all of `text` is an integer that fits. */
bool span_to_integer(span text, int64_t *out);

/* Says that `what` was expected, and quotes the start of `found`. */
void span_describe_mismatch(span found, const char *what, mssp_error *err);
#define FAIL_EXPECTED(err, what, found) (span_describe_mismatch(found, what, err), MSSP_ERR_INPUT)

#endif
