/* What a host needs from the bindings. */
#ifndef MSSP_BINDINGS_MODULE_H
#define MSSP_BINDINGS_MODULE_H

#include <lua.h>
#include <mssp/status.h>
#include <stdatomic.h>
#include <stdbool.h>

/* The entry point of `require "mssp"`. */
MSSP_API int luaopen_mssp(lua_State *lua);

/* A host that handles Ctrl-C puts one of these in the registry, as a light userdata. Atomic,
 * because a signal may arrive on any of the solver's threads. */
typedef struct {
    atomic_int listeners; /* the running calls that would notice a request */
    atomic_bool requested;
} interruption;

#define INTERRUPTION_KEY "mssp.interruption"

#endif
