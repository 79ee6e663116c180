#include "bindings/bindings.h"
#include "bindings/values.h"
#include "bindings/watch.h"

#include <mssp/evaluate.h>

/* (instance, strategy, options, progress) */
static int evaluate(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_strategy *strategy = object_check(lua, 2, &strategy_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    lua_settop(lua, 4);
    mssp_interval value;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 4);
    mssp_status status = mssp_evaluate(instance, strategy, options, &value, &err);
    bool interrupted = watch_end(&watching);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_newtable(lua);
    set_number(lua, "value", value.upper);
    set_number(lua, "value_lower", value.lower);
    set_boolean(lua, "interrupted", interrupted);
    return 1;
}

/* (instance, strategy, runs, max_steps, seed) */
static int simulate(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_strategy *strategy = object_check(lua, 2, &strategy_kind)->resource;
    mssp_simulation simulation = {.runs = check_range(lua, 3, "runs", 1, LUA_MAXINTEGER),
                                  .max_steps = check_range(lua, 4, "max_steps", 1, UINT32_MAX),
                                  .seed = check_range(lua, 5, "seed", 0, LUA_MAXINTEGER)};
    mssp_sample sample;
    mssp_error err;
    mssp_status status = mssp_simulate(instance, strategy, &simulation, &sample, &err);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_newtable(lua);
    set_number(lua, "mean", sample.mean);
    set_number(lua, "standard_error", sample.standard_error);
    set_integer(lua, "runs", (lua_Integer)simulation.runs);
    set_integer(lua, "cut_off", (lua_Integer)sample.cut_off);
    return 1;
}

void open_evaluate(lua_State *lua) {
    static const luaL_Reg functions[] = {
        {"evaluate", evaluate}, {"simulate", simulate}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
}
