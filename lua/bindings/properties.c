#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/properties.h>
#include <stdlib.h>

static void free_objective(mssp_objective *objective) {
    mssp_objective_free(objective);
    free(objective);
}

OBJECT_KIND(properties_kind, "mssp.Properties", mssp_properties_free);
OBJECT_KIND(objective_kind, "mssp.Objective", free_objective);

static mssp_properties *check_properties(lua_State *lua) {
    return object_check(lua, 1, &properties_kind)->resource;
}

/* (text, is_path) -> properties */
static int new_properties(lua_State *lua) {
    bool is_path = lua_toboolean(lua, 2);
    const char *text = check_text(lua, 1, is_path ? "the path" : "a property");
    object *self = object_push(lua, &properties_kind);
    mssp_properties *properties = NULL;
    mssp_error err;
    mssp_status status =
        (is_path ? mssp_properties_read : mssp_properties_parse)(text, &properties, &err);
    return hand_over(lua, self, properties, status, &err);
}

static int list(lua_State *lua) {
    const mssp_properties *properties = check_properties(lua);
    lua_newtable(lua);
    for (uint32_t i = 0; i < mssp_properties_count(properties); i++) {
        lua_newtable(lua);
        set_integer(lua, "number", (lua_Integer)i + 1);
        set_text(lua, "name", mssp_properties_name(properties, i));
        set_text(lua, "text", mssp_properties_text(properties, i));
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int lacks(lua_State *lua) {
    lua_pushboolean(lua,
                    mssp_properties_lack(check_properties(lua), check_text(lua, 2, "a constant")));
    return 1;
}

static int define(lua_State *lua) {
    mssp_error err;
    return push_status(lua,
                       mssp_properties_define(check_properties(lua),
                                              check_text(lua, 2, "a constant"),
                                              check_text(lua, 3, "a value"), &err),
                       &err);
}

/* (properties, number, model) -> the fields of an instance's specification */
static int resolve_property(lua_State *lua) {
    const mssp_properties *properties = check_properties(lua);
    lua_Integer number = check_range(lua, 2, "a property", 1, mssp_properties_count(properties));
    const mssp_model *model = object_check(lua, 3, &model_kind)->resource;
    object *holder = object_push(lua, &objective_kind);
    mssp_objective *objective = holder->resource = calloc(1, sizeof *objective);
    if (!objective) {
        return luaL_error(lua, "out of memory");
    }
    mssp_error err;
    mssp_status status =
        mssp_properties_resolve(properties, (uint32_t)number - 1, model, objective, &err);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_newtable(lua);
    push_list(lua, objective->targets.states, objective->targets.count);
    lua_setfield(lua, -2, "to");
    if (objective->avoided.count > 0) {
        push_list(lua, objective->avoided.states, objective->avoided.count);
        lua_setfield(lua, -2, "avoid");
    }
    if (objective->has_reward) {
        set_integer(lua, "reward", (lua_Integer)objective->reward + 1);
    }
    set_text(lua, "deadline", objective->deadline);
    object_release(holder);
    return 1;
}

/* Another reference, so that one built model serves several properties. */
static int share_model(lua_State *lua) {
    push_model(lua, object_check(lua, 1, &model_kind)->resource);
    return 1;
}

void open_properties(lua_State *lua) {
    static const luaL_Reg methods[] = {
        {"list", list}, {"lacks", lacks}, {"define", define}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"properties", new_properties},
                                         {"resolve_property", resolve_property},
                                         {"share_model", share_model},
                                         {NULL, NULL}};
    object_define(lua, &objective_kind, NULL);
    lua_pop(lua, 1);
    object_define(lua, &properties_kind, methods);
    lua_setfield(lua, -2, "Properties");
    luaL_setfuncs(lua, functions, 0);
}
