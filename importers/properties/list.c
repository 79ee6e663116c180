/* Splits a properties file into properties and declarations, without judging their forms. */
#include "properties/list.h"

#include <mssp/files.h>
#include <stdlib.h>

#include "model/family.h"
#include "properties/jani.h"
#include "properties/tokens.h"
#include "support/error.h"

static const char DECLARING[] = "const rate prob formula label";

static bool starts_declaration(phrase words) {
    return phrase_take(&words, DECLARING) &&
           (phrase_starts_kind(words, TOKEN_NAME) || phrase_starts_kind(words, TOKEN_QUOTED));
}

/* `words` start a declaration, and lack the semicolon. */
static mssp_status declare(pool_t *owner, phrase words, definitions_t *table, mssp_error *err) {
    bool is_label = phrase_starts(words, "label"), is_const = phrase_starts(words, "const");
    bool needs_body = phrase_starts(words, "label formula");
    words.at++;
    definition_t definition = {0};
    if (is_const && !phrase_take(&words, "double bool")) {
        phrase_take(&words, "int");
        definition.is_integer = true;
    }
    if (!phrase_starts_kind(words, is_label ? TOKEN_QUOTED : TOKEN_NAME)) {
        return FAIL(err, MSSP_ERR_INPUT, "expected a name%s in the declaration",
                    is_label ? " in quotes" : "");
    }
    span name = words.at++->text;
    int shown = (int)MIN(span_length(name), 100);
    if (phrase_take(&words, "=") && !phrase_is_empty(words)) {
        definition.body = phrase_text(owner, words);
    } else if (needs_body || !phrase_is_empty(words) || token_among(words.at - 1, "=")) {
        return FAIL(err, MSSP_ERR_INPUT, "expected = and an expression after %.*s", shown, name.at);
    }
    return definitions_add(owner, table, name.at, span_length(name), definition) || owner->failed
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "%.*s is declared twice", shown, name.at);
}

void prism_add_definitions(pool_t *owner, span source, definitions_t *table) {
    pool_t scratch = {0};
    for (phrase words = tokens_scan(&scratch, source); !phrase_is_empty(words); words.at++) {
        if (starts_declaration(words) && !phrase_starts(words, "label")) {
            (void)declare(owner, (phrase){words.at, phrase_find(words, ";")}, table, NULL);
        }
    }
    owner->failed |= scratch.failed;
    pool_release(&scratch);
}

/* Both checkers take a file without semicolons, so a statement also ends where it cannot go on. */
static bool lies_between_statements(const token *before, const token *after) {
    bool can_end = (before->kind != TOKEN_SYMBOL || token_nesting(before) < 0) &&
                   !token_among(before, DECLARING) && !token_among(before, "int double bool");
    bool can_start = after->kind != TOKEN_SYMBOL || token_among(after, "! <<") ||
                     (token_among(after, "(") && before->kind != TOKEN_NAME);
    return can_end && can_start && after->line > before->line && !token_among(after, "min max");
}

static phrase take_statement(phrase *words) {
    phrase statement = {words->at, words->at};
    for (long depth = 0; !phrase_is_empty(*words) && !phrase_take(words, ";");) {
        if (depth <= 0 && !phrase_is_empty(statement) &&
            lies_between_statements(words->at - 1, words->at)) {
            break;
        }
        depth += token_nesting(words->at);
        statement.end = ++words->at;
    }
    return statement;
}

static mssp_status add_property(mssp_properties *list, phrase words, mssp_error *err) {
    listed_property item = {0};
    if (words.at->kind == TOKEN_QUOTED && phrase_starts((phrase){words.at + 1, words.end}, ":")) {
        item.name = span_text(&list->memory, (span){words.at->text.at + 1, words.at->text.end - 1});
        words.at += 2;
    }
    for (size_t i = 0; item.name && !list->memory.failed && i < list->items.count; i++) {
        if (list->items.at[i].name && strcmp(list->items.at[i].name, item.name) == 0) {
            return FAIL(err, MSSP_ERR_INPUT, "two properties are named \"%.100s\"", item.name);
        }
    }
    item.text = phrase_text(&list->memory, words);
    (void)VECTOR_PUSH(&list->memory, list->items, item);
    return MSSP_OK;
}

