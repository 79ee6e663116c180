/* A model's reward structures, and the clocks that instances and strategies make of them. */
#include "bindings/bindings.h"
#include "bindings/values.h"

static const mssp_model *check_model(lua_State *lua) {
    return object_check(lua, 1, &model_kind)->resource;
}

static const mssp_instance *check_instance(lua_State *lua) {
    return object_check(lua, 1, &instance_kind)->resource;
}

/* The value at `index` is a name or a number from 1. */
static mssp_status find_reward(lua_State *lua, int index, const mssp_model *model, uint32_t *reward,
                               mssp_error *err) {
    if (lua_type(lua, index) != LUA_TNUMBER) {
        return mssp_model_find_reward(model, check_text(lua, index, "a reward"), reward, err);
    }
    lua_Integer number = check_range(lua, index, "a reward", 0, UINT32_MAX);
    if (number >= 1 && number <= mssp_model_rewards(model)) {
        *reward = (uint32_t)number - 1;
        return MSSP_OK;
    }
    return mssp_model_find_reward(model, lua_pushfstring(lua, "%I", number), reward, err);
}

static uint32_t check_reward(lua_State *lua, int index, const mssp_model *model) {
    uint32_t reward = 0;
    mssp_error err;
    insist(lua, find_reward(lua, index, model, &reward, &err), &err);
    const char *fault = mssp_model_reward_fault(model, reward);
    if (fault) {
        luaL_error(lua, "this reward cannot be used: %s", fault);
    }
    return reward;
}

static int model_rewards(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    lua_newtable(lua);
    for (uint32_t reward = 0; reward < mssp_model_rewards(model); reward++) {
        lua_pushstring(lua, mssp_model_reward_name(model, reward));
        lua_rawseti(lua, -2, (lua_Integer)reward + 1);
    }
    return 1;
}

static int model_find_reward(lua_State *lua) {
    uint32_t reward = 0;
    mssp_error err;
    mssp_status status = find_reward(lua, 2, check_model(lua), &reward, &err);
    lua_pushinteger(lua, (lua_Integer)reward + 1);
    return status == MSSP_OK ? 1 : push_failure(lua, status, &err);
}

/* (model, state, reward) -> value, fraction */
static int model_state_reward(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    uint32_t state = check_state(lua, 2, model);
    mssp_number number = mssp_model_state_reward(model, check_reward(lua, 3, model), state);
    lua_pushnumber(lua, number.value);
    lua_pushstring(lua, number.exact);
    return 2;
}

/* (model, state, choice, reward or nil) */
static int model_branches(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    uint32_t state = check_state(lua, 2, model);
    uint32_t choice =
        (uint32_t)check_range(lua, 3, "a choice", 0, mssp_model_choice_count(model, state) - 1);
    bool is_timed = !lua_isnoneornil(lua, 4);
    uint32_t reward = is_timed ? check_reward(lua, 4, model) : 0;
    double total = mssp_model_row(model, state, choice).total;
    double stay = is_timed ? mssp_model_state_reward(model, reward, state).value : 1;
    lua_newtable(lua);
    for (uint32_t i = 0; i < mssp_model_branches(model, state, choice); i++) {
        mssp_branch branch = mssp_model_branch(model, state, choice, i);
        mssp_number own = is_timed ? mssp_model_branch_reward(model, reward, state, choice, i)
                                   : (mssp_number){0, "0"};
        lua_createtable(lua, 0, 5);
        set_integer(lua, "state", branch.successor);
        set_number(lua, "probability", branch.weight / total);
        set_number(lua, "reward", own.value);
        set_text(lua, "exact_reward", own.exact);
        set_number(lua, "duration", stay + own.value);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

typedef struct {
    double least, most;
} duration_range;

static void widen(duration_range *range, const mssp_model *model, uint32_t reward, uint32_t state) {
    double stay = mssp_model_state_reward(model, reward, state).value;
    for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
        for (uint32_t i = 0; i < mssp_model_branches(model, state, choice); i++) {
            double lasts = stay + mssp_model_branch_reward(model, reward, state, choice, i).value;
            bool is_first = state == 0 && choice == 0 && i == 0;
            range->least = is_first || lasts < range->least ? lasts : range->least;
            range->most = is_first || lasts > range->most ? lasts : range->most;
        }
    }
}

/* (model, reward) -> least, most */
static int model_duration_range(lua_State *lua) {
    const mssp_model *model = check_model(lua);
    uint32_t reward = check_reward(lua, 2, model);
    duration_range range = {0};
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        widen(&range, model, reward, state);
    }
    lua_pushnumber(lua, range.least);
    lua_pushnumber(lua, range.most);
    return 2;
}

