#include "bindings/bindings.h"
#include "bindings/values.h"

#include <stdlib.h>

OBJECT_KIND(model_kind, "mssp.Model", mssp_model_free);

/* Holds a selection while it is copied into a table. */
static void release_selection(void *set) {
    mssp_state_set_free(set);
    free(set);
}

static const object_kind selection_kind = {"mssp.Selection", release_selection};

void push_model(lua_State *lua, const mssp_model *model) {
    object *self = object_push(lua, &model_kind);
    self->resource = mssp_model_retain(model);
}

static const mssp_model *check_model(lua_State *lua) {
    return object_check(lua, 1, &model_kind)->resource;
}

static int model_states(lua_State *lua) {
    lua_pushinteger(lua, mssp_model_states(check_model(lua)));
    return 1;
}

static int model_choices(lua_State *lua) {
    lua_pushinteger(lua, mssp_model_choices(check_model(lua)));
    return 1;
}

static int model_transitions(lua_State *lua) {
    lua_pushinteger(lua, mssp_model_transitions(check_model(lua)));
    return 1;
}

static int model_hash(lua_State *lua) {
    lua_pushstring(lua, mssp_model_hash(check_model(lua)));
    return 1;
}

static int model_choice_count(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    lua_pushinteger(lua, mssp_model_choice_count(model, check_state(lua, 2, model)));
    return 1;
}

static uint32_t check_choice(lua_State *lua, const mssp_model *model, uint32_t state) {
    return (uint32_t)check_range(lua, 3, "a choice", 0, mssp_model_choice_count(model, state) - 1);
}

static int model_action(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    uint32_t state = check_state(lua, 2, model);
    lua_pushstring(lua, mssp_model_action(model, state, check_choice(lua, model, state)));
    return 1;
}

static int model_successors(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    uint32_t state = check_state(lua, 2, model);
    mssp_row row = mssp_model_row(model, state, check_choice(lua, model, state));
    lua_newtable(lua);
    for (uint32_t i = 0; i < row.count; i++) {
        lua_createtable(lua, 0, 2);
        set_integer(lua, "state", row.successors[i]);
        set_number(lua, "probability", row.weights[i] / row.total);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int push_texts(lua_State *lua, uint32_t (*count)(const mssp_model *),
                      const char *(*text)(const mssp_model *, uint32_t)) {
    const mssp_model *model = check_model(lua);
    lua_newtable(lua);
    for (uint32_t i = 0; i < count(model); i++) {
        lua_pushstring(lua, text(model, i));
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int model_labels(lua_State *lua) {
    return push_texts(lua, mssp_model_labels, mssp_model_label_name);
}

static int model_label_hint(lua_State *lua) {
    lua_pushstring(lua, mssp_model_label_hint(check_model(lua)));
    return 1;
}

void push_built_with(lua_State *lua, const mssp_built_with *built) {
    lua_createtable(lua, 0, 3);
    set_text(lua, "constants", built->constants);
    set_text(lua, "checker", built->checker);
    set_boolean(lua, "exact", built->exact);
}

static int model_built_with(lua_State *lua) {
    const mssp_built_with *built = mssp_model_built_with(check_model(lua));
    if (built) {
        push_built_with(lua, built);
    } else {
        lua_pushnil(lua);
    }
    return 1;
}

static int model_variables(lua_State *lua) {
    return push_texts(lua, mssp_model_variables, mssp_model_variable_name);
}

static int model_notes(lua_State *lua) {
    return push_texts(lua, mssp_model_notes, mssp_model_note);
}

static int model_values(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    uint32_t state = check_state(lua, 2, model);
    lua_newtable(lua);
    for (uint32_t variable = 0; variable < mssp_model_variables(model); variable++) {
        const char *name = mssp_model_variable_name(model, variable);
        int64_t value = mssp_model_value(model, variable, state);
        if (!mssp_model_has_value(model, variable, state)) {
            continue;
        }
        if (mssp_model_variable_is_boolean(model, variable)) {
            set_boolean(lua, name, value != 0);
        } else {
            set_integer(lua, name, value);
        }
    }
    return 1;
}

static int model_labelled(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    uint32_t label = 0, count = 0;
    if (!mssp_model_find_label(model, check_text(lua, 2, "a label"), &label)) {
        lua_pushnil(lua);
        return 1;
    }
    const uint32_t *states = mssp_model_label_states(model, label, &count);
    push_list(lua, states, count);
    return 1;
}

static int model_first_choice(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    lua_pushinteger(lua, mssp_model_first_choice(model, check_state(lua, 2, model)));
    return 1;
}

static int model_select(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    const char *text = check_text(lua, 2, "a selection of states");
    object *holder = object_push(lua, &selection_kind);
    mssp_state_set *set = calloc(1, sizeof *set);
    if (set == NULL) {
        return luaL_error(lua, "out of memory");
    }
    holder->resource = set;
    mssp_error err;
    mssp_status status = mssp_model_select(model, text, set, &err);
    if (status != MSSP_OK) {
        *set = (mssp_state_set){0};
        return push_failure(lua, status, &err);
    }
    push_list(lua, set->states, set->count);
    object_release(holder);
    return 1;
}

void open_model(lua_State *lua) {
    static const luaL_Reg methods[] = {{"states", model_states},
                                       {"choices", model_choices},
                                       {"transitions", model_transitions},
                                       {"hash", model_hash},
                                       {"choice_count", model_choice_count},
                                       {"action", model_action},
                                       {"successors", model_successors},
                                       {"labels", model_labels},
                                       {"label_hint", model_label_hint},
                                       {"built_with", model_built_with},
                                       {"variables", model_variables},
                                       {"notes", model_notes},
                                       {"values", model_values},
                                       {"labelled", model_labelled},
                                       {"first_choice", model_first_choice},
                                       {"select", model_select},
                                       {NULL, NULL}};
    object_define(lua, &selection_kind, NULL);
    lua_pop(lua, 1);
    object_define(lua, &model_kind, methods);
    lua_setfield(lua, -2, "Model");
}
