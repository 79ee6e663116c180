/* Builds a strategy from lists, whole, so that a script never holds an unfinished one. */
#include "bindings/bindings.h"
#include "bindings/values.h"

enum { RULE_CHOICES = 1, RULE_WEIGHTS, RULE_MEMORY, PLAN_DEPARTURES };

static uint32_t take_index(lua_State *lua, int list, lua_Integer position, const char *what) {
    lua_rawgeti(lua, list, position);
    uint32_t index = (uint32_t)check_range(lua, -1, what, 0, UINT32_MAX);
    lua_pop(lua, 1);
    return index;
}

/* Leaves its arrays on the stack. */
static mssp_rule read_rule(lua_State *lua, int plan, const mssp_model *model) {
    lua_rawgeti(lua, plan, RULE_MEMORY);
    mssp_rule rule = {.memory =
                          (uint32_t)check_range(lua, -1, "memory", 1, MSSP_MAX_MEMORY_STATES)};
    if (lua_rawgeti(lua, plan, RULE_WEIGHTS) != LUA_TNIL) {
        size_t count = (size_t)mssp_model_choices(model) * rule.memory * rule.memory;
        check_list(lua, -1, "the weights", count);
        double *weights = lua_newuserdatauv(lua, count * sizeof *weights, 0);
        check_reals(lua, -2, "the weights", weights, count);
        rule.weights = weights;
        return rule;
    }
    uint32_t states = mssp_model_states(model);
    lua_rawgeti(lua, plan, RULE_CHOICES);
    check_list(lua, -1, "the choices", states);
    uint32_t *choices = lua_newuserdatauv(lua, states * sizeof *choices, 0);
    for (uint32_t state = 0; state < states; state++) {
        choices[state] = take_index(lua, -2, (lua_Integer)state + 1, "a choice");
    }
    rule.choices = choices;
    return rule;
}

/* The departures are one flat list of steps, states and choices. */
static mssp_plan read_departures(lua_State *lua, int plan) {
    lua_rawgeti(lua, plan, PLAN_DEPARTURES);
    luaL_checktype(lua, -1, LUA_TTABLE);
    size_t count = lua_rawlen(lua, -1) / 3;
    mssp_departure *departures = lua_newuserdatauv(lua, count * sizeof *departures, 0);
    for (lua_Integer i = 0; i < (lua_Integer)count; i++) {
        departures[i].step = take_index(lua, -2, 3 * i + 1, "a step");
        departures[i].state = take_index(lua, -2, 3 * i + 2, "a state");
        departures[i].choice = take_index(lua, -2, 3 * i + 3, "a choice");
    }
    return (mssp_plan){.departure_count = count, .departures = departures};
}

static void add_plan(lua_State *lua, mssp_strategy *profile) {
    int index = lua_gettop(lua);
    luaL_checktype(lua, index, LUA_TTABLE);
    mssp_rule rule = read_rule(lua, index, mssp_strategy_model(profile));
    mssp_plan plan = read_departures(lua, index);
    uint32_t number = 0;
    mssp_error err;
    insist(lua, mssp_strategy_add_rule(profile, &rule, &plan.rule, &err), &err);
    insist(lua, mssp_strategy_add_plan(profile, &plan, &number, &err), &err);
    lua_settop(lua, index - 1);
}

/* Leaves the array on the stack. */
static const uint32_t *read_column(lua_State *lua, int table, const char *key, size_t count) {
    lua_getfield(lua, table, key);
    check_list(lua, -1, key, count);
    uint32_t *column = lua_newuserdatauv(lua, count * sizeof *column, 0);
    for (size_t i = 0; i < count; i++) {
        column[i] = take_index(lua, -2, (lua_Integer)i + 1, key);
    }
    return column;
}

/* The table at `index` has the number of `rows`, and flat lists as in strategy.h. */
static void set_table(lua_State *lua, int index, mssp_strategy *strategy, bool is_timed) {
    size_t agents = mssp_strategy_agents(strategy);
    luaL_checktype(lua, index, LUA_TTABLE);
    lua_getfield(lua, index, "rows");
    mssp_table table = {.rows = (size_t)check_range(lua, -1, "the rows", 0, INT32_MAX)};
    table.teams = read_column(lua, index, "teams", agents);
    table.states = read_column(lua, index, "states", table.rows * agents);
    table.choices = read_column(lua, index, "choices", table.rows * agents);
    const uint32_t *progress = read_column(lua, index, "progress", table.rows * agents);
    mssp_error err;
    if (lua_getfield(lua, index, "ticks") != LUA_TNIL) {
        const uint32_t *ticks = read_column(lua, index, "ticks", table.rows);
        insist(lua,
               mssp_strategy_set_clocked_table(strategy, &table, is_timed ? progress : NULL, ticks,
                                               &err),
               &err);
        return;
    }
    insist(lua,
           is_timed ? mssp_strategy_set_timed_table(strategy, &table, progress, &err)
                    : mssp_strategy_set_table(strategy, &table, &err),
           &err);
}

/* (model, plans, each agent's plan from 0, the instance whose ticks it counts or nil, table or nil)
 */
static int new_profile(lua_State *lua) {
    lua_settop(lua, 5);
    const mssp_clock *clock =
        lua_isnil(lua, 4) ? NULL
                          : mssp_instance_clock(object_check(lua, 4, &instance_kind)->resource);
    const mssp_model *model = object_check(lua, 1, &model_kind)->resource;
    luaL_checktype(lua, 2, LUA_TTABLE);
    luaL_checktype(lua, 3, LUA_TTABLE);
    lua_Unsigned agents = lua_rawlen(lua, 3);
    if (agents < 1 || agents > MSSP_MAX_AGENTS) {
        return luaL_error(lua, "a profile needs from 1 to %d plans", MSSP_MAX_AGENTS);
    }
    object *self = object_push(lua, &strategy_kind);
    mssp_strategy *profile = NULL;
    mssp_error err;
    insist(lua, mssp_strategy_new(model, (uint32_t)agents, &profile, &err), &err);
    self->resource = profile;
    for (lua_Integer i = 1; lua_rawgeti(lua, 2, i) != LUA_TNIL; i++) {
        add_plan(lua, profile);
    }
    lua_pop(lua, 1);
    for (uint32_t agent = 0; agent < agents; agent++) {
        uint32_t plan = take_index(lua, 3, (lua_Integer)agent + 1, "a plan");
        insist(lua, mssp_strategy_assign(profile, agent, plan, &err), &err);
    }
    if (clock != NULL) {
        insist(lua, mssp_strategy_set_clock(profile, clock, &err), &err);
    }
    if (!lua_isnil(lua, 5)) {
        set_table(lua, 5, profile, clock != NULL);
    }
    lua_settop(lua, 6);
    return 1;
}

void open_profile(lua_State *lua) {
    static const luaL_Reg functions[] = {{"profile", new_profile}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
}
