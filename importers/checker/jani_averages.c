/* The values are expressions, so it takes Storm to compare them. It builds a variant of the source
 * in which each reward has a twin, its "spread". A destination sets the spread to 1 if its value is
 * not that of the edge's first possible destination. The mean of the spread is then positive
 * exactly where the values differ. */
#include "checker/jani_averages.h"

#include <stdio.h>

#include "checker/outcome.h"
#include "model/averages.h"
#include "properties/jani_expression.h"

enum { SPREAD_NAME_SIZE = 32 };

typedef struct {
    const char *name;
    json_t *initial; /* what it is where no assignment sets it */
    char spread[SPREAD_NAME_SIZE];
    bool may_differ;
} reward_variable;

static const char *spread_name(uint32_t reward, char name[SPREAD_NAME_SIZE]) {
    snprintf(name, SPREAD_NAME_SIZE, "mssp_spread_%u", reward + 1);
    return name;
}

static json_t *assignment_in(const json_t *destination, const reward_variable *reward) {
    json_t *assignment = NULL, *last = NULL;
    JANI_FOR_EACH (assignment, destination, "assignments") {
        last = strcmp(jani_text(assignment, "ref"), reward->name) == 0 ? assignment : last;
    }
    return last;
}

static json_t *value_in(const json_t *destination, const reward_variable *reward) {
    const json_t *assignment = assignment_in(destination, reward);
    return assignment ? json_object_get(assignment, "value") : reward->initial;
}

/* Assignments with an index take effect in turns, so equal expressions may have unequal values. */
static bool is_sequenced(const json_t *destination, const reward_variable *reward) {
    const json_t *assignment = assignment_in(destination, reward), *other = NULL;
    double turn = json_number_value(json_object_get(assignment, "index"));
    JANI_FOR_EACH (other, destination, "assignments") {
        if (assignment && !json_is_number(value_in(destination, reward)) &&
            json_number_value(json_object_get(other, "index")) < turn) {
            return true;
        }
    }
    return false;
}

static bool are_equal(const json_t *one, const json_t *other) {
    return json_is_number(one) && json_is_number(other)
               ? json_number_value(one) == json_number_value(other)
               : json_equal(one, other);
}

/* A new expression for the value in the first destination whose probability is positive. */
static json_t *first_possible_value(const json_t *destinations, const reward_variable *reward) {
    json_t *value = NULL;
    for (size_t i = json_array_size(destinations); i-- > 0;) {
        const json_t *destination = json_array_get(destinations, i);
        json_t *chance = json_object_get(json_object_get(destination, "probability"), "exp");
        if (!value || !chance || json_number_value(chance) > 0) {
            json_decref(value);
            value = json_incref(value_in(destination, reward));
        } else {
            value =
                json_pack("{ss,s{ss,sO,si},sO,so}", "op", "ite", "if", "op", ">", "left", chance,
                          "right", 0, "then", value_in(destination, reward), "else", value);
        }
        if (!value) {
            break;
        }
    }
    return value;
}

/* These give false if memory ran out. The first takes the reference to `item`. */
static bool append_to(json_t *object, const char *key, json_t *item) {
    if (!json_object_get(object, key) && json_object_set_new(object, key, json_array()) != 0) {
        json_decref(item);
        return false;
    }
    return json_array_append_new(json_object_get(object, key), item) == 0;
}

static bool add_spread_to_edge(json_t *edge, reward_variable *reward) {
    json_t *destinations = json_object_get(edge, "destinations"), *destination = NULL;
    const json_t *first = value_in(json_array_get(destinations, 0), reward);
    bool may_differ = false, is_comparable = true;
    JANI_FOR_EACH (destination, edge, "destinations") {
        may_differ |= !are_equal(value_in(destination, reward), first);
        is_comparable &= !is_sequenced(destination, reward);
    }
    if (json_array_size(destinations) < 2 || (!may_differ && is_comparable)) {
        return true;
    }
    reward->may_differ = true;
    json_t *usual = first_possible_value(destinations, reward);
    bool is_added = usual != NULL;
    JANI_FOR_EACH (destination, edge, "destinations") {
        json_t *differs =
            is_comparable
                ? json_pack("{ss,s{ss,sO,sO},si,si}", "op", "ite", "if", "op", "=", "left",
                            value_in(destination, reward), "right", usual, "then", 0, "else", 1)
                : json_integer(1);
        is_added &= append_to(destination, "assignments",
                              json_pack("{ss,so}", "ref", reward->spread, "value", differs));
    }
    json_decref(usual);
    return is_added;
}

