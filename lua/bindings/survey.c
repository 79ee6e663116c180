/* Facts about a whole model, which a loop in Lua would be slow to find. */
#include "bindings/bindings.h"
#include "bindings/values.h"

static bool only_loops(const mssp_model *model, uint32_t state) {
    for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
        mssp_row row = mssp_model_row(model, state, choice);
        if (row.count > 1 || row.successors[0] != state) {
            return false;
        }
    }
    return true;
}

static int deadlocks(lua_State *lua) {
    const mssp_model *model = object_check(lua, 1, &model_kind)->resource;
    lua_newtable(lua);
    for (uint32_t state = 0, count = 0; state < mssp_model_states(model); state++) {
        if (only_loops(model, state)) {
            lua_pushinteger(lua, state);
            lua_rawseti(lua, -2, ++count);
        }
    }
    return 1;
}

static void push_range(lua_State *lua, const mssp_model *model, uint32_t variable) {
    int64_t min = INT64_MAX, max = INT64_MIN;
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        if (!mssp_model_has_value(model, variable, state)) {
            continue;
        }
        int64_t value = mssp_model_value(model, variable, state);
        min = value < min ? value : min;
        max = value > max ? value : max;
    }
    lua_createtable(lua, 0, 4);
    set_text(lua, "name", mssp_model_variable_name(model, variable));
    set_text(lua, "type", mssp_model_variable_is_boolean(model, variable) ? "boolean" : "integer");
    set_integer(lua, "min", min <= max ? min : 0); /* no state may have a value */
    set_integer(lua, "max", min <= max ? max : 0);
}

static int ranges(lua_State *lua) {
    const mssp_model *model = object_check(lua, 1, &model_kind)->resource;
    lua_newtable(lua);
    for (uint32_t variable = 0; variable < mssp_model_variables(model); variable++) {
        push_range(lua, model, variable);
        lua_rawseti(lua, -2, (lua_Integer)variable + 1);
    }
    return 1;
}

static bool state_has_fraction(const mssp_model *model, uint32_t state) {
    for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
        for (uint32_t i = mssp_model_row(model, state, choice).count; i-- > 0;) {
            if (mssp_model_fraction(model, state, choice, i)) {
                return true;
            }
        }
    }
    return false;
}

static int has_fractions(lua_State *lua) {
    const mssp_model *model = object_check(lua, 1, &model_kind)->resource;
    bool found = false;
    for (uint32_t state = 0; !found && state < mssp_model_states(model); state++) {
        found = state_has_fraction(model, state);
    }
    lua_pushboolean(lua, found);
    return 1;
}

void open_survey(lua_State *lua) {
    static const luaL_Reg methods[] = {{"deadlocks", deadlocks},
                                       {"ranges", ranges},
                                       {"has_fractions", has_fractions},
                                       {NULL, NULL}};
    lua_getfield(lua, -1, "Model");
    luaL_setfuncs(lua, methods, 0);
    lua_pop(lua, 1);
}
