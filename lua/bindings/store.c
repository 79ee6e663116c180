#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/store.h>

OBJECT_KIND(store_kind, "mssp.Store", mssp_store_free);

static int new_store(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    object *self = object_push(lua, &store_kind);
    mssp_store *store = NULL;
    mssp_error err;
    mssp_status status = mssp_store_open(path, &store, &err);
    self->resource = store;
    return status == MSSP_OK ? 1 : push_failure(lua, status, &err);
}

/* (store, instance, options) -> a result, or nothing if there is none */
static int find_result(lua_State *lua) {
    mssp_store *store = object_check(lua, 1, &store_kind)->resource;
    const mssp_instance *instance = object_check(lua, 2, &instance_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    object *self = object_push(lua, &result_kind);
    mssp_result *result = NULL;
    mssp_error err;
    mssp_status status = mssp_store_find_result(store, instance, options, &result, &err);
    self->resource = result;
    return status == MSSP_OK ? result != NULL : push_failure(lua, status, &err);
}

/* (store, instance, options, result, name or nil) */
static int put_result(lua_State *lua) {
    mssp_store *store = object_check(lua, 1, &store_kind)->resource;
    const mssp_instance *instance = object_check(lua, 2, &instance_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    const mssp_result *result = object_check(lua, 4, &result_kind)->resource;
    const char *name = optional_text(lua, 5, "name");
    mssp_error err;
    mssp_status status = mssp_store_put_result(store, instance, name, NULL, options, result, &err);
    return push_status(lua, status, &err);
}

void open_store(lua_State *lua) {
    static const luaL_Reg functions[] = {{"open_store", new_store},
                                         {"find_result", find_result},
                                         {"put_result", put_result},
                                         {NULL, NULL}};
    object_define(lua, &store_kind, NULL);
    lua_setfield(lua, -2, "Store");
    luaL_setfuncs(lua, functions, 0);
}