static bool add_spread(json_t *root, reward_variable *reward) {
    json_t *automaton = NULL, *edge = NULL;
    bool is_added = true;
    JANI_FOR_EACH (automaton, root, "automata") {
        JANI_FOR_EACH (edge, automaton, "edges") {
            is_added &= add_spread_to_edge(edge, reward);
        }
    }
    return is_added && (!reward->may_differ ||
                        append_to(root, "variables",
                                  json_pack("{ss,ss,sb,si}", "name", reward->spread, "type", "real",
                                            "transient", true, "initial-value", 0)));
}

static bool has_positive_spread(const mssp_model *variant, uint32_t spread, uint32_t state) {
    const uint32_t *values = variant->rewards.at[spread].branch;
    for (uint32_t b = first_branch_of(variant, state); b < first_branch_of(variant, state + 1);
         b++) {
        if (values && values[b] != 0) {
            return true;
        }
    }
    return false;
}

/* Without a variant that can tell, every state is marked. */
static void mark_states(const mssp_model *variant, uint32_t reward, mssp_model *model) {
    char name[SPREAD_NAME_SIZE];
    uint32_t spread = 0;
    bool can_tell =
        variant && strcmp(variant->hash, model->hash) == 0 &&
        mssp_model_find_reward(variant, spread_name(reward, name), &spread, NULL) == MSSP_OK &&
        !mssp_model_reward_fault(variant, spread);
    for (uint32_t state = 0; state < model->states; state++) {
        if (!can_tell || has_positive_spread(variant, spread, state)) {
            mark_averaged(model, reward, state);
        }
    }
}

static mssp_status build_variant(const job *run, const json_t *root, mssp_model **out,
                                 mssp_error *err) {
    job again = *run;
    char path[PATH_MAX];
    snprintf(path, PATH_MAX, "%s/spread.jani", run->space.folder);
    if (json_dump_file(root, path, JSON_COMPACT) != 0) {
        return FAIL(err, MSSP_ERR_IO, "cannot write %s", path);
    }
    job_name_files(&again, "spread");
    TRY(job_build_with_storm(&again, path, err));
    mssp_status status = outcome_read(&again, NULL, out, err);
    /* Being killed says nothing of the model, so nothing may be kept of such a build. */
    return status == MSSP_ERR_INPUT && again.end != PROCESS_KILLED ? MSSP_OK : status;
}

static mssp_status mark_with(const job *run, json_t *root, mssp_model *model, mssp_error *err) {
    uint32_t count = (uint32_t)MIN(run->declared.rewards.count, MSSP_MAX_REWARDS);
    bool may_differ[MSSP_MAX_REWARDS], needs_variant = false;
    for (uint32_t i = 0; i < count; i++) {
        reward_variable reward = {.name = run->declared.rewards.at[i].name};
        reward.initial = json_object_get(jani_variable(root, reward.name), "initial-value");
        spread_name(i, reward.spread);
        TRY(!reward.initial || add_spread(root, &reward) ? MSSP_OK : FAIL_MEMORY(err));
        needs_variant |= may_differ[i] = reward.may_differ;
    }
    mssp_model *variant = NULL;
    TRY(needs_variant ? build_variant(run, root, &variant, err) : MSSP_OK);
    for (uint32_t i = 0; i < count; i++) {
        if (may_differ[i]) {
            mark_states(variant, i, model);
        }
    }
    mssp_model_free(variant);
    return model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status jani_mark_averages(const job *run, mssp_model *model, mssp_error *err) {
    if (run->declared.rewards.count == 0) {
        return MSSP_OK;
    }
    /* Integers stay integers here, since Storm tells them from reals. */
    json_error_t syntax;
    json_t *root =
        json_loadb(run->declared.source.at, span_length(run->declared.source), 0, &syntax);
    mssp_status status = root ? mark_with(run, root, model, err)
                              : FAIL(err, MSSP_ERR_INPUT, "line %d: %s", syntax.line, syntax.text);
    json_decref(root);
    return status;
}