static mssp_status add_statements(mssp_properties *list, span text, mssp_error *err) {
    pool_t scratch = {0};
    mssp_status status = MSSP_OK;
    for (phrase words = tokens_scan(&scratch, text);
         !phrase_is_empty(words) && status == MSSP_OK;) {
        phrase statement = take_statement(&words);
        if (phrase_starts(statement, "mdp dtmc ctmc module")) {
            status = FAIL(err, MSSP_ERR_INPUT, "expected properties, but this is a model");
        } else if (starts_declaration(statement)) {
            status = declare(&list->memory, statement, &list->definitions, err);
        } else if (!phrase_is_empty(statement)) {
            status = add_property(list, statement, err);
        }
        if (status != MSSP_OK) {
            error_prefix(err, "line %zu: ", statement.at->line);
        }
    }
    list->memory.failed |= scratch.failed;
    pool_release(&scratch);
    return status;
}

static mssp_status make_list(span text, bool is_jani, mssp_properties **out, mssp_error *err) {
    mssp_properties *list = calloc(1, sizeof *list);
    if (!list) {
        return FAIL_MEMORY(err);
    }
    mssp_status status = (is_jani ? jani_add_properties : add_statements)(list, text, err);
    status = list->memory.failed ? FAIL_MEMORY(err) : status;
    if (status == MSSP_OK) {
        *out = list;
    } else {
        mssp_properties_free(list);
    }
    return status;
}

mssp_status mssp_properties_parse(const char *text, mssp_properties **out, mssp_error *err) {
    *out = NULL;
    return make_list(span_of(text), false, out, err);
}

mssp_status mssp_properties_read(const char *path, mssp_properties **out, mssp_error *err) {
    char *text = NULL;
    size_t length = 0;
    *out = NULL;
    TRY(mssp_file_read(path, &text, &length, err));
    bool is_jani = length_without_suffix(path, strlen(path), ".jani") < strlen(path);
    mssp_status status = memchr(text, '\0', length)
                             ? FAIL(err, MSSP_ERR_INPUT, "expected properties, but this is no text")
                             : make_list((span){text, text + length}, is_jani, out, err);
    free(text);
    if (status != MSSP_OK) {
        error_prefix(err, "%s: ", path);
    }
    return status;
}

void mssp_properties_free(mssp_properties *properties) {
    if (properties) {
        pool_release(&properties->memory);
        free(properties);
    }
}

uint32_t mssp_properties_count(const mssp_properties *properties) {
    return (uint32_t)properties->items.count;
}

const char *mssp_properties_name(const mssp_properties *properties, uint32_t property) {
    return properties->items.at[property].name;
}

const char *mssp_properties_text(const mssp_properties *properties, uint32_t property) {
    return properties->items.at[property].text;
}

bool mssp_properties_lack(const mssp_properties *properties, const char *constant) {
    const definition_t *found =
        definitions_find(&properties->definitions, constant, strlen(constant));
    return found && !found->body;
}

mssp_status mssp_properties_define(mssp_properties *properties, const char *constant,
                                   const char *value, mssp_error *err) {
    if (!mssp_properties_lack(properties, constant)) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the properties have no constant %.100s that lacks a value", constant);
    }
    if (strchr(value, ':')) {
        return FAIL(err, MSSP_ERR_INPUT, "the constant %.100s must have one value, and no range",
                    constant);
    }
    const char *body = pool_copy(&properties->memory, value, strlen(value) + 1, 1);
    definitions_find(&properties->definitions, constant, strlen(constant))->body = body;
    return body ? MSSP_OK : FAIL_MEMORY(err);
}
