/* The words of the PRISM language, and phrases of them. */
#ifndef MSSP_PROPERTIES_TOKENS_H
#define MSSP_PROPERTIES_TOKENS_H

#include "io/span.h"
#include "support/pool.h"

typedef enum { TOKEN_NAME, TOKEN_NUMBER, TOKEN_QUOTED, TOKEN_SYMBOL } token_kind;

typedef struct {
    span text; /* with its quotes */
    token_kind kind;
    size_t line;
} token;

/* Consecutive tokens. */
typedef struct {
    const token *at, *end;
} phrase;

/* Any text has tokens; comments are left out. Memory that runs out is left in `owner`. */
phrase tokens_scan(pool_t *owner, span text);

/* 1 for an opening bracket of any shape, -1 for a closing one, otherwise 0. */
int token_nesting(const token *word);

/* Whether the token is one of `choices`, which blanks separate. */
bool token_among(const token *word, const char *choices);

static inline bool phrase_is_empty(phrase words) {
    return words.at == words.end;
}

static inline bool phrase_starts(phrase words, const char *choices) {
    return !phrase_is_empty(words) && token_among(words.at, choices);
}

static inline bool phrase_starts_kind(phrase words, token_kind kind) {
    return !phrase_is_empty(words) && words.at->kind == kind;
}

static inline bool phrase_take(phrase *words, const char *choices) {
    bool found = phrase_starts(*words, choices);
    if (found) {
        words->at++;
    }
    return found;
}

/* Takes a pair of brackets, such as "[" and "]", and gives what lies between them. */
bool phrase_take_group(phrase *words, const char *opening, const char *closing, phrase *inside);

/* The first such token outside brackets, or the phrase's end. */
const token *phrase_find(phrase words, const char *choices);

/* On one line. If memory runs out it is empty, and `owner` remembers. */
const char *phrase_text(pool_t *owner, phrase words);

/* A terminated copy, likewise. */
const char *span_text(pool_t *owner, span text);

#endif