/* (instance, reward, resolution or nil) */
static int with_reward(lua_State *lua) {
    const mssp_instance *instance = check_instance(lua);
    const char *resolution = optional_text(lua, 3, "a resolution");
    uint32_t reward = 0;
    mssp_error err;
    if (find_reward(lua, 2, mssp_instance_model(instance), &reward, &err) != MSSP_OK) {
        return push_failure(lua, MSSP_ERR_INPUT, &err);
    }
    object *self = object_push(lua, &instance_kind);
    mssp_instance *timed = NULL;
    mssp_status status = mssp_instance_with_reward(instance, reward, resolution, &timed, &err);
    return hand_over(lua, self, timed, status, &err);
}

static int push_clock(lua_State *lua, const mssp_clock *clock) {
    if (clock == NULL) {
        lua_pushnil(lua);
        return 1;
    }
    lua_createtable(lua, 0, 3);
    set_text(lua, "reward", clock->reward);
    set_text(lua, "tick", clock->tick);
    set_text(lua, "durations", clock->durations);
    return 1;
}

static int instance_clock(lua_State *lua) {
    return push_clock(lua, mssp_instance_clock(check_instance(lua)));
}

static int strategy_clock(lua_State *lua) {
    return push_clock(lua, mssp_strategy_clock(object_check(lua, 1, &strategy_kind)->resource));
}

static int instance_reward(lua_State *lua) {
    uint32_t reward = 0;
    if (mssp_instance_reward(check_instance(lua), &reward)) {
        lua_pushinteger(lua, (lua_Integer)reward + 1);
    } else {
        lua_pushnil(lua);
    }
    return 1;
}

static int instance_tick(lua_State *lua) {
    lua_pushnumber(lua, mssp_instance_tick(check_instance(lua)));
    return 1;
}

static int instance_resolution(lua_State *lua) {
    lua_pushstring(lua, mssp_instance_resolution(check_instance(lua)));
    return 1;
}

static int instance_is_rounded(lua_State *lua) {
    lua_pushboolean(lua, mssp_instance_is_rounded(check_instance(lua)));
    return 1;
}

static void add_methods(lua_State *lua, const char *class, const luaL_Reg *methods) {
    lua_getfield(lua, -1, class);
    luaL_setfuncs(lua, methods, 0);
    lua_pop(lua, 1);
}

void open_rewards(lua_State *lua) {
    static const luaL_Reg of_model[] = {{"rewards", model_rewards},
                                        {"find_reward", model_find_reward},
                                        {"state_reward", model_state_reward},
                                        {"branches", model_branches},
                                        {"duration_range", model_duration_range},
                                        {NULL, NULL}};
    static const luaL_Reg of_instance[] = {{"clock", instance_clock},
                                           {"reward", instance_reward},
                                           {"tick", instance_tick},
                                           {"resolution", instance_resolution},
                                           {"is_rounded", instance_is_rounded},
                                           {NULL, NULL}};
    static const luaL_Reg of_strategy[] = {{"clock", strategy_clock}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"with_reward", with_reward}, {NULL, NULL}};
    add_methods(lua, "Model", of_model);
    add_methods(lua, "Instance", of_instance);
    add_methods(lua, "Strategy", of_strategy);
    luaL_setfuncs(lua, functions, 0);
}
