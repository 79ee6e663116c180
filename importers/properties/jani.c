#include "properties/jani.h"

#include "properties/jani_reward.h"
#include "properties/tokens.h"

static mssp_status refuse(const translation *out, const char *form) {
    return FAIL(out->err, MSSP_ERR_INPUT, "%s is not supported", form);
}

static bool has_op(const json_t *expression, const char *op) {
    return strcmp(jani_text(expression, "op"), op) == 0;
}

/* Appends nothing for a count of steps. */
static mssp_status translate_reward(translation *out, jani_reward reward) {
    if (reward.kind != JANI_STEPS) {
        translation_append(out, "{\"");
        TRY(jani_name_reward(out, reward));
        translation_append(out, "\"}");
    }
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

/* In discrete time, as in Storm, a bound on time is one on steps. */
static mssp_status translate_bounds(translation *out, json_t *model, const json_t *path) {
    const json_t *steps = json_object_get(path, "step-bounds");
    const json_t *time = json_object_get(path, "time-bounds");
    const json_t *rewards = json_object_get(path, "reward-bounds");
    const json_t *reward = json_array_get(rewards, 0);
    if (json_array_size(rewards) + (steps != NULL) + (time != NULL) > 1) {
        return refuse(out, "more than one bound");
    }
    if (reward) {
        TRY(translate_reward(out, jani_reward_of(model, reward)));
        return translate_interval(out, json_object_get(reward, "bounds"));
    }
    return steps || time ? translate_interval(out, steps ? steps : time) : MSSP_OK;
}

static mssp_status translate_path(translation *out, json_t *model, const json_t *path) {
    bool is_until = has_op(path, "U");
    if (!is_until && !has_op(path, "F") && !has_op(path, "G")) {
        return FAIL(out->err, MSSP_ERR_INPUT, "JANI's path operator '%.40s' is not supported",
                    jani_text(path, "op"));
    }
    if (is_until && !json_is_true(json_object_get(path, "left"))) {
        TRY(translate_expression(out, json_object_get(path, "left")));
        translation_append(out, " U");
    } else {
        translation_append(out, has_op(path, "G") ? "G" : "F");
    }
    TRY(translate_bounds(out, model, path));
    translation_append(out, " ");
    return translate_expression(out, json_object_get(path, is_until ? "right" : "exp"));
}

/* A chance or an expectation, and what it is compared with. */
typedef struct {
    const json_t *value;
    const char *relation; /* as PRISM spells it, or "=?" */
    const json_t *threshold;
} query_t;

static bool is_chance(const json_t *value) {
    return has_op(value, "Pmin") || has_op(value, "Pmax");
}

static bool is_expectation(const json_t *value) {
    return has_op(value, "Emin") || has_op(value, "Emax");
}

static query_t query_of(const json_t *expression) {
    static const struct {
        const char *op, *as_written, *reversed;
    } RELATIONS[] = {{"<", "<", ">"}, {"≤", "<=", ">="}, {">", ">", "<"}, {"≥", ">=", "<="}};
    const json_t *left = json_object_get(expression, "left");
    const json_t *right = json_object_get(expression, "right");
    for (size_t i = 0; i < sizeof RELATIONS / sizeof *RELATIONS; i++) {
        if (has_op(expression, RELATIONS[i].op)) {
            return is_chance(left) || is_expectation(left)
                       ? (query_t){left, RELATIONS[i].as_written, right}
                       : (query_t){right, RELATIONS[i].reversed, left};
        }
    }
    return (query_t){expression, "=?", NULL};
}

/* All between the operator's letter or reward, and the path. */
static mssp_status translate_comparison(translation *out, query_t query) {
    translation_append(out, jani_text(query.value, "op") + 1);
    translation_append(out, query.relation);
    TRY(query.threshold ? translate_expression(out, query.threshold) : MSSP_OK);
    translation_append(out, " [");
    return MSSP_OK;
}

static mssp_status translate_expectation(translation *out, json_t *model, query_t query) {
    const json_t *value = query.value;
    if (json_object_get(value, "step-instant") || json_object_get(value, "time-instant") ||
        json_object_get(value, "reward-instants") || !json_object_get(value, "reach")) {
        return refuse(out, "a cumulative, instantaneous or total reward");
    }
    jani_reward reward = jani_reward_of(model, value);
    translation_append(out, reward.kind == JANI_STEPS ? "T" : "R");
    TRY(translate_reward(out, reward));
    TRY(translate_comparison(out, query));
    translation_append(out, "F ");
    return translate_expression(out, json_object_get(value, "reach"));
}

static mssp_status translate_query(translation *out, json_t *model, const json_t *expression) {
    query_t query = query_of(expression);
    if (is_chance(query.value)) {
        translation_append(out, "P");
        TRY(translate_comparison(out, query));
        TRY(translate_path(out, model, json_object_get(query.value, "exp")));
    } else if (is_expectation(query.value)) {
        TRY(translate_expectation(out, model, query));
    } else if (json_object_get(expression, "left")) {
        return refuse(out, "an expression over a property's value, other than a threshold,");
    } else {
        return FAIL(out->err, MSSP_ERR_INPUT, "JANI's operator '%.40s' is not supported",
                    jani_text(expression, "op"));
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
    translation_append(out, strcmp(kind, "∀") == 0   ? "forall"
                            : strcmp(kind, "∃") == 0 ? "exists"
                                                     : kind);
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
