#include "properties/jani_reward.h"

#include <string.h>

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

static bool is_constant(const json_t *model, const char *name) {
    const json_t *constant = NULL;
    JANI_FOR_EACH (constant, model, "constants") {
        if (strcmp(jani_text(constant, "name"), name) == 0) {
            return true;
        }
    }
    return false;
}

/* A variable has its initial value wherever it is not set, on edges and in locations alike. A name
 * that the file does not declare is left for the model to know. */
static bool is_exported(json_t *model, jani_reward reward) {
    const char *name = json_string_value(reward.expression);
    if (!name || strchr(name, '"') || is_constant(model, name)) {
        return false;
    }
    const json_t *variable = jani_variable(model, name);
    const json_t *initial = json_object_get(variable, "initial-value");
    bool is_zero_unless_set = json_is_true(json_object_get(variable, "transient")) &&
                              json_is_number(initial) && json_number_value(initial) == 0;
    return (!variable || is_zero_unless_set) &&
           (reward.on_steps || !assigns(model, "assignments", name)) &&
           (reward.on_exit || !assigns(model, "transient-values", name));
}

jani_reward jani_reward_of(json_t *model, const json_t *holder) {
    jani_reward reward = {JANI_DERIVED_REWARD, json_object_get(holder, "exp"),
                          accumulates(holder, "steps"), accumulates(holder, "exit")};
    if (json_number_value(reward.expression) == 1 && reward.on_steps != reward.on_exit) {
        reward.kind = JANI_STEPS;
    } else if (is_exported(model, reward)) {
        reward.kind = JANI_EXPORTED_REWARD;
    }
    return reward;
}

/* Drops the brackets around all that was appended from `first` on, and puts ' for ". */
static void make_plain(translation *out, size_t first) {
    char *name = out->text.at + first;
    size_t length = out->text.count - first;
    if (*name == '(') {
        length -= 2;
        memmove(name, name + 1, length);
        name[length] = '\0';
        out->text.count = first + length;
    }
    for (char *quote = name; (quote = strchr(quote, '"')) != NULL;) {
        *quote = '\'';
    }
}

mssp_status jani_name_reward(translation *out, jani_reward reward) {
    if (reward.kind == JANI_EXPORTED_REWARD) {
        translation_append(out, json_string_value(reward.expression));
        return MSSP_OK;
    }
    if (!reward.on_steps && !reward.on_exit) {
        return FAIL(out->err, MSSP_ERR_INPUT,
                    "a reward that accumulates neither on steps nor on exit is not supported");
    }
    size_t first = out->text.count;
    TRY(translate_expression(out, reward.expression));
    TRY(out->owner->failed ? FAIL_MEMORY(out->err) : MSSP_OK);
    make_plain(out, first);
    translation_append(out, !reward.on_exit ? (json_is_object(reward.expression) ? "" : " (steps)")
                            : reward.on_steps ? " (steps and exit)"
                                              : " (exit)");
    return MSSP_OK;
}
