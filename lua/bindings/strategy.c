#include "bindings/bindings.h"
#include "bindings/values.h"

#include <string.h>

OBJECT_KIND(strategy_kind, "mssp.Strategy", mssp_strategy_free);

void push_strategy(lua_State *lua, const mssp_strategy *strategy) {
    object *self = object_push(lua, &strategy_kind);
    self->resource = mssp_strategy_retain(strategy);
}

static const mssp_strategy *check_strategy(lua_State *lua) {
    return object_check(lua, 1, &strategy_kind)->resource;
}

/* The plan of the agent in argument 2. */
static uint32_t check_plan(lua_State *lua, const mssp_strategy *strategy) {
    return mssp_strategy_plan_of(strategy, check_agent(lua, 2, mssp_strategy_agents(strategy)));
}

static int strategy_model(lua_State *lua) {
    push_model(lua, mssp_strategy_model(check_strategy(lua)));
    return 1;
}

static int strategy_agents(lua_State *lua) {
    lua_pushinteger(lua, mssp_strategy_agents(check_strategy(lua)));
    return 1;
}

static int strategy_is_coordinated(lua_State *lua) {
    lua_pushboolean(lua, mssp_strategy_table(check_strategy(lua)) != NULL);
    return 1;
}

static int strategy_rows(lua_State *lua) {
    const mssp_table *table = mssp_strategy_table(check_strategy(lua));
    lua_pushinteger(lua, table != NULL ? (lua_Integer)table->rows : 0);
    return 1;
}

static int strategy_is_timed(lua_State *lua) {
    lua_pushboolean(lua, mssp_strategy_progress(check_strategy(lua)) != NULL);
    return 1;
}

static int strategy_is_clocked(lua_State *lua) {
    lua_pushboolean(lua, mssp_strategy_row_times(check_strategy(lua)) != NULL);
    return 1;
}

/* (strategy, row) -> the tick at which it holds, or nil if at all */
static int strategy_row_tick(lua_State *lua) {
    const mssp_table *table = mssp_strategy_table(check_strategy(lua));
    size_t row = (size_t)check_range(lua, 2, "a row", 1, table ? (lua_Integer)table->rows : 0) - 1;
    const uint32_t *times = mssp_strategy_row_times(check_strategy(lua));
    if (times != NULL) {
        lua_pushinteger(lua, times[row]);
    } else {
        lua_pushnil(lua);
    }
    return 1;
}

/* An agent that waits gets false. */
static void push_choices(lua_State *lua, const uint32_t *choices, uint32_t agents) {
    push_list(lua, choices, agents);
    for (uint32_t agent = 0; agent < agents; agent++) {
        if (choices[agent] == MSSP_WAIT) {
            lua_pushboolean(lua, false);
            lua_rawseti(lua, -2, (lua_Integer)agent + 1);
        }
    }
}

/* (strategy, row) -> states, choices, and for a timed table the progress */
static int strategy_row(lua_State *lua) {
    const mssp_table *table = mssp_strategy_table(check_strategy(lua));
    uint32_t agents = mssp_strategy_agents(check_strategy(lua));
    size_t row = (size_t)check_range(lua, 2, "a row", 1, table ? (lua_Integer)table->rows : 0) - 1;
    const uint32_t *progress = mssp_strategy_progress(check_strategy(lua));
    if (table == NULL) {
        return 0;
    }
    push_list(lua, table->states + row * agents, agents);
    push_choices(lua, table->choices + row * agents, agents);
    if (progress != NULL) {
        push_list(lua, progress + row * agents, agents);
    }
    return progress != NULL ? 3 : 2;
}

