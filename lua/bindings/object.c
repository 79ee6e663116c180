#include "bindings/object.h"

#include <stdbool.h>

void object_release(object *self) {
    if (self->resource != NULL) {
        self->kind->release(self->resource);
        self->resource = NULL;
    }
}

static int close_object(lua_State *lua) {
    const object_kind *kind = lua_touserdata(lua, lua_upvalueindex(1));
    object *self = luaL_checkudata(lua, 1, kind->name);
    if (self->users > 0) {
        return luaL_error(lua, "attempt to close an %s that is in use", kind->name);
    }
    object_release(self);
    return 0;
}

void object_define(lua_State *lua, const object_kind *kind, const luaL_Reg *methods) {
    static const luaL_Reg finalizers[] = {
        {"__gc", close_object}, {"__close", close_object}, {NULL, NULL}};
    luaL_newmetatable(lua, kind->name);
    lua_pushlightuserdata(lua, (void *)kind);
    luaL_setfuncs(lua, finalizers, 1);

    lua_newtable(lua);
    if (methods != NULL) {
        luaL_setfuncs(lua, methods, 0);
    }
    lua_getfield(lua, -2, "__close");
    lua_setfield(lua, -2, "close");
    lua_pushvalue(lua, -1);
    lua_setfield(lua, -3, "__index");
    lua_remove(lua, -2);
}

object *object_push(lua_State *lua, const object_kind *kind) {
    object *self = lua_newuserdatauv(lua, sizeof *self, 0);
    *self = (object){.kind = kind};
    luaL_setmetatable(lua, kind->name);
    /* The collector sees only these few bytes, so a loop over large models would pile them up. */
    enum { NOMINAL_KILOBYTES = 64 };
    if (lua_gc(lua, LUA_GCISRUNNING) == 1) {
        lua_gc(lua, LUA_GCSTEP, NOMINAL_KILOBYTES);
    }
    return self;
}

object *object_check(lua_State *lua, int argument, const object_kind *kind) {
    object *self = luaL_testudata(lua, argument, kind->name);
    if (self == NULL) { /* luaL_checkudata would name a function that the script never called */
        bool has_name = luaL_getmetafield(lua, argument, "__name") == LUA_TSTRING;
        lua_pushfstring(lua, "expected an %s, not %s", kind->name,
                        has_name ? lua_tostring(lua, -1) : luaL_typename(lua, argument));
        lua_error(lua);
    } else if (self->resource == NULL) {
        luaL_error(lua, "attempt to use a closed %s", kind->name);
    }
    return self;
}
