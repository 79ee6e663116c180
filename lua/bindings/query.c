#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/query.h>

enum { STORE = 1, SQL, VALUES, NAMES, COUNT, MAY_WRITE, VISITOR };

typedef struct {
    lua_State *lua;
    bool is_heading, raised;
    const mssp_sql_value *values;
    size_t count;
} visit;

static void push_value(lua_State *lua, const mssp_sql_value *value) {
    if (value->type == MSSP_SQL_NULL) {
        lua_pushnil(lua);
    } else if (value->type == MSSP_SQL_INTEGER) {
        lua_pushinteger(lua, value->integer);
    } else if (value->type == MSSP_SQL_REAL) {
        lua_pushnumber(lua, value->real);
    } else {
        lua_pushlstring(lua, value->bytes, value->length);
    }
}

/* Runs protected, so that no error jumps across SQLite. (visitor, visit) */
static int call_visitor(lua_State *lua) {
    const visit *row = lua_touserdata(lua, 2);
    lua_settop(lua, 1);
    lua_createtable(lua, (int)row->count, 0);
    for (size_t i = 0; i < row->count; i++) {
        if (row->is_heading) {
            lua_pushstring(lua, row->values[i].name);
        } else {
            push_value(lua, &row->values[i]);
        }
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    lua_pushboolean(lua, row->is_heading);
    lua_call(lua, 2, 0);
    return 0;
}

static bool visit_row(void *context, bool is_heading, const mssp_sql_value *values, size_t count) {
    visit *row = context;
    *row = (visit){row->lua, is_heading, false, values, count};
    lua_pushcfunction(row->lua, call_visitor);
    lua_pushvalue(row->lua, VISITOR);
    lua_pushlightuserdata(row->lua, row);
    row->raised = lua_pcall(row->lua, 2, 0, 0) != LUA_OK;
    return row->raised;
}

/* The lists keep the strings alive. */
static mssp_sql_value read_parameter(lua_State *lua, lua_Integer position) {
    lua_rawgeti(lua, NAMES, position);
    mssp_sql_value value = {.name = optional_text(lua, -1, "the name of a parameter")};
    int type = lua_rawgeti(lua, VALUES, position);
    if (type == LUA_TSTRING) {
        value.type = MSSP_SQL_TEXT;
        value.bytes = lua_tolstring(lua, -1, &value.length);
    } else if (type == LUA_TBOOLEAN || lua_isinteger(lua, -1)) {
        value.type = MSSP_SQL_INTEGER;
        value.integer = type == LUA_TBOOLEAN ? lua_toboolean(lua, -1) : lua_tointeger(lua, -1);
    } else if (type == LUA_TNUMBER) {
        value.type = MSSP_SQL_REAL;
        value.real = lua_tonumber(lua, -1);
    } else if (type != LUA_TNIL) {
        luaL_error(lua, "a parameter of SQL cannot be a %s", lua_typename(lua, type));
    }
    lua_pop(lua, 2);
    return value;
}

/* (store, sql, values, names, count, may_write, visitor) */
static int query(lua_State *lua) {
    const char *sql = check_text(lua, SQL, "the SQL");
    luaL_checktype(lua, VALUES, LUA_TTABLE);
    luaL_checktype(lua, NAMES, LUA_TTABLE);
    luaL_checktype(lua, VISITOR, LUA_TFUNCTION);
    size_t count = (size_t)check_range(lua, COUNT, "the number of parameters", 0, INT32_MAX);
    mssp_sql_value *parameters = lua_newuserdatauv(lua, count * sizeof *parameters, 0);
    for (size_t i = 0; i < count; i++) {
        parameters[i] = read_parameter(lua, (lua_Integer)i + 1);
    }
    object *store = object_check(lua, STORE, &store_kind);
    visit row = {.lua = lua};
    mssp_query request = {sql, parameters, count, lua_toboolean(lua, MAY_WRITE), visit_row, &row};
    mssp_error err;
    store->users++;
    mssp_status status = mssp_store_query(store->resource, &request, &err);
    store->users--;
    return row.raised ? lua_error(lua) : push_status(lua, status, &err);
}

void open_query(lua_State *lua) {
    static const luaL_Reg functions[] = {{"query", query}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
}
