#include "bindings/bindings.h"
#include "bindings/values.h"
#include "bindings/watch.h"

#include <math.h>
#include <mssp/services.h>

OBJECT_KIND(result_kind, "mssp.RawResult", mssp_result_free);

/* (instance, options, progress) -> result, interrupted */
static int solve(lua_State *lua) {
    const mssp_instance *instance = object_check(lua, 1, &instance_kind)->resource;
    const mssp_options *options = object_check(lua, 2, &options_kind)->resource;
    lua_settop(lua, 3);
    object *self = object_push(lua, &result_kind);
    mssp_result *result = NULL;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 3);
    mssp_status status = mssp_solve(instance, options, &result, &err);
    self->resource = result;
    lua_pushboolean(lua, watch_end(&watching));
    return status == MSSP_OK ? 2 : push_failure(lua, status, &err);
}

static void set_optional(lua_State *lua, const char *key, double number) {
    if (!isnan(number)) {
        set_number(lua, key, number);
    }
}

static int fields(lua_State *lua) {
    const mssp_result *result = object_check(lua, 1, &result_kind)->resource;
    lua_newtable(lua);
    set_text(lua, "status", mssp_outcome_name(result->outcome));
    set_text(lua, "method", result->method);
    set_text(lua, "scope", mssp_scope_name(result->scope));
    set_number(lua, "value", result->value);
    set_number(lua, "value_lower", result->value_lower);
    set_number(lua, "lower_bound", result->lower_bound);
    set_number(lua, "coordinated_bound", result->coordinated_bound);
    set_number(lua, "baseline", result->baseline);
    set_number(lua, "rounding", result->rounding);
    set_number(lua, "seconds", result->seconds);
    set_number(lua, "work", result->work);
    set_optional(lua, "chance", result->chance);
    set_optional(lua, "baseline_chance", result->baseline_chance);
    set_optional(lua, "value_at_risk", result->value_at_risk);
    set_text(lua, "exact", result->exact);
    push_strategy(lua, result->strategy);
    lua_setfield(lua, -2, "strategy");
    lua_pushstring(lua, result->note);
    return 2;
}

/* () -> {{name, title, serves = {what it serves, in words}}} */
static int services(lua_State *lua) {
    lua_newtable(lua);
    for (size_t i = 0; mssp_service_at(i); i++) {
        const mssp_service *service = mssp_service_at(i);
        lua_newtable(lua);
        set_text(lua, "name", service->name);
        set_text(lua, "title", service->title);
        lua_newtable(lua);
        for (unsigned rest = service->serves; rest != 0; rest &= rest - 1) {
            lua_pushstring(lua, mssp_asks_name(rest & -rest));
            lua_rawseti(lua, -2, (lua_Integer)lua_rawlen(lua, -2) + 1);
        }
        lua_setfield(lua, -2, "serves");
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

void open_solve(lua_State *lua) {
    static const luaL_Reg methods[] = {{"fields", fields}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"solve", solve}, {"services", services}, {NULL, NULL}};
    object_define(lua, &result_kind, methods);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
}
