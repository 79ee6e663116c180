/* Models that a checker builds. */
#include "bindings/bindings.h"
#include "bindings/signals.h"
#include "bindings/values.h"

#include <mssp/checker.h>
#include <time.h>

/* Arguments 2 to 5 are labels, constants, checker and exact. */
static mssp_checker_request check_request(lua_State *lua) {
    static const char *const checkers[] = {
        "any", "prism", "storm", "prism-explicit", "prism-symbolic", NULL};
    return (mssp_checker_request){(mssp_checker)luaL_checkoption(lua, 4, "any", checkers),
                                  optional_text(lua, 3, "constants"),
                                  optional_text(lua, 2, "labels"), lua_toboolean(lua, 5)};
}

/* (path, REQUEST) -> the key, or nil if there is none */
static int build_key(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    mssp_checker_request request = check_request(lua);
    char key[MSSP_HASH_SIZE];
    mssp_error err;
    mssp_status status = mssp_checker_build_key(path, &request, key, &err);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_pushstring(lua, *key ? key : NULL);
    return 1;
}

typedef struct {
    lua_State *lua;
    double began, next_report;
    bool has_raised; /* the error then waits on the stack */
} build_watch;

enum { PROGRESS_ARGUMENT = 6 };
static const double REPORT_SECONDS = 0.1;

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Pushing a function and a number cannot raise, and the call is protected. */
static bool should_stop(void *context) {
    build_watch *watch = context;
    double seconds = seconds_now() - watch->began;
    if (lua_isfunction(watch->lua, PROGRESS_ARGUMENT) && !watch->has_raised &&
        seconds >= watch->next_report) {
        watch->next_report = seconds + REPORT_SECONDS;
        lua_pushvalue(watch->lua, PROGRESS_ARGUMENT);
        lua_pushnumber(watch->lua, seconds);
        watch->has_raised = lua_pcall(watch->lua, 1, 0, 0) != LUA_OK;
    }
    return watch->has_raised || signals_pending(NULL);
}

/* (path, REQUEST, progress) */
static int load_through_checker(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    mssp_checker_request request = check_request(lua);
    lua_settop(lua, PROGRESS_ARGUMENT);
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    build_watch watch = {.lua = lua, .began = seconds_now()};
    held_signals held;
    signals_hold(&held);
    mssp_status status =
        mssp_model_read_through_checker_until(path, &request, should_stop, &watch, &model, &err);
    signals_release(&held);
    if (watch.has_raised) {
        mssp_model_free(model);
        return lua_error(lua);
    }
    return hand_over(lua, self, model, status, &err);
}

/* (path, REQUEST, properties, number) */
static int screen_property(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    mssp_checker_request request = check_request(lua);
    const mssp_properties *properties = object_check(lua, 6, &properties_kind)->resource;
    lua_Integer number = check_range(lua, 7, "a property", 1, mssp_properties_count(properties));
    mssp_error err;
    return push_status(
        lua, mssp_checker_screen_property(path, &request, properties, (uint32_t)number - 1, &err),
        &err);
}

void open_checker(lua_State *lua) {
    static const luaL_Reg functions[] = {{"load_through_checker", load_through_checker},
                                         {"build_key", build_key},
                                         {"screen_property", screen_property},
                                         {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
}
