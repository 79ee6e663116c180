#include "checker/constants.h"

#include <stdio.h>
#include <stdlib.h>

#include "io/span.h"
#include "support/error.h"
#include "support/number.h"

static bool is_number(span text, double *out) {
    return !span_is_empty(text) && number_parse(text.at, span_length(text), out);
}

static bool is_range(span value) {
    for (span rest = value; !span_is_empty(rest); rest.at++) {
        if (*rest.at == ':' || span_starts_with(rest, "..")) {
            return true;
        }
    }
    return false;
}

/* Such as true and false; Storm also takes the name of another constant. */
static bool is_word(span value) {
    char first = *value.at;
    return first == '_' || (first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z');
}

static bool is_decimal_or_fraction(span value) {
    double part = 0;
    bool is_fraction = span_contains(value, '/');
    return is_number(span_take_field(&value, '/'), &part) &&
           (!is_fraction || (is_number(value, &part) && part != 0));
}

/* Whether its leading digits are its whole value, as in "3" and "3.0" but not in "1e3". */
static bool is_plain_integer(span value) {
    double whole = 0, leading = 0;
    return is_number(value, &whole) && !span_contains(value, 'e') && !span_contains(value, 'E') &&
           is_number(span_take_field(&value, '.'), &leading) && whole == leading;
}

/* What is wrong with the value, or NULL. */
static const char *fault_of(span value, bool is_integer) {
    if (is_range(value)) {
        return "is a range, but a model is built for one value of each constant. Give one; ranges "
               "are for `mssp solve`, `mssp report` and sweeps";
    }
    if (is_word(value)) {
        return NULL;
    }
    if (!is_decimal_or_fraction(value)) {
        return "must be one number, true or false, and no range or expression";
    }
    return is_integer && !is_plain_integer(value) ? "must be an integer, written in digits" : NULL;
}

typedef struct {
    span name, value;
} named_value;

typedef VECTOR(named_value) value_list;

static mssp_status add_setting(pool_t *owner, span setting, const declarations *declared,
                               constants *out, value_list *values, mssp_error *err) {
    span value = setting, name = span_take_field(&value, '=');
    span_trim(&value);
    int width = (int)span_length(setting);
    if (span_is_empty(name) || span_is_empty(value)) {
        return FAIL(err, MSSP_ERR_ARGUMENT,
                    "expected a constant as NAME=VALUE, with one value and no list or range, but "
                    "found \"%.*s\"",
                    width, setting.at);
    }
    size_t length = span_length(name);
    const char *fault =
        names_find(&out->names, name.at, length) != NONE
            ? "is given a second value"
            : fault_of(value, names_find(&declared->integer_constants, name.at, length) != NONE);
    if (fault) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the constant %.*s %s", width, setting.at, fault);
    }
    bool is_added = names_add(owner, &out->names, name.at, length) != NONE &&
                    VECTOR_PUSH(owner, *values, ((named_value){name, value}));
    return is_added ? MSSP_OK : FAIL_MEMORY(err);
}

static int compare_names(const void *one, const void *other) {
    span a = ((const named_value *)one)->name, b = ((const named_value *)other)->name;
    bool is_shorter = span_length(a) < span_length(b);
    int order = memcmp(a.at, b.at, span_length(is_shorter ? a : b));
    return order != 0 ? order : (span_length(a) > span_length(b)) - is_shorter;
}

static mssp_status spell_sorted(pool_t *owner, value_list values, constants *out, mssp_error *err) {
    qsort(values.at, values.count, sizeof *values.at, compare_names);
    for (size_t i = 0; i < values.count; i++) {
        span name = values.at[i].name, value = values.at[i].value;
        size_t room = span_length(name) + span_length(value) + sizeof ",=";
        if (!VECTOR_RESERVE(owner, out->text, room)) {
            return FAIL_MEMORY(err);
        }
        out->text.count +=
            (size_t)snprintf(out->text.at + out->text.count, room, "%s%.*s=%.*s", i > 0 ? "," : "",
                             (int)span_length(name), name.at, (int)span_length(value), value.at);
    }
    return MSSP_OK;
}

mssp_status constants_parse(pool_t *owner, const char *given, const declarations *declared,
                            constants *out, mssp_error *err) {
    value_list values = {0};
    for (span rest = span_of(given ? given : ""); !span_is_empty(rest);) {
        span setting = span_take_field(&rest, ',');
        TRY(span_is_empty(setting) ? MSSP_OK
                                   : add_setting(owner, setting, declared, out, &values, err));
    }
    return values.count > 0 ? spell_sorted(owner, values, out, err) : MSSP_OK;
}
