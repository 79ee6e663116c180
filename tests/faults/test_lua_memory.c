/* Lets Lua's memory run out at each point of a script. Its errors jump out of the bindings, which
 * must leak nothing. */
#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>

#include "allocator.h"
#include "bindings/module.h"
#include "scratch.h"
#include "support/error.h"

static const char SCRIPT[] =
    "local model = mssp.model { choices = { { from = 0, to = { [0] = '1/3', [1] = '2/3' } },"
    "    { from = 0, to = 1 } }, labels = { init = 0, goal = 1 } }\n"
    "local instance = assert(mssp.instance(model, { agents = 2 }))\n"
    "local result = assert(mssp.solve(instance, { store = false, progress = function() end }))\n"
    "local profile = mssp.profile(model, { { logits = { 0, 1, 0 } }, { weights = { 1, 0, 1 } } })\n"
    "assert(assert(mssp.evaluate(instance, profile, { exact = true })).exact)\n"
    "assert(mssp.survival(instance, assert(mssp.best_reply(instance, profile, 1)), 3))\n"
    "assert(assert(mssp.chain(instance, result.strategy)):select('goal'))\n"
    "assert(assert(mssp.open_store('s.db')):query('SELECT ? AS a', 'text'))\n";

static int run_script(lua_State *lua) {
    luaL_openlibs(lua);
    luaL_requiref(lua, "mssp", luaopen_mssp, 1);
    if (luaL_loadstring(lua, SCRIPT) != LUA_OK) {
        return lua_error(lua);
    }
    lua_call(lua, 0, 0);
    return 0;
}

static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    (void)context;
    if (size == 0) {
        free(block);
        return NULL;
    }
    return block && size <= old_size ? block : realloc(block, size);
}

static mssp_status run(const void *context, mssp_error *err) {
    (void)context;
    lua_State *lua = lua_newstate(allocate, NULL);
    if (!lua) {
        return FAIL_MEMORY(err);
    }
    lua_pushcfunction(lua, run_script);
    mssp_status status = lua_pcall(lua, 0, 0, 0) == LUA_OK
                             ? MSSP_OK
                             : FAIL(err, MSSP_ERR_MEMORY, "%s", lua_tostring(lua, -1));
    lua_close(lua);
    return status;
}

static void scripting(void **state) {
    (void)state;
    fail_each_allocation("a script", run, NULL, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {scratch_test(scripting)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
