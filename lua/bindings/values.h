/* Moving plain values and failures between C and Lua. */
#ifndef MSSP_BINDINGS_VALUES_H
#define MSSP_BINDINGS_VALUES_H

#include "bindings/object.h"
#include <mssp/model.h>

/* Raises for misuse. For a failure of the outside world, pushes nil and the message and returns 2.
 */
int push_failure(lua_State *lua, mssp_status status, const mssp_error *err);
/* The same, but pushes true for MSSP_OK. */
int push_status(lua_State *lua, mssp_status status, const mssp_error *err);

/* Gives `resource` to the object on top of the stack and returns it, or fails likewise. */
int hand_over(lua_State *lua, object *self, void *resource, mssp_status status,
              const mssp_error *err);

/* Raises for any failure, and otherwise returns 0. */
int insist(lua_State *lua, mssp_status status, const mssp_error *err);

/* These raise, naming `what`, unless the value at `index` is fit. */
lua_Integer check_range(lua_State *lua, int index, const char *what, lua_Integer min,
                        lua_Integer max);
uint32_t check_state(lua_State *lua, int index, const mssp_model *model);
/* Lua counts agents from 1; the result counts from 0. */
uint32_t check_agent(lua_State *lua, int index, uint32_t agents);
/* A string without zero bytes, at which C would cut it short. */
const char *check_text(lua_State *lua, int index, const char *what);
/* The same, or NULL for nil. */
const char *optional_text(lua_State *lua, int index, const char *what);

/* Raises unless the value is a list of `count` items. */
void check_list(lua_State *lua, int index, const char *what, size_t count);
/* The same for numbers, which it copies. */
void check_reals(lua_State *lua, int index, const char *what, double *out, size_t count);

/* Copies a list of states into a userdata, which is left on the stack. */
uint32_t *check_states(lua_State *lua, int index, const mssp_model *model, uint32_t *count);

void push_list(lua_State *lua, const uint32_t *items, uint32_t count);

/* These set a field of the table on top of the stack. NULL text leaves it nil. */
void set_integer(lua_State *lua, const char *key, lua_Integer value);
void set_number(lua_State *lua, const char *key, double value);
void set_boolean(lua_State *lua, const char *key, bool value);
void set_text(lua_State *lua, const char *key, const char *value);

#endif
