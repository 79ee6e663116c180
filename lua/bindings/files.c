#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/files.h>

/* (path, labels) */
static int load_model(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    const char *labels = optional_text(lua, 2, "labels");
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    mssp_status status = mssp_model_read(path, labels, &model, &err);
    self->resource = model;
    return status == MSSP_OK ? 1 : push_failure(lua, status, &err);
}

/* (model, stem) */
static int save_model(lua_State *lua) {
    const mssp_model *model = object_check(lua, 1, &model_kind)->resource;
    const char *stem = check_text(lua, 2, "the stem");
    mssp_error err;
    return push_status(lua, mssp_model_write_prism(model, stem, 0, &err), &err);
}

/* (path, model) -> strategy, the hash of its instance or nil */
static int load_strategy(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    const mssp_model *model = object_check(lua, 2, &model_kind)->resource;
    object *self = object_push(lua, &strategy_kind);
    mssp_strategy *strategy = NULL;
    char hash[MSSP_HASH_SIZE] = "";
    mssp_error err;
    mssp_status status = mssp_strategy_read(path, model, &strategy, hash, &err);
    self->resource = strategy;
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_pushstring(lua, hash[0] != '\0' ? hash : NULL);
    return 2;
}

/* (strategy, path, instance or nil) */
static int save_strategy(lua_State *lua) {
    const mssp_strategy *strategy = object_check(lua, 1, &strategy_kind)->resource;
    const char *path = check_text(lua, 2, "the path");
    const mssp_instance *instance =
        lua_isnoneornil(lua, 3) ? NULL : object_check(lua, 3, &instance_kind)->resource;
    mssp_error err;
    return push_status(lua, mssp_strategy_write(strategy, instance, path, &err), &err);
}

static void add_save_method(lua_State *lua, const char *class_name, lua_CFunction save) {
    lua_getfield(lua, -1, class_name);
    lua_pushcfunction(lua, save);
    lua_setfield(lua, -2, "save");
    lua_pop(lua, 1);
}

void open_files(lua_State *lua) {
    static const luaL_Reg functions[] = {
        {"load", load_model}, {"load_strategy", load_strategy}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
    add_save_method(lua, "Model", save_model);
    add_save_method(lua, "Strategy", save_strategy);
}
