#include "bindings/bindings.h"
#include "bindings/values.h"
#include "bindings/watch.h"

#include <math.h>
#include <mssp/deadline.h>
#include <stdlib.h>

OBJECT_KIND(fraction_kind, "mssp.Fraction", free);

static void push_value(lua_State *lua, mssp_interval value, bool interrupted) {
    lua_newtable(lua);
    set_number(lua, "value", value.upper);
    set_number(lua, "value_lower", value.lower);
    set_boolean(lua, "interrupted", interrupted);
}

/* (instance, strategy, options, progress) */
static int evaluate(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_strategy *strategy = object_check(lua, 2, &strategy_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    lua_settop(lua, 4);
    mssp_interval value, chance = {NAN, NAN};
    double at_risk = NAN;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 4);
    mssp_status status =
        mssp_instance_question(instance)->kind == MSSP_QUESTION_CVAR
            ? mssp_evaluate_risk(instance, strategy, options, &value, &at_risk, &err)
            : mssp_evaluate_chance(instance, strategy, options, &value, &chance, &err);
    bool interrupted = watch_end(&watching);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    push_value(lua, value, interrupted);
    if (!isnan(at_risk)) {
        set_number(lua, "value_at_risk", at_risk);
    }
    if (!isnan(chance.lower)) {
        set_number(lua, "chance", chance.lower);
    }
    return 1;
}

/* (instance, strategy, options, progress) */
static int evaluate_exactly(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_strategy *strategy = object_check(lua, 2, &strategy_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    lua_settop(lua, 4);
    object *holder = object_push(lua, &fraction_kind);
    char *fraction = NULL;
    double value = 0;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 4);
    mssp_status status = mssp_evaluate_exact(instance, strategy, options, &fraction, &value, &err);
    holder->resource = fraction;
    bool interrupted = watch_end(&watching);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    push_value(lua, (mssp_interval){value, value}, interrupted);
    set_text(lua, "exact", fraction);
    return 1;
}

/* (instance, strategy, options, progress, runs, max_steps, seed) */
static int simulate(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_strategy *strategy = object_check(lua, 2, &strategy_kind)->resource;
    const mssp_options *options = object_check(lua, 3, &options_kind)->resource;
    mssp_simulation simulation = {.runs = check_range(lua, 5, "runs", 1, LUA_MAXINTEGER),
                                  .max_steps = check_range(lua, 6, "max_steps", 1, UINT32_MAX),
                                  .seed = check_range(lua, 7, "seed", 0, LUA_MAXINTEGER)};
    mssp_sample sample;
    uint64_t runs = 0;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 4);
    mssp_status status =
        mssp_simulate_within(instance, strategy, &simulation, options, &sample, &runs, &err);
    bool interrupted = watch_end(&watching);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_newtable(lua);
    set_number(lua, "mean", sample.mean);
    set_number(lua, "standard_error", sample.standard_error);
    set_integer(lua, "runs", (lua_Integer)runs);
    set_integer(lua, "cut_off", (lua_Integer)sample.cut_off);
    if (interrupted) {
        set_boolean(lua, "interrupted", true);
    }
    return 1;
}

void open_evaluate(lua_State *lua) {
    static const luaL_Reg functions[] = {{"evaluate", evaluate},
                                         {"evaluate_exactly", evaluate_exactly},
                                         {"simulate", simulate},
                                         {NULL, NULL}};
    object_define(lua, &fraction_kind, NULL);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
}
