#include "bindings/values.h"

#include <string.h>

int push_failure(lua_State *lua, mssp_status status, const mssp_error *err) {
    if (status == MSSP_ERR_ARGUMENT) {
        lua_pushstring(lua, err->message);
        return lua_error(lua);
    }
    luaL_pushfail(lua);
    lua_pushstring(lua, err->message);
    return 2;
}

int push_status(lua_State *lua, mssp_status status, const mssp_error *err) {
    if (status != MSSP_OK) {
        return push_failure(lua, status, err);
    }
    lua_pushboolean(lua, true);
    return 1;
}

int hand_over(lua_State *lua, object *self, void *resource, mssp_status status,
              const mssp_error *err) {
    self->resource = resource;
    return status == MSSP_OK ? 1 : push_failure(lua, status, err);
}

int insist(lua_State *lua, mssp_status status, const mssp_error *err) {
    return status == MSSP_OK ? 0 : push_failure(lua, MSSP_ERR_ARGUMENT, err);
}

lua_Integer check_range(lua_State *lua, int index, const char *what, lua_Integer min,
                        lua_Integer max) {
    int is_integer = 0;
    lua_Integer value = lua_tointegerx(lua, index, &is_integer);
    if (lua_type(lua, index) != LUA_TNUMBER || !is_integer || value < min || value > max) {
        const char *given = lua_type(lua, index) == LUA_TNUMBER ? luaL_tolstring(lua, index, NULL)
                                                                : luaL_typename(lua, index);
        lua_pushfstring(lua, "%s must be a whole number from %I to %I, not %s", what, min, max,
                        given);
        lua_error(lua);
    }
    return value;
}

uint32_t check_state(lua_State *lua, int index, const mssp_model *model) {
    return (uint32_t)check_range(lua, index, "a state", 0, mssp_model_states(model) - 1);
}

uint32_t check_agent(lua_State *lua, int index, uint32_t agents) {
    return (uint32_t)check_range(lua, index, "an agent", 1, agents) - 1;
}

const char *check_text(lua_State *lua, int index, const char *what) {
    if (lua_type(lua, index) != LUA_TSTRING) {
        luaL_error(lua, "%s must be a string, not %s", what, luaL_typename(lua, index));
    }
    size_t length = 0;
    const char *text = lua_tolstring(lua, index, &length);
    if (strlen(text) != length) {
        luaL_error(lua, "%s contains a zero byte", what);
    }
    return text;
}

const char *optional_text(lua_State *lua, int index, const char *what) {
    return lua_isnoneornil(lua, index) ? NULL : check_text(lua, index, what);
}

void check_list(lua_State *lua, int index, const char *what, size_t count) {
    if (!lua_istable(lua, index) || lua_rawlen(lua, index) != count) {
        luaL_error(lua, "%s must be a list of %I items", what, (lua_Integer)count);
    }
}

void check_reals(lua_State *lua, int index, const char *what, double *out, size_t count) {
    check_list(lua, index, what, count);
    for (size_t i = 0; i < count; i++) {
        if (lua_rawgeti(lua, index, (lua_Integer)i + 1) != LUA_TNUMBER) {
            luaL_error(lua, "%s must be numbers, not %s", what, luaL_typename(lua, -1));
        }
        out[i] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
}

uint32_t *check_states(lua_State *lua, int index, const mssp_model *model, uint32_t *count) {
    index = lua_absindex(lua, index);
    if (!lua_istable(lua, index) || lua_rawlen(lua, index) > UINT32_MAX) {
        luaL_error(lua, "expected a list of states, not %s", luaL_typename(lua, index));
    }
    *count = (uint32_t)lua_rawlen(lua, index);
    uint32_t *states = lua_newuserdatauv(lua, *count * sizeof *states, 0);
    for (uint32_t i = 0; i < *count; i++) {
        lua_rawgeti(lua, index, (lua_Integer)i + 1);
        states[i] = check_state(lua, -1, model);
        lua_pop(lua, 1);
    }
    return states;
}

void push_list(lua_State *lua, const uint32_t *items, uint32_t count) {
    lua_createtable(lua, count <= INT32_MAX ? (int)count : 0, 0);
    for (uint32_t i = 0; i < count; i++) {
        lua_pushinteger(lua, items[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

void set_integer(lua_State *lua, const char *key, lua_Integer value) {
    lua_pushinteger(lua, value);
    lua_setfield(lua, -2, key);
}

void set_number(lua_State *lua, const char *key, double value) {
    lua_pushnumber(lua, value);
    lua_setfield(lua, -2, key);
}

void set_boolean(lua_State *lua, const char *key, bool value) {
    lua_pushboolean(lua, value);
    lua_setfield(lua, -2, key);
}

void set_text(lua_State *lua, const char *key, const char *value) {
    lua_pushstring(lua, value);
    lua_setfield(lua, -2, key);
}
