#include "bindings/bindings.h"
#include "bindings/values.h"

OBJECT_KIND(options_kind, "mssp.Options", mssp_options_free);

static mssp_status set_option(lua_State *lua, mssp_options *options, mssp_error *err) {
    const char *name = check_text(lua, -2, "the name of an option");
    switch (lua_type(lua, -1)) {
    case LUA_TNUMBER:
        return mssp_options_set_number(options, name, lua_tonumber(lua, -1), err);
    case LUA_TBOOLEAN:
        return mssp_options_set(options, name, lua_toboolean(lua, -1) ? "true" : "false", err);
    default:
        return mssp_options_set(options, name, check_text(lua, -1, name), err);
    }
}

/* (options, start or nil) */
static int new_options(lua_State *lua) {
    luaL_checktype(lua, 1, LUA_TTABLE);
    lua_settop(lua, 2);
    object *self = object_push(lua, &options_kind);
    mssp_options *options = NULL;
    mssp_error err;
    mssp_status status = mssp_options_new(&options, &err);
    self->resource = options;
    if (status == MSSP_OK && !lua_isnil(lua, 2)) {
        mssp_options_set_start(options, object_check(lua, 2, &strategy_kind)->resource);
    }
    lua_pushnil(lua);
    while (status == MSSP_OK && lua_next(lua, 1)) {
        status = set_option(lua, options, &err);
        lua_pop(lua, 1);
    }
    return status == MSSP_OK ? 1 : push_failure(lua, MSSP_ERR_ARGUMENT, &err);
}

static int solver(lua_State *lua) {
    lua_pushstring(lua, mssp_options_solver(object_check(lua, 1, &options_kind)->resource));
    return 1;
}

static int key(lua_State *lua) {
    char text[MSSP_OPTIONS_KEY_SIZE];
    mssp_options_key(object_check(lua, 1, &options_kind)->resource, text);
    lua_pushstring(lua, text);
    return 1;
}

static int list_options(lua_State *lua) {
    static const char *const types[] = {[MSSP_OPTION_FLAG] = "flag",
                                        [MSSP_OPTION_INTEGER] = "integer",
                                        [MSSP_OPTION_REAL] = "real",
                                        [MSSP_OPTION_WORD] = "word"};
    lua_newtable(lua);
    for (size_t i = 0; i < mssp_option_count(); i++) {
        const mssp_option_info *option = mssp_option_at(i);
        lua_newtable(lua);
        set_text(lua, "name", option->name);
        set_text(lua, "type", types[option->type]);
        set_number(lua, "default", option->default_value);
        set_number(lua, "min", option->min);
        set_number(lua, "max", option->max);
        set_text(lua, "words", option->words);
        set_text(lua, "help", option->help);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

void open_options(lua_State *lua) {
    static const luaL_Reg methods[] = {{"solver", solver}, {"key", key}, {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"options", new_options}, {"list_options", list_options}, {NULL, NULL}};
    object_define(lua, &options_kind, methods);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
}
