#include "properties/jani.h"

#include "properties/jani_expression.h"
#include "properties/tokens.h"

static mssp_status refuse(const translation *out, const char *form) {
    return FAIL(out->err, MSSP_ERR_INPUT, "%s is not supported", form);
}

static bool has_op(const json_t *expression, const char *op) {
    return strcmp(jani_text(expression, "op"), op) == 0;
}

static bool accumulates(const json_t *holder, const char *what) {
    const json_t *item = NULL;
    JANI_FOR_EACH (item, holder, "accumulate") {
        if (json_is_string(item) && strcmp(json_string_value(item), what) == 0) {
            return true;
        }
    }
    return false;
}

/* Whether a list called `key`, anywhere below `value`, assigns to the variable. */
static bool assigns(json_t *value, const char *key, const char *variable) {
    const json_t *assignment = NULL;
    JANI_FOR_EACH (assignment, value, key) {
        if (strcmp(jani_text(assignment, "ref"), variable) == 0) {
            return true;
        }
    }
    static const char *const PARTS[] = {"automata", "locations", "edges", "destinations"};
    for (size_t i = 0; i < sizeof PARTS / sizeof *PARTS; i++) {
        json_t *part = NULL;
        JANI_FOR_EACH (part, value, PARTS[i]) {
            if (assigns(part, key, variable)) {
                return true;
            }
        }
    }
    return false;
}

static bool starts_at_zero(const json_t *model, const char *name) {
    const json_t *variable = NULL;
    JANI_FOR_EACH (variable, model, "variables") {
        if (strcmp(jani_text(variable, "name"), name) == 0) {
            const json_t *initial = json_object_get(variable, "initial-value");
            return json_is_number(initial) && json_number_value(initial) == 0;
        }
    }
    return true;
}

static bool counts_steps(const json_t *holder) {
    return json_number_value(json_object_get(holder, "exp")) == 1 && !accumulates(holder, "time") &&
           accumulates(holder, "steps") != accumulates(holder, "exit");
}

/* A reward structure has all that its variable is set to, on edges and in locations. */
static mssp_status translate_reward(translation *out, json_t *model, const json_t *holder) {
    const char *name = jani_text(holder, "exp");
    if (!*name || strchr(name, '"')) {
        return refuse(out, "a reward that is neither a variable nor 1 for each step");
    }
    if (!starts_at_zero(model, name)) {
        return refuse(out, "a reward whose initial value is not 0");
    }
    if ((!accumulates(holder, "steps") && assigns(model, "assignments", name)) ||
        (!accumulates(holder, "exit") && assigns(model, "transient-values", name))) {
        return refuse(out, "accumulating only a part of a reward");
    }
    translation_append(out, "{\"");
    translation_append(out, name);
    translation_append(out, "\"}");
    return MSSP_OK;
}

static mssp_status translate_interval(translation *out, const json_t *interval) {
    const json_t *lower = json_object_get(interval, "lower");
    if (lower && (!json_is_number(lower) || json_number_value(lower) != 0 ||
                  json_is_true(json_object_get(interval, "lower-exclusive")))) {
        return refuse(out, "a lower bound on time");
    }
    translation_append(out,
                       json_is_true(json_object_get(interval, "upper-exclusive")) ? "<" : "<=");
    return translate_expression(out, json_object_get(interval, "upper"));
}

static mssp_status translate_bounds(translation *out, json_t *model, const json_t *path) {
    const json_t *steps = json_object_get(path, "step-bounds");
    const json_t *rewards = json_object_get(path, "reward-bounds");
    const json_t *reward = json_array_get(rewards, 0);
    if (json_object_get(path, "time-bounds")) {
        return refuse(out, "a bound on continuous time (time-bounds)");
    }
    if (json_array_size(rewards) + (steps != NULL) > 1) {
        return refuse(out, "more than one bound");
    }
    if (reward) {
        TRY(counts_steps(reward) ? MSSP_OK : translate_reward(out, model, reward));
        return translate_interval(out, json_object_get(reward, "bounds"));
    }
    return steps ? translate_interval(out, steps) : MSSP_OK;
}

static mssp_status translate_path(translation *out, json_t *model, const json_t *path) {
    bool is_until = has_op(path, "U");
    if (!is_until && !has_op(path, "F")) {
        return FAIL(out->err, MSSP_ERR_INPUT, "JANI's path operator '%.40s' is not supported",
                    jani_text(path, "op"));
    }
    if (is_until && !json_is_true(json_object_get(path, "left"))) {
        TRY(translate_expression(out, json_object_get(path, "left")));
        translation_append(out, " U");
    } else {
        translation_append(out, "F");
    }
    TRY(translate_bounds(out, model, path));
    translation_append(out, " ");
    return translate_expression(out, json_object_get(path, is_until ? "right" : "exp"));
}