static int strategy_plan(lua_State *lua) {
    const mssp_strategy *strategy = check_strategy(lua);
    uint32_t index = check_plan(lua, strategy);
    const mssp_plan *plan = mssp_strategy_plan(strategy, index);
    const mssp_rule *rule = mssp_strategy_rule(strategy, plan->rule);
    size_t count = plan->departure_count;
    lua_createtable(lua, 0, 4);
    set_integer(lua, "id", (lua_Integer)index + 1);
    set_integer(lua, "memory", rule->memory);
    set_boolean(lua, "randomised", rule->weights != NULL);
    set_integer(lua, "horizon", count > 0 ? (lua_Integer)plan->departures[count - 1].step + 1 : 0);
    return 1;
}

static int strategy_departures(lua_State *lua) {
    const mssp_strategy *strategy = check_strategy(lua);
    const mssp_plan *plan = mssp_strategy_plan(strategy, check_plan(lua, strategy));
    lua_newtable(lua);
    for (size_t i = 0; i < plan->departure_count; i++) {
        lua_createtable(lua, 0, 3);
        set_integer(lua, "step", plan->departures[i].step);
        set_integer(lua, "state", plan->departures[i].state);
        set_integer(lua, "choice", plan->departures[i].choice);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

/* The ticks in a row for which a state has one departure. */
typedef struct {
    uint32_t first, last, state, choice;
} tick_range;

static int strategy_departure_ranges(lua_State *lua) {
    const mssp_strategy *strategy = check_strategy(lua);
    const mssp_plan *plan = mssp_strategy_plan(strategy, check_plan(lua, strategy));
    size_t states = mssp_model_states(mssp_strategy_model(strategy)), count = 0;
    tick_range *ranges = lua_newuserdatauv(lua, plan->departure_count * sizeof *ranges, 0);
    tick_range **latest = (tick_range **)lua_newuserdatauv(lua, states * sizeof *latest, 0);
    for (size_t state = 0; state < states; state++) {
        latest[state] = NULL;
    }
    for (size_t i = 0; i < plan->departure_count; i++) {
        mssp_departure next = plan->departures[i];
        tick_range *open = latest[next.state];
        if (open != NULL && open->last + 1 == next.step && open->choice == next.choice) {
            open->last = next.step;
        } else {
            ranges[count] = (tick_range){next.step, next.step, next.state, next.choice};
            latest[next.state] = &ranges[count++];
        }
    }
    lua_newtable(lua);
    for (size_t i = 0; i < count; i++) {
        lua_createtable(lua, 0, 4);
        set_integer(lua, "first", ranges[i].first);
        set_integer(lua, "last", ranges[i].last);
        set_integer(lua, "state", ranges[i].state);
        set_integer(lua, "choice", ranges[i].choice);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static void append_move(lua_State *lua, mssp_move move) {
    lua_createtable(lua, 0, 3);
    set_integer(lua, "choice", move.choice);
    set_integer(lua, "memory", move.memory);
    set_number(lua, "probability", move.probability);
    lua_rawseti(lua, -2, (lua_Integer)lua_rawlen(lua, -2) + 1);
}

/* (strategy, agent, state, step, memory) */
static int strategy_moves(lua_State *lua) {
    const mssp_strategy *strategy = check_strategy(lua);
    const mssp_model *model = mssp_strategy_model(strategy);
    uint32_t agent = check_agent(lua, 2, mssp_strategy_agents(strategy));
    const mssp_plan *plan = mssp_strategy_plan(strategy, mssp_strategy_plan_of(strategy, agent));
    const mssp_rule *rule = mssp_strategy_rule(strategy, plan->rule);
    uint32_t state = check_state(lua, 3, model);
    uint32_t step =
        lua_isnoneornil(lua, 4) ? 0 : (uint32_t)check_range(lua, 4, "a step", 0, UINT32_MAX);
    uint32_t now = lua_isnoneornil(lua, 5)
                       ? 0
                       : (uint32_t)check_range(lua, 5, "a memory state", 0, rule->memory - 1);
    lua_newtable(lua);
    if (rule->weights == NULL) {
        append_move(lua, mssp_strategy_move(strategy, agent, step, state, now));
        return 1;
    }
    size_t first = mssp_model_first_choice(model, state);
    for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
        const double *weights =
            rule->weights + ((first + choice) * rule->memory + now) * rule->memory;
        for (uint32_t next = 0; next < rule->memory; next++) {
            if (weights[next] > 0) {
                append_move(lua, (mssp_move){choice, next, weights[next]});
            }
        }
    }
    return 1;
}

/* Reads arguments 3 and 4. False if nobody is under way. */
static bool read_under_way(lua_State *lua, const mssp_strategy *strategy, const uint32_t *states,
                           uint32_t *choices, uint32_t *progress) {
    const mssp_model *model = mssp_strategy_model(strategy);
    bool has_any = false;
    check_list(lua, 3, "the progress", mssp_strategy_agents(strategy));
    for (uint32_t agent = 0; agent < mssp_strategy_agents(strategy); agent++) {
        lua_rawgeti(lua, 3, (lua_Integer)agent + 1);
        progress[agent] = (uint32_t)check_range(lua, -1, "an agent's progress", 0, UINT32_MAX);
        lua_pop(lua, 1);
        if (progress[agent] > 0) {
            luaL_checktype(lua, 4, LUA_TTABLE);
            lua_rawgeti(lua, 4, (lua_Integer)agent + 1);
            choices[agent] =
                (uint32_t)check_range(lua, -1, "the choice of an agent under way", 0,
                                      mssp_model_choice_count(model, states[agent]) - 1);
            lua_pop(lua, 1);
            has_any = true;
        }
    }
    return has_any;
}

/* (strategy, states, progress or nil, the choices of those under way, tick or nil) */
static int strategy_lookup(lua_State *lua) {
    lua_settop(lua, 5);
    const mssp_strategy *strategy = check_strategy(lua);
    uint32_t tick = lua_isnil(lua, 5) ? 0 : (uint32_t)check_range(lua, 5, "a step", 0, UINT32_MAX);
    uint32_t count = 0;
    const uint32_t *states = check_states(lua, 2, mssp_strategy_model(strategy), &count);
    luaL_argcheck(lua, count == mssp_strategy_agents(strategy), 2,
                  "expected one state for each agent");
    size_t size = 2 * sizeof(uint32_t) * count;
    uint32_t *choices = memset(lua_newuserdatauv(lua, size, 0), 0, size),
             *progress = choices + count;
    bool is_under_way =
        !lua_isnil(lua, 3) && read_under_way(lua, strategy, states, choices, progress);
    bool found = false;
    mssp_error err;
    bool has_progress = is_under_way || mssp_strategy_progress(strategy) != NULL;
    mssp_status status = mssp_strategy_lookup_at(
        strategy, tick, states, has_progress ? progress : NULL, choices, &found, &err);
    if (status != MSSP_OK) {
        return luaL_error(lua, "%s", err.message); /* nil already means "not in the table" */
    }
    if (found) {
        push_choices(lua, choices, count);
    } else {
        lua_pushnil(lua);
    }
    return 1;
}

void open_strategy(lua_State *lua) {
    static const luaL_Reg methods[] = {{"model", strategy_model},
                                       {"agents", strategy_agents},
                                       {"is_coordinated", strategy_is_coordinated},
                                       {"is_timed", strategy_is_timed},
                                       {"is_clocked", strategy_is_clocked},
                                       {"row_tick", strategy_row_tick},
                                       {"rows", strategy_rows},
                                       {"row", strategy_row},
                                       {"plan", strategy_plan},
                                       {"departures", strategy_departures},
                                       {"departure_ranges", strategy_departure_ranges},
                                       {"moves", strategy_moves},
                                       {"lookup", strategy_lookup},
                                       {NULL, NULL}};
    object_define(lua, &strategy_kind, methods);
    lua_setfield(lua, -2, "Strategy");
}
