/* A file in $TMPDIR that goes when its Lua object is closed. */
#ifndef MSSP_BINDINGS_TEMPORARY_H
#define MSSP_BINDINGS_TEMPORARY_H

#include "bindings/bindings.h"

typedef struct temporary_file temporary_file;

/* NULL if the argument is nil or false. */
const temporary_file *temporary_optional(lua_State *lua, int index);

/* For a process that is about to end without closing its objects. `file` may be NULL. */
void temporary_remove(const temporary_file *file);

void open_temporary(lua_State *lua);

/* Whether this Lua state, or the one that it was forked from, made the file. */
bool is_temporary_path(lua_State *lua, const char *path);

#endif
