#include "bindings/bindings.h"
#include "bindings/values.h"

OBJECT_KIND(instance_kind, "mssp.Instance", mssp_instance_free);

static const mssp_instance *check_instance(lua_State *lua) {
    return object_check(lua, 1, &instance_kind)->resource;
}

/* Reads {count, start, targets} from the top of the stack and replaces it with the userdata that
 * holds the targets. */
static mssp_agents read_group(lua_State *lua, const mssp_model *model) {
    int index = lua_gettop(lua);
    luaL_checktype(lua, index, LUA_TTABLE);
    mssp_agents group;
    lua_rawgeti(lua, index, 1);
    group.count = (uint32_t)check_range(lua, -1, "the number of agents", 1, MSSP_MAX_AGENTS);
    lua_rawgeti(lua, index, 2);
    group.start = check_state(lua, -1, model);
    lua_rawgeti(lua, index, 3);
    group.targets = check_states(lua, -1, model, &group.target_count);
    lua_replace(lua, index);
    lua_settop(lua, index);
    return group;
}

/* (model, groups) */
static int new_instance(lua_State *lua) {
    const mssp_model *model = object_check(lua, 1, &model_kind)->resource;
    luaL_checktype(lua, 2, LUA_TTABLE);
    lua_Unsigned count = lua_rawlen(lua, 2);
    luaL_argcheck(lua, count <= MSSP_MAX_AGENTS, 2, "too many agents");
    mssp_agents *groups = lua_newuserdatauv(lua, count * sizeof *groups, 0);
    lua_createtable(lua, (int)count, 0); /* keeps the targets alive */
    for (int i = 0; i < (int)count; i++) {
        lua_rawgeti(lua, 2, i + 1);
        groups[i] = read_group(lua, model);
        lua_rawseti(lua, -2, i + 1);
    }
    object *self = object_push(lua, &instance_kind);
    mssp_instance *instance = NULL;
    mssp_error err;
    mssp_status status = mssp_instance_new(model, groups, count, &instance, &err);
    return hand_over(lua, self, instance, status, &err);
}

static int instance_model(lua_State *lua) {
    push_model(lua, mssp_instance_model(check_instance(lua)));
    return 1;
}

static int instance_agents(lua_State *lua) {
    lua_pushinteger(lua, mssp_instance_agents(check_instance(lua)));
    return 1;
}

static int instance_hash(lua_State *lua) {
    lua_pushstring(lua, mssp_instance_hash(check_instance(lua)));
    return 1;
}

static uint32_t agent_argument(lua_State *lua) {
    return check_agent(lua, 2, mssp_instance_agents(check_instance(lua)));
}

static int instance_start(lua_State *lua) {
    lua_pushinteger(lua, mssp_instance_start(check_instance(lua), agent_argument(lua)));
    return 1;
}

static int instance_team(lua_State *lua) {
    lua_pushinteger(lua, mssp_instance_team(check_instance(lua), agent_argument(lua)) + 1);
    return 1;
}

static int instance_targets(lua_State *lua) {
    const mssp_instance *instance = check_instance(lua);
    const mssp_state_set *targets =
        mssp_instance_targets(instance, mssp_instance_team(instance, agent_argument(lua)));
    push_list(lua, targets->states, targets->count);
    return 1;
}

static int instance_is_target(lua_State *lua) {
    const mssp_instance *instance = check_instance(lua);
    uint32_t state = check_state(lua, 3, mssp_instance_model(instance));
    lua_pushboolean(lua, mssp_instance_is_target(instance, agent_argument(lua), state));
    return 1;
}

/* (instance, agent, strategy or nil) -> the last of the agents from this one on that have its
 * start, its targets and its plan */
static int last_alike(lua_State *lua) {
    const mssp_instance *instance = check_instance(lua);
    const mssp_strategy *strategy =
        lua_isnoneornil(lua, 3) ? NULL : object_check(lua, 3, &strategy_kind)->resource;
    uint32_t agents = mssp_instance_agents(instance), first = agent_argument(lua), next = first + 1;
    luaL_argcheck(lua, !strategy || mssp_strategy_agents(strategy) == agents, 3,
                  "it is for another number of agents");
    while (next < agents &&
           mssp_instance_start(instance, next) == mssp_instance_start(instance, first) &&
           mssp_instance_team(instance, next) == mssp_instance_team(instance, first) &&
           (!strategy ||
            mssp_strategy_plan_of(strategy, next) == mssp_strategy_plan_of(strategy, first))) {
        next++;
    }
    lua_pushinteger(lua, next);
    return 1;
}

void open_instance(lua_State *lua) {
    static const luaL_Reg methods[] = {
        {"model", instance_model},         {"agents", instance_agents},
        {"hash", instance_hash},           {"start", instance_start},
        {"team", instance_team},           {"targets", instance_targets},
        {"is_target", instance_is_target}, {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"instance", new_instance}, {"last_alike", last_alike}, {NULL, NULL}};
    object_define(lua, &instance_kind, methods);
    lua_setfield(lua, -2, "Instance");
    luaL_setfuncs(lua, functions, 0);
}
