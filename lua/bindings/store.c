#include "bindings/bindings.h"
#include "bindings/temporary.h"
#include "bindings/values.h"

#include <mssp/store.h>

OBJECT_KIND(store_kind, "mssp.Store", mssp_store_free);

static mssp_store *check_store(lua_State *lua) {
    return object_check(lua, 1, &store_kind)->resource;
}

/* A warning of Lua's, which the host decides whether to show. */
static void warn_of_wait(void *lua, const char *path) {
    lua_warning(lua, "waiting for another process to unlock ", true);
    lua_warning(lua, path, false);
}

/* A store may outlive the coroutine that opened it. */
static lua_State *main_thread(lua_State *lua) {
    lua_rawgeti(lua, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
    lua_State *thread = lua_tothread(lua, -1);
    lua_pop(lua, 1);
    return thread;
}

/* (path, must_exist) */
static int new_store(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    bool must_exist = lua_toboolean(lua, 2);
    object *self = object_push(lua, &store_kind);
    mssp_store *store = NULL;
    mssp_error err;
    mssp_status status = is_temporary_path(lua, path)
                             ? mssp_store_open_scratch(path, &store, &err)
                             : mssp_store_open_watched(path, must_exist, warn_of_wait,
                                                       main_thread(lua), &store, &err);
    return hand_over(lua, self, store, status, &err);
}

/* (store, instance, options) -> a result, or nothing if there is none */
static int find_result(lua_State *lua) {
    mssp_store *store = check_store(lua);
    const mssp_instance *instance = object_check(lua, 2, &instance_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    object *self = object_push(lua, &result_kind);
    mssp_result *result = NULL;
    mssp_error err;
    mssp_status status = mssp_store_find_result(store, instance, options, &result, &err);
    self->resource = result;
    return status == MSSP_OK ? result != NULL : push_failure(lua, status, &err);
}

/* (store, instance, name, parameters, [options, result]) */
static int put(lua_State *lua) {
    mssp_store *store = check_store(lua);
    const mssp_instance *instance = object_check(lua, 2, &instance_kind)->resource;
    const char *name = optional_text(lua, 3, "name");
    const char *parameters = optional_text(lua, 4, "parameters");
    mssp_error err;
    if (lua_isnoneornil(lua, 6)) {
        return push_status(lua, mssp_store_put_instance(store, instance, name, parameters, &err),
                           &err);
    }
    const mssp_options *options = object_check(lua, 5, &options_kind)->resource;
    const mssp_result *result = object_check(lua, 6, &result_kind)->resource;
    return push_status(
        lua, mssp_store_put_result(store, instance, name, parameters, options, result, &err), &err);
}

/* (store, key) -> a model, or nothing if there is none */
static int find_build(lua_State *lua) {
    mssp_store *store = check_store(lua);
    const char *key = check_text(lua, 2, "the key");
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    mssp_status status = mssp_store_find_build(store, key, &model, &err);
    self->resource = model;
    return status == MSSP_OK ? model != NULL : push_failure(lua, status, &err);
}

/* (store, key, name, model) */
static int put_build(lua_State *lua) {
    mssp_store *store = check_store(lua);
    const char *key = check_text(lua, 2, "the key"), *name = optional_text(lua, 3, "name");
    const mssp_model *model = object_check(lua, 4, &model_kind)->resource;
    mssp_error err;
    return push_status(lua, mssp_store_put_build(store, key, name, model, &err), &err);
}

static int last_run(lua_State *lua) {
    lua_pushstring(lua, mssp_store_last_run(check_store(lua)));
    return 1;
}

static int store_path(lua_State *lua) {
    lua_pushstring(lua, mssp_store_path(check_store(lua)));
    return 1;
}

static int load_instance(lua_State *lua) {
    const char *reference = check_text(lua, 2, "a name or hash");
    object *self = object_push(lua, &instance_kind);
    mssp_instance *instance = NULL;
    mssp_error err;
    mssp_status status = mssp_store_load_instance(check_store(lua), reference, &instance, &err);
    return hand_over(lua, self, instance, status, &err);
}

static int load_model(lua_State *lua) {
    const char *reference = check_text(lua, 2, "a name or hash");
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    mssp_status status = mssp_store_load_model(check_store(lua), reference, &model, &err);
    return hand_over(lua, self, model, status, &err);
}

/* (store, run) -> result, instance */
static int load_result(lua_State *lua) {
    const char *run = check_text(lua, 2, "the run");
    object *result_holder = object_push(lua, &result_kind);
    object *instance_holder = object_push(lua, &instance_kind);
    mssp_instance *instance = NULL;
    mssp_result *result = NULL;
    mssp_error err;
    mssp_status status = mssp_store_load_result(check_store(lua), run, &instance, &result, &err);
    result_holder->resource = result;
    instance_holder->resource = instance;
    return status == MSSP_OK ? 2 : push_failure(lua, status, &err);
}

/* (store, keys) */
static int remove_keys(lua_State *lua) {
    luaL_checktype(lua, 2, LUA_TTABLE);
    size_t count = lua_rawlen(lua, 2);
    luaL_argcheck(lua, count <= INT32_MAX, 2, "too many keys");
    const char **keys = lua_newuserdatauv(lua, count * sizeof *keys, 0);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(lua, 2, (lua_Integer)i + 1);
        keys[i] = check_text(lua, -1, "a key"); /* the list keeps it alive */
        lua_pop(lua, 1);
    }
    mssp_error err;
    return push_status(lua, mssp_store_remove(check_store(lua), keys, count, &err), &err);
}

static int verify(lua_State *lua) {
    mssp_error err;
    return push_status(lua, mssp_store_verify(check_store(lua), &err), &err);
}

static int merge(lua_State *lua) {
    mssp_store *from = object_check(lua, 2, &store_kind)->resource;
    mssp_error err;
    return push_status(lua, mssp_store_merge(check_store(lua), from, &err), &err);
}

void open_store(lua_State *lua) {
    static const luaL_Reg methods[] = {{"path", store_path},  {"instance", load_instance},
                                       {"model", load_model}, {"remove", remove_keys},
                                       {"verify", verify},    {"merge", merge},
                                       {NULL, NULL}};
    static const luaL_Reg functions[] = {{"open_store", new_store},
                                         {"find_result", find_result},
                                         {"put", put},
                                         {"last_run", last_run},
                                         {"load_result", load_result},
                                         {"find_build", find_build},
                                         {"put_build", put_build},
                                         {NULL, NULL}};
    object_define(lua, &store_kind, methods);
    lua_setfield(lua, -2, "Store");
    luaL_setfuncs(lua, functions, 0);
}
