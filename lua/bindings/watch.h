/* Connects a running solver to a Lua progress callback and to the host's Ctrl-C. */
#ifndef MSSP_BINDINGS_WATCH_H
#define MSSP_BINDINGS_WATCH_H

#include "bindings/module.h"
#include "bindings/object.h"

#include <mssp/options.h>

typedef struct {
    lua_State *lua;
    int callback; /* a stack index; the objects in use are those below it */
    mssp_options *options;
    interruption *host;
    bool stopped, raised;
} watch;

/* The arguments below `callback` must be checked objects, of which the last is the options. Until
 * watch_end(), they cannot be closed, and the caller may do nothing that raises. */
void watch_begin(watch *self, lua_State *lua, int callback);

/* Raises the callback's error, if it had one. Returns whether Ctrl-C was pressed. */
bool watch_end(watch *self);

/* NULL unless the host handles Ctrl-C. */
interruption *watch_host(lua_State *lua);
/* While the sum of the changes is positive, the first Ctrl-C does not end the process. */
void watch_listen(interruption *host, int change);

#endif
