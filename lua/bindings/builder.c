/* The model builder, call for call. A script's own model is wrong only by misuse, so all raise. */
#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/builder.h>
#include <string.h>

OBJECT_KIND(builder_kind, "mssp.Builder", mssp_builder_free);

static mssp_builder *check_builder(lua_State *lua) {
    return object_check(lua, 1, &builder_kind)->resource;
}

static uint32_t check_any_state(lua_State *lua, int index) {
    return (uint32_t)check_range(lua, index, "a state", 0, MSSP_MAX_STATES - 1);
}

static int new_builder(lua_State *lua) {
    object *self = object_push(lua, &builder_kind);
    mssp_builder *builder = NULL;
    mssp_error err;
    insist(lua, mssp_builder_new(&builder, &err), &err);
    self->resource = builder;
    return 1;
}

static mssp_status add_edge(lua_State *lua, mssp_builder *builder, mssp_error *err) {
    uint32_t successor = check_any_state(lua, -2);
    if (lua_type(lua, -1) == LUA_TNUMBER) {
        return mssp_builder_add_edge(builder, successor, lua_tonumber(lua, -1), err);
    }
    const char *text = check_text(lua, -1, "a probability that is no number");
    return mssp_builder_add_edge_text(builder, successor, text, strlen(text), err);
}

/* (builder, state, action, {successor, probability, successor, ...}) */
static int add_choice(lua_State *lua) {
    mssp_builder *builder = check_builder(lua);
    const char *action = check_text(lua, 3, "an action");
    luaL_checktype(lua, 4, LUA_TTABLE);
    mssp_error err;
    insist(
        lua,
        mssp_builder_begin_choice(builder, check_any_state(lua, 2), action, strlen(action), &err),
        &err);
    for (lua_Integer i = 1; lua_rawgeti(lua, 4, i) != LUA_TNIL; i += 2, lua_pop(lua, 2)) {
        lua_rawgeti(lua, 4, i + 1);
        insist(lua, add_edge(lua, builder, &err), &err);
    }
    return insist(lua, mssp_builder_end_choice(builder, &err), &err);
}

/* (builder, states) */
static int end_states(lua_State *lua) {
    uint32_t states = (uint32_t)check_range(lua, 2, "the number of states", 1, MSSP_MAX_STATES);
    mssp_error err;
    return insist(lua, mssp_builder_end_states(check_builder(lua), states, &err), &err);
}

/* (builder, name, states) */
static int add_label(lua_State *lua) {
    mssp_builder *builder = check_builder(lua);
    luaL_checktype(lua, 3, LUA_TTABLE);
    uint32_t label = 0;
    mssp_error err;
    insist(lua, mssp_builder_add_label(builder, check_text(lua, 2, "a label"), &label, &err), &err);
    for (lua_Integer i = 1; lua_rawgeti(lua, 3, i) != LUA_TNIL; i++, lua_pop(lua, 1)) {
        insist(lua, mssp_builder_mark(builder, label, check_any_state(lua, -1), &err), &err);
    }
    return 0;
}

/* (builder, name, is_boolean, values) */
static int add_variable(lua_State *lua) {
    mssp_builder *builder = check_builder(lua);
    const char *name = check_text(lua, 2, "a variable");
    luaL_checktype(lua, 4, LUA_TTABLE);
    uint32_t variable = 0;
    mssp_error err;
    insist(lua, mssp_builder_add_variable(builder, name, lua_toboolean(lua, 3), &variable, &err),
           &err);
    for (uint32_t state = 0; lua_rawgeti(lua, 4, state + 1) != LUA_TNIL; state++, lua_pop(lua, 1)) {
        lua_Integer value = check_range(lua, -1, name, LUA_MININTEGER, LUA_MAXINTEGER);
        insist(lua, mssp_builder_set_value(builder, variable, state, value, &err), &err);
    }
    return 0;
}

/* (builder, name) -> reward */
static int add_reward(lua_State *lua) {
    const char *name = check_text(lua, 2, "a reward's name");
    uint32_t reward = 0;
    mssp_error err;
    insist(lua, mssp_builder_add_reward(check_builder(lua), name, &reward, &err), &err);
    lua_pushinteger(lua, reward);
    return 1;
}

static uint32_t check_reward(lua_State *lua) {
    return (uint32_t)check_range(lua, 2, "a reward", 0, MSSP_MAX_REWARDS - 1);
}

/* (builder, reward, amount, state) */
static int set_state_reward(lua_State *lua) {
    const char *text = check_text(lua, 3, "an amount");
    mssp_error err;
    mssp_status status = mssp_builder_set_state_reward(
        check_builder(lua), check_reward(lua), check_any_state(lua, 4), text, strlen(text), &err);
    return insist(lua, status, &err);
}

/* (builder, reward, amount, state, choice, successor or nil, repeat or nil) */
static int set_transition_reward(lua_State *lua) {
    const char *text = check_text(lua, 3, "an amount");
    mssp_transition where = {
        .state = check_any_state(lua, 4),
        .choice = (uint32_t)check_range(lua, 5, "a choice", 0, MSSP_MAX_TRANSITIONS),
        .successor = lua_isnoneornil(lua, 6) ? MSSP_EVERY : check_any_state(lua, 6),
        .repeat = lua_isnoneornil(lua, 7)
                      ? MSSP_EVERY
                      : (uint32_t)check_range(lua, 7, "a repeat", 0, MSSP_MAX_TRANSITIONS)};
    mssp_error err;
    mssp_status status = mssp_builder_set_transition_reward(check_builder(lua), check_reward(lua),
                                                            where, text, strlen(text), &err);
    return insist(lua, status, &err);
}

static int finish(lua_State *lua) {
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    insist(lua, mssp_builder_finish(check_builder(lua), &model, &err), &err);
    self->resource = model;
    return 1;
}

void open_builder(lua_State *lua) {
    static const luaL_Reg methods[] = {{"choice", add_choice},
                                       {"end_states", end_states},
                                       {"label", add_label},
                                       {"variable", add_variable},
                                       {"reward", add_reward},
                                       {"state_reward", set_state_reward},
                                       {"transition_reward", set_transition_reward},
                                       {"finish", finish},
                                       {NULL, NULL}};
    static const luaL_Reg functions[] = {{"builder", new_builder}, {NULL, NULL}};
    object_define(lua, &builder_kind, methods);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
}
