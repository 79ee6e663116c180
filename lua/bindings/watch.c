#include "bindings/watch.h"

#include "bindings/values.h"

/* Building the callback's argument can raise too, so it happens inside the protected call. */
static int call_back(lua_State *lua) {
    const mssp_progress *progress = lua_touserdata(lua, 1);
    lua_createtable(lua, 0, 5);
    set_text(lua, "phase", progress->phase);
    set_number(lua, "seconds", progress->seconds);
    set_number(lua, "value", progress->value);
    set_number(lua, "lower_bound", progress->lower_bound);
    set_number(lua, "work", progress->work);
    lua_call(lua, 1, 1);
    return 1;
}

static bool is_interrupted(const watch *self) {
    return self->host != NULL && self->host->requested;
}

static bool monitor(void *context, const mssp_progress *progress) {
    watch *self = context;
    lua_State *lua = self->lua;
    if (!self->stopped && lua_isfunction(lua, self->callback)) {
        lua_pushcfunction(lua, call_back);
        lua_pushlightuserdata(lua, (void *)progress);
        lua_pushvalue(lua, self->callback);
        if (lua_pcall(lua, 2, 1, 0) == LUA_OK) {
            self->stopped = lua_toboolean(lua, -1);
            lua_pop(lua, 1);
        } else { /* the error waits on the stack for watch_end() */
            self->stopped = self->raised = true;
        }
    }
    return self->stopped || is_interrupted(self);
}

interruption *watch_host(lua_State *lua) {
    lua_getfield(lua, LUA_REGISTRYINDEX, INTERRUPTION_KEY);
    interruption *host = lua_touserdata(lua, -1);
    lua_pop(lua, 1);
    return host;
}

void watch_listen(interruption *host, int change) {
    if (host != NULL) {
        host->listeners += change;
    }
}

static void count_users(const watch *self, int change) {
    for (int index = 1; index < self->callback; index++) {
        object *argument = lua_touserdata(self->lua, index);
        argument->users += change;
    }
    watch_listen(self->host, change);
}

void watch_begin(watch *self, lua_State *lua, int callback) {
    luaL_checkstack(lua, 4, NULL);
    const object *options = lua_touserdata(lua, callback - 1);
    luaL_argcheck(lua, options->users == 0, callback - 1, "the options are in use");

    *self = (watch){
        .lua = lua, .callback = callback, .options = options->resource, .host = watch_host(lua)};
    if (is_interrupted(self)) { /* a script's loop must end, not run on with cut-off answers */
        lua_pushliteral(lua, "interrupted");
        lua_error(lua);
    }
    mssp_options_set_monitor(self->options, monitor, self);
    count_users(self, 1);
}

bool watch_end(watch *self) {
    count_users(self, -1);
    mssp_options_set_monitor(self->options, NULL, NULL);
    if (self->raised) {
        lua_error(self->lua);
    }
    return is_interrupted(self);
}
