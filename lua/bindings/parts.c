#include "bindings/bindings.h"
#include "bindings/values.h"
#include "bindings/watch.h"

#include <mssp/parts.h>

enum { MOST_NUMBERS = 1 << 28 };

/* Room that the collector owns, left on the stack. */
static double *push_room(lua_State *lua, size_t rows, size_t columns) {
    if (rows * columns > MOST_NUMBERS) {
        luaL_error(lua, "that would be more than %d numbers", MOST_NUMBERS);
    }
    return lua_newuserdatauv(lua, rows * columns * sizeof(double), 0);
}

static void push_reals(lua_State *lua, const double *reals, size_t count, lua_Integer first) {
    lua_createtable(lua, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_pushnumber(lua, reals[i]);
        lua_rawseti(lua, -2, first + (lua_Integer)i);
    }
}

static void push_rows(lua_State *lua, const double *reals, size_t rows, size_t columns,
                      lua_Integer first) {
    lua_createtable(lua, (int)rows, 0);
    for (size_t row = 0; row < rows; row++) {
        push_reals(lua, reals + row * columns, columns, first);
        lua_rawseti(lua, -2, (lua_Integer)row + 1);
    }
}

/* (instance, strategy, options, progress, last step, joint only) -> joint, each or nothing */
static int survival(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_strategy *strategy = object_check(lua, 2, &strategy_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    uint32_t steps = (uint32_t)check_range(lua, 5, "steps", 0, MOST_NUMBERS) + 1;
    bool is_joint_only = lua_toboolean(lua, 6) || mssp_strategy_table(strategy);
    size_t agents = is_joint_only ? 0 : mssp_instance_agents(instance);
    double *joint = push_room(lua, agents + 1, steps), *each = agents > 0 ? joint + steps : NULL;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 4);
    mssp_status status = mssp_survival(instance, strategy, steps, options, joint, each, &err);
    watch_end(&watching);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    push_reals(lua, joint, steps, 0);
    if (each) {
        push_rows(lua, each, agents, steps, 0);
    }
    return each ? 2 : 1;
}

/* (instance, options, progress, last step) */
static int survival_bound(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_options *options = object_check(lua, 2, &options_kind)->resource;
    uint32_t steps = (uint32_t)check_range(lua, 4, "steps", 0, MOST_NUMBERS) + 1;
    double *joint = push_room(lua, 1, steps);
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 3);
    mssp_status status = mssp_survival_bound(instance, steps, options, joint, &err);
    watch_end(&watching);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    push_reals(lua, joint, steps, 0);
    return 1;
}

/* (instance, profile, options, progress, agent) -> profile, whether it is a new one */
static int best_reply(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_strategy *profile = object_check(lua, 2, &strategy_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    uint32_t agent = check_agent(lua, 5, mssp_instance_agents(instance));
    object *self = object_push(lua, &strategy_kind);
    mssp_strategy *replied = NULL;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 4);
    mssp_status status = mssp_best_reply(instance, profile, agent, options, &replied, &err);
    self->resource = replied;
    watch_end(&watching);
    lua_pushboolean(lua, replied != profile);
    return status == MSSP_OK ? 2 : push_failure(lua, status, &err);
}

/* (instance, options, progress, logits, horizon) -> objective, gradient */
static int gradient(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_options *options = object_check(lua, 2, &options_kind)->resource;
    uint32_t horizon = (uint32_t)check_range(lua, 5, "horizon", 1, INT32_MAX);
    size_t agents = mssp_instance_agents(instance);
    size_t choices = mssp_model_choices(mssp_instance_model(instance));
    check_list(lua, 4, "the logits", agents);
    double *logits = push_room(lua, agents, choices), *slopes = push_room(lua, agents, choices);
    for (size_t agent = 0; agent < agents; agent++) {
        lua_rawgeti(lua, 4, (lua_Integer)agent + 1);
        check_reals(lua, -1, "an agent's logits", logits + agent * choices, choices);
        lua_pop(lua, 1);
    }
    double objective = 0;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 3);
    mssp_status status =
        mssp_gradient(instance, logits, horizon, options, &objective, slopes, &err);
    watch_end(&watching);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_pushnumber(lua, objective);
    push_rows(lua, slopes, agents, choices, 1);
    return 2;
}

void open_parts(lua_State *lua) {
    static const luaL_Reg functions[] = {{"survival", survival},
                                         {"survival_bound", survival_bound},
                                         {"best_reply", best_reply},
                                         {"gradient", gradient},
                                         {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
}
