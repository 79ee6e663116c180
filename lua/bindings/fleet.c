/* Planning a fleet: where it should start, and of what kinds it should be. */
#include "bindings/bindings.h"
#include "bindings/values.h"
#include "bindings/watch.h"

#include <mssp/combine.h>
#include <mssp/values.h>

/* (instance, options, progress, is_only_optimum) -> {optimum, baseline, floor, error}, with columns
 * from state 0 */
static int start_values(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_options *options = object_check(lua, 2, &options_kind)->resource;
    uint32_t states = mssp_model_states(mssp_instance_model(instance));
    bool is_only_optimum = lua_toboolean(lua, 4);
    lua_settop(lua, 3);
    mssp_start_values *values = lua_newuserdatauv(lua, states * sizeof *values, 0);
    double error = 0;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 3);
    mssp_status status = is_only_optimum ? mssp_optimum_values(instance, options, values, &err)
                                         : mssp_values(instance, options, values, &error, &err);
    watch_end(&watching);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    static const char *const names[] = {"optimum", "baseline", "floor"};
    lua_createtable(lua, 0, 4);
    for (size_t column = 0; column < sizeof names / sizeof *names; column++) {
        lua_createtable(lua, (int)states, 1);
        for (uint32_t s = 0; s < states; s++) {
            double row[] = {values[s].optimum, values[s].baseline, values[s].floor};
            lua_pushnumber(lua, row[column]);
            lua_rawseti(lua, -2, s);
        }
        lua_setfield(lua, -2, names[column]);
    }
    set_number(lua, "error", error);
    return 1;
}

/* (instance...) */
static int combine(lua_State *lua) {
    int count = lua_gettop(lua);
    const mssp_instance **parts =
        lua_newuserdatauv(lua, (size_t)count * sizeof(const mssp_instance *), 0);
    for (int i = 0; i < count; i++) {
        parts[i] = object_check(lua, i + 1, &instance_kind)->resource;
    }
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    mssp_status status = mssp_combine(parts, (size_t)count, &model, &err);
    return hand_over(lua, self, model, status, &err);
}

void open_fleet(lua_State *lua) {
    static const luaL_Reg functions[] = {
        {"start_values", start_values}, {"combine", combine}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
}
