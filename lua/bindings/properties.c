#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/properties.h>

OBJECT_KIND(properties_kind, "mssp.Properties", mssp_properties_free);
OBJECT_KIND(property_query_kind, "mssp.PropertyQuery", mssp_property_query_free);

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

static void push_specification(lua_State *lua, const mssp_property_query *query) {
    const mssp_objective *objective = &query->objective;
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
    if (query->has_start) {
        set_integer(lua, "from", query->start);
    }
    set_text(lua, "deadline", objective->deadline);
    set_text(lua, "confidence", query->confidence);
}

/* Gives the number of values pushed: none if the specification says all. */
static int push_reading(lua_State *lua, const mssp_property_query *query) {
    if (!query->threshold && !query->is_of_no_arrival && !query->prints_states &&
        !query->is_strict_quantile) {
        return 0;
    }
    lua_newtable(lua);
    set_text(lua, "threshold", query->threshold);
    set_text(lua, "relation", query->threshold ? RELATION_NAMES[query->relation] : NULL);
    set_boolean(lua, "is_of_no_arrival", query->is_of_no_arrival);
    set_boolean(lua, "prints_states", query->prints_states);
    if (query->is_strict_quantile) {
        set_boolean(lua, "is_strict_quantile", true);
    }
    return 1;
}

/* (properties, number, model) -> the fields of an instance's specification, mssp.PropertyReading?
 */
static int resolve_property(lua_State *lua) {
    const mssp_properties *properties = check_properties(lua);
    lua_Integer number = check_range(lua, 2, "a property", 1, mssp_properties_count(properties));
    const mssp_model *model = object_check(lua, 3, &model_kind)->resource;
    object *holder = object_push(lua, &property_query_kind);
    mssp_property_query *query = NULL;
    mssp_error err;
    mssp_status status =
        mssp_properties_query(properties, (uint32_t)number - 1, model, &query, &err);
    holder->resource = query;
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    push_specification(lua, query);
    int results = 1 + push_reading(lua, query);
    object_release(holder);
    return results;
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
    object_define(lua, &property_query_kind, NULL);
    lua_pop(lua, 1);
    object_define(lua, &properties_kind, methods);
    lua_setfield(lua, -2, "Properties");
    luaL_setfuncs(lua, functions, 0);
}
