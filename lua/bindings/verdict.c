#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/verdict.h>
#include <string.h>

const char *const RELATION_NAMES[] = {
    [MSSP_NO_THRESHOLD] = "", [MSSP_BELOW] = "<",     [MSSP_AT_MOST] = "<=",
    [MSSP_ABOVE] = ">",       [MSSP_AT_LEAST] = ">=", NULL};

static mssp_outcome check_outcome(lua_State *lua, int index) {
    const char *name = check_text(lua, index, "the result's status");
    for (mssp_outcome outcome = MSSP_OPTIMAL; outcome <= MSSP_INFINITE; outcome++) {
        if (strcmp(name, mssp_outcome_name(outcome)) == 0) {
            return outcome;
        }
    }
    return (mssp_outcome)luaL_error(lua, "a result cannot have the status '%s'", name);
}

/* (status, value, lower_bound, exact, bound, relation) -> verdict, too_close */
static int verdict(lua_State *lua) {
    mssp_result result = {.outcome = check_outcome(lua, 1),
                          .value = luaL_checknumber(lua, 2),
                          .lower_bound = luaL_checknumber(lua, 3),
                          .exact = (char *)optional_text(lua, 4, "the result's fraction")};
    const char *bound = check_text(lua, 5, "the bound");
    mssp_relation relation = (mssp_relation)luaL_checkoption(lua, 6, "<=", RELATION_NAMES);
    mssp_verdict answer = MSSP_VERDICT_UNKNOWN;
    bool too_close = false;
    mssp_error err;
    mssp_status status = mssp_result_compare(&result, relation, bound, &answer, &too_close, &err);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_pushstring(lua, mssp_verdict_name(answer));
    lua_pushboolean(lua, too_close);
    return 2;
}

void open_verdict(lua_State *lua) {
    static const luaL_Reg functions[] = {{"verdict", verdict}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
}
