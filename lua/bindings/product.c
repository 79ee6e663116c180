#include "bindings/bindings.h"
#include "bindings/values.h"
#include "bindings/watch.h"

#include <mssp/product.h>

/* (instance, [strategy,] options, progress, symmetric, whether to build the deadline in) */
static int joint_model(lua_State *lua, bool has_strategy) {
    int callback = has_strategy ? 4 : 3;
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_strategy *strategy =
        has_strategy ? object_check(lua, 2, &strategy_kind)->resource : NULL;
    const mssp_options *options = object_check(lua, callback - 1, &options_kind)->resource;
    unsigned flags = lua_toboolean(lua, callback + 1) ? MSSP_PRODUCT_SYMMETRIC : 0;
    flags |= lua_toboolean(lua, callback + 2) ? MSSP_PRODUCT_DEADLINE : 0;
    lua_settop(lua, callback);
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, callback);
    mssp_status status = strategy
                             ? mssp_induced_model(instance, strategy, flags, options, &model, &err)
                             : mssp_product_model(instance, flags, options, &model, &err);
    self->resource = model;
    watch_end(&watching);
    return status == MSSP_OK ? 1 : push_failure(lua, status, &err);
}

static int product(lua_State *lua) {
    return joint_model(lua, false);
}

static int chain(lua_State *lua) {
    return joint_model(lua, true);
}

/* (instance, strategy, options, progress, agent, horizon) */
static int plan_chain(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_strategy *strategy = object_check(lua, 2, &strategy_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    uint32_t agent = check_agent(lua, 5, mssp_instance_agents(instance));
    uint32_t horizon = (uint32_t)check_range(lua, 6, "the horizon", 0, INT32_MAX);
    lua_settop(lua, 4);
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 4);
    mssp_status status = mssp_plan_model(instance, strategy, agent, horizon, options, &model, &err);
    self->resource = model;
    watch_end(&watching);
    return status == MSSP_OK ? 1 : push_failure(lua, status, &err);
}

void open_product(lua_State *lua) {
    static const luaL_Reg functions[] = {
        {"product", product}, {"chain", chain}, {"plan_chain", plan_chain}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
}