static mssp_status translate_expectation(translation *out, json_t *model, const json_t *query) {
    if (json_object_get(query, "step-instant") || json_object_get(query, "time-instant") ||
        json_object_get(query, "reward-instants") || !json_object_get(query, "reach")) {
        return refuse(out, "a cumulative, instantaneous or total reward");
    }
    translation_append(out, counts_steps(query) ? "T" : "R");
    TRY(counts_steps(query) ? MSSP_OK : translate_reward(out, model, query));
    translation_append(out, has_op(query, "Emin") ? "min=? [F " : "max=? [F ");
    return translate_expression(out, json_object_get(query, "reach"));
}

static mssp_status translate_query(translation *out, json_t *model, const json_t *query) {
    if (has_op(query, "Pmin") || has_op(query, "Pmax")) {
        translation_append(out, jani_text(query, "op"));
        translation_append(out, "=? [");
        TRY(translate_path(out, model, json_object_get(query, "exp")));
    } else if (has_op(query, "Emin") || has_op(query, "Emax")) {
        TRY(translate_expectation(out, model, query));
    } else if (json_object_get(query, "left")) {
        return refuse(out, "a threshold, or another expression over a property's value,");
    } else {
        return FAIL(out->err, MSSP_ERR_INPUT, "JANI's operator '%.40s' is not supported",
                    jani_text(query, "op"));
    }
    translation_append(out, "]");
    return MSSP_OK;
}

static mssp_status translate_property(translation *out, json_t *model, const json_t *filter) {
    if (!has_op(filter, "filter")) {
        return translate_query(out, model, filter);
    }
    const json_t *values = json_object_get(filter, "values"),
                 *states = json_object_get(filter, "states");
    const char *kind = jani_text(filter, "fun");
    if (strcmp(kind, "values") == 0 && has_op(states, "initial")) {
        return translate_query(out, model, values);
    }
    translation_append(out, "filter(");
    translation_append(out, kind);
    translation_append(out, ", ");
    TRY(translate_query(out, model, values));
    translation_append(out, ", ");
    TRY(translate_expression(out, states));
    translation_append(out, ")");
    return MSSP_OK;
}

mssp_status jani_add_properties(mssp_properties *list, span source, mssp_error *err) {
    json_error_t syntax;
    json_t *model = json_loadb(source.at, span_length(source), JSON_DECODE_INT_AS_REAL, &syntax);
    if (!model) {
        return FAIL(err, MSSP_ERR_INPUT, "line %d: %s", syntax.line, syntax.text);
    }
    pool_t *owner = &list->memory;
    const json_t *property = NULL;
    JANI_FOR_EACH (property, model, "properties") {
        mssp_error refusal;
        translation out = {.owner = owner, .err = &refusal};
        const char *name = jani_text(property, "name");
        listed_property item = {.name = *name ? span_text(owner, span_of(name)) : NULL, .text = ""};
        if (translate_property(&out, model, json_object_get(property, "expression")) == MSSP_OK) {
            item.text = translation_text(&out);
        } else {
            item.refusal = span_text(owner, span_of(refusal.message));
        }
        (void)VECTOR_PUSH(owner, list->items, item);
    }
    json_decref(model);
    return MSSP_OK;
}

static void define(pool_t *owner, const json_t *declaration, const json_t *body,
                   definitions_t *table) {
    translation out = {.owner = owner};
    const char *name = jani_text(declaration, "name");
    if (!body || translate_expression(&out, body) == MSSP_OK) {
        definitions_add(owner, table, name, strlen(name),
                        (definition_t){.body = body ? translation_text(&out) : NULL});
    }
}

void jani_add_definitions(pool_t *owner, span source, definitions_t *table) {
    json_t *model = json_loadb(source.at, span_length(source), JSON_DECODE_INT_AS_REAL, NULL);
    const json_t *item = NULL;
    JANI_FOR_EACH (item, model, "constants") {
        define(owner, item, json_object_get(item, "value"), table);
    }
    JANI_FOR_EACH (item, model, "functions") {
        if (json_array_size(json_object_get(item, "parameters")) == 0) {
            define(owner, item, json_object_get(item, "body"), table);
        }
    }
    json_decref(model);
}
