#include "properties/tokens.h"

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static bool is_name_byte(char byte) {
    return (unsigned)((byte | 0x20) - 'a') < 26 || is_digit(byte) || byte == '_' || (byte & 0x80);
}

static const char *end_of_number(span text) {
    const char *at = text.at;
    while (at < text.end && (is_digit(*at) || *at == '.')) {
        at++;
    }
    if (at == text.end || (*at | 0x20) != 'e') {
        return at;
    }
    const char *exponent = at + 1;
    exponent += exponent < text.end && (*exponent == '-' || *exponent == '+');
    while (exponent < text.end && is_digit(*exponent)) {
        at = ++exponent;
    }
    return at;
}

/* An open quote is a symbol, which no grammar accepts. */
static const char *end_of_quoted(span text) {
    for (const char *at = text.at + 1; at < text.end && (unsigned char)*at >= ' '; at++) {
        if (*at == '"') {
            return at + 1;
        }
    }
    return NULL;
}

static token first_token(span text, size_t line) {
    static const char *const LONG_SYMBOLS[] = {"<=>", "<=", ">=", "=>", "!=", "<<", ">>", "||"};
    const char *end = text.at, *quoted_end = *end == '"' ? end_of_quoted(text) : NULL;
    if (is_digit(*end) || *end == '.') {
        return (token){{text.at, end_of_number(text)}, TOKEN_NUMBER, line};
    }
    while (end < text.end && is_name_byte(*end)) {
        end++;
    }
    if (end > text.at) {
        return (token){{text.at, end}, TOKEN_NAME, line};
    }
    if (quoted_end) {
        return (token){{text.at, quoted_end}, TOKEN_QUOTED, line};
    }
    for (size_t i = 0; i < sizeof LONG_SYMBOLS / sizeof *LONG_SYMBOLS; i++) {
        if (span_starts_with(text, LONG_SYMBOLS[i])) {
            return (token){{text.at, text.at + strlen(LONG_SYMBOLS[i])}, TOKEN_SYMBOL, line};
        }
    }
    return (token){{text.at, text.at + 1}, TOKEN_SYMBOL, line};
}

phrase tokens_scan(pool_t *owner, span text) {
    static const token NO_TOKEN;
    VECTOR(token) found = {0};
    size_t line = 1;
    for (bool in_comment = false; !span_is_empty(text) && !owner->failed;) {
        bool ends_line = *text.at == '\n' || (*text.at == '\r' && !span_starts_with(text, "\r\n"));
        in_comment = !ends_line && (in_comment || span_starts_with(text, "//"));
        line += ends_line;
        if (in_comment || is_blank(*text.at)) {
            text.at++;
        } else {
            token next = first_token(text, line);
            (void)VECTOR_PUSH(owner, found, next);
            text.at = next.text.end;
        }
    }
    return found.at ? (phrase){found.at, found.at + found.count} : (phrase){&NO_TOKEN, &NO_TOKEN};
}

int token_nesting(const token *word) {
    char first = *word->text.at;
    return (first == '(' || first == '[' || first == '{') -
           (first == ')' || first == ']' || first == '}');
}

bool token_among(const token *word, const char *choices) {
    for (span rest = span_of(choices); !span_is_empty(rest);) {
        if (span_equals(span_take_word(&rest), word->text.at, span_length(word->text))) {
            return true;
        }
    }
    return false;
}

const token *phrase_find(phrase words, const char *choices) {
    for (long depth = 0; !phrase_is_empty(words); depth += token_nesting(words.at++)) {
        if (depth == 0 && token_among(words.at, choices)) {
            break;
        }
    }
    return words.at;
}

bool phrase_take_group(phrase *words, const char *opening, const char *closing, phrase *inside) {
    phrase rest = *words;
    if (!phrase_take(&rest, opening)) {
        return false;
    }
    phrase after = {phrase_find(rest, ") ] }"), rest.end};
    if (!phrase_starts(after, closing)) {
        return false;
    }
    *inside = (phrase){rest.at, after.at};
    words->at = after.at + 1;
    return true;
}

const char *phrase_text(pool_t *owner, phrase words) {
    size_t room = 1;
    for (const token *word = words.at; word < words.end; word++) {
        room += span_length(word->text) + 1;
    }
    char *text = POOL_NEW(owner, char, room), *at = text;
    for (const token *word = words.at; text && word < words.end; word++) {
        if (word > words.at && word[-1].text.end != word->text.at) {
            *at++ = ' ';
        }
        memcpy(at, word->text.at, span_length(word->text));
        at += span_length(word->text);
    }
    return text ? text : "";
}

const char *span_text(pool_t *owner, span text) {
    char *copy = POOL_NEW(owner, char, span_length(text) + 1);
    return copy ? memcpy(copy, text.at, span_length(text)) : "";
}
