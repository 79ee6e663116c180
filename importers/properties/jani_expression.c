#include "properties/jani_expression.h"

#include <stdio.h>
#include <string.h>

#include "support/number.h"

/* In a pattern, @ and a letter stand for a member. So does #, which needs no brackets around all.
 */
static const struct {
    const char *op, *pattern;
} OPERATORS[] = {
    {"∧", "@l & @r"},        {"∨", "@l | @r"},
    {"⇒", "@l => @r"},       {"¬", "!@x"},
    {"=", "@l=@r"},          {"≠", "@l!=@r"},
    {"<", "@l<@r"},          {"≤", "@l<=@r"},
    {">", "@l>@r"},          {"≥", "@l>=@r"},
    {"+", "@l+@r"},          {"-", "@l-@r"},
    {"*", "@l*@r"},          {"/", "@l/@r"},
    {"%", "mod(@l, @r)"},    {"pow", "pow(@l, @r)"},
    {"log", "log(@l, @r)"},  {"min", "min(@l, @r)"},
    {"max", "max(@l, @r)"},  {"floor", "floor(@x)"},
    {"ceil", "ceil(@x)"},    {"ite", "@i ? @t : @e"},
    {"abs", "abs(@x)"},      {"sgn", "sgn(@x)"},
    {"trc", "trc(@x)"},      {"aa", "#x[@n]"},
    {"initial", "\"init\""}, {"deadlock", "\"deadlock\""},
};

const char *jani_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

const char *jani_base_type(const json_t *declaration) {
    const json_t *type = json_object_get(declaration, "type");
    return json_is_object(type) ? jani_text(type, "base") : jani_text(declaration, "type");
}

json_t *jani_variable(const json_t *model, const char *name) {
    json_t *variable = NULL;
    JANI_FOR_EACH (variable, model, "variables") {
        if (strcmp(jani_text(variable, "name"), name) == 0) {
            break;
        }
    }
    return variable;
}

void translation_append(translation *out, const char *text) {
    size_t length = strlen(text);
    if (VECTOR_RESERVE(out->owner, out->text, length + 1)) {
        memcpy(out->text.at + out->text.count, text, length + 1);
        out->text.count += length;
    }
}

const char *translation_text(const translation *out) {
    return out->text.at ? out->text.at : "";
}

/* A name that is no identifier must not be read as an expression. */
static mssp_status translate_name(translation *out, const char *name) {
    static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    if (strchr(name, '"')) {
        return FAIL(out->err, MSSP_ERR_INPUT, "a name with a quote in it is not supported");
    }
    bool is_plain = name[strspn(name, LETTERS)] == '\0' && *name > '9' && strcmp(name, "U") != 0 &&
                    strcmp(name, "F") != 0;
    translation_append(out, is_plain ? "" : "\"");
    translation_append(out, name);
    translation_append(out, is_plain ? "" : "\"");
    return MSSP_OK;
}

static const char *member_name(char letter) {
    static const char LETTERS[] = "lrxiten";
    static const char *const NAMES[] = {"left", "right", "exp", "if", "then", "else", "index"};
    return NAMES[strchr(LETTERS, letter) - LETTERS];
}

static mssp_status translate_operator(translation *out, const json_t *expression,
                                      const char *pattern) {
    bool is_bracketed = *pattern == '@' || *pattern == '!';
    translation_append(out, is_bracketed ? "(" : "");
    for (const char *at = pattern; *at; at++) {
        if (*at == '@' || *at == '#') {
            TRY(translate_expression(out, json_object_get(expression, member_name(*++at))));
        } else {
            translation_append(out, (char[]){*at, '\0'});
        }
    }
    translation_append(out, is_bracketed ? ")" : "");
    return MSSP_OK;
}

static void translate_number(translation *out, double value) {
    char text[NUMBER_TEXT_SIZE];
    number_format(value, text);
    translation_append(out, value < 0 ? "(" : "");
    translation_append(out, text);
    translation_append(out, value < 0 ? ")" : "");
}

/* Jansson limits the depth of a document, and with it this recursion. */
mssp_status translate_expression(translation *out, const json_t *expression) {
    if (json_is_string(expression)) {
        return translate_name(out, json_string_value(expression));
    }
    if (json_is_boolean(expression)) {
        translation_append(out, json_is_true(expression) ? "true" : "false");
        return MSSP_OK;
    }
    if (json_is_number(expression)) {
        translate_number(out, json_number_value(expression));
        return MSSP_OK;
    }
    const char *op = jani_text(expression, "op");
    if (strcmp(op, "call") == 0 && json_array_size(json_object_get(expression, "args")) == 0) {
        return translate_name(out, jani_text(expression, "function"));
    }
    for (size_t i = 0; i < sizeof OPERATORS / sizeof *OPERATORS; i++) {
        if (strcmp(op, OPERATORS[i].op) == 0) {
            return translate_operator(out, expression, OPERATORS[i].pattern);
        }
    }
    return *op ? FAIL(out->err, MSSP_ERR_INPUT,
                      "JANI's operator %.40s is not supported inside an expression", op)
               : FAIL(out->err, MSSP_ERR_INPUT, "an expression is missing, or has no operator");
}
