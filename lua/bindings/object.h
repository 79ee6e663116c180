/* Userdata that own the library's objects. Any Lua call may jump out of a binding, so the userdata
 * exists before the resource does, and nothing is held by a C variable alone. */
#ifndef MSSP_BINDINGS_OBJECT_H
#define MSSP_BINDINGS_OBJECT_H

#include <lauxlib.h>
#include <lua.h>

typedef struct {
    const char *name; /* "mssp.Model" */
    void (*release)(void *resource);
} object_kind;

typedef struct {
    void *resource; /* NULL once closed */
    const object_kind *kind;
    int users; /* running calls that a callback must not pull the resource from under */
} object;

/* Defines `variable` as the kind of object that `free_function` releases. */
#define OBJECT_KIND(variable, name, free_function)                                                 \
    static void release_##variable(void *resource) {                                               \
        free_function(resource);                                                                   \
    }                                                                                              \
    const object_kind variable = {name, release_##variable}

/* Makes the metatable, and pushes the table of `methods` (which may be NULL) and `close`. */
void object_define(lua_State *lua, const object_kind *kind, const luaL_Reg *methods);

/* Pushes an object that holds nothing yet. */
object *object_push(lua_State *lua, const object_kind *kind);

/* Raises unless the argument is an open object of that kind. */
object *object_check(lua_State *lua, int argument, const object_kind *kind);

void object_release(object *self);

#endif
