/* Registers the embedded modules. Each is loaded only when it is first required. */
#include "bindings/module.h"

#include "bindings/bindings.h"
#include "bindings/embedded.h"
#include "bindings/values.h"

static int run_module(lua_State *lua, const embedded_module *module) {
    if (luaL_loadbufferx(lua, (const char *)module->code, module->size, module->name, "b") !=
        LUA_OK) {
        return lua_error(lua);
    }
    lua_call(lua, 0, 1);
    return 1;
}

static int load_embedded(lua_State *lua) {
    return run_module(lua, lua_touserdata(lua, lua_upvalueindex(1)));
}

static int open_core(lua_State *lua) {
    lua_newtable(lua);
    set_text(lua, "version", mssp_version());
    open_model(lua);
    open_survey(lua);
    open_product(lua);
    open_formula(lua);
    open_generate(lua);
    open_verdict(lua);
    open_instance(lua);
    open_strategy(lua);
    open_files(lua);
    open_checker(lua);
    open_origin(lua);
    open_rewards(lua);
    open_question(lua);
    open_options(lua);
    open_solve(lua);
    open_evaluate(lua);
    open_store(lua);
    open_query(lua);
    open_parts(lua);
    open_fleet(lua);
    open_builder(lua);
    open_profile(lua);
    open_properties(lua);
    open_workers(lua);
    open_pdf(lua);

    lua_newtable(lua);
    for (int i = 0; embedded_modules[i].name != NULL; i++) {
        lua_pushstring(lua, embedded_modules[i].name);
        lua_rawseti(lua, -2, i + 1);
    }
    lua_setfield(lua, -2, "modules");
    return 1;
}

int luaopen_mssp(lua_State *lua) {
    luaL_checkversion(lua);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    lua_pushcfunction(lua, open_core);
    lua_setfield(lua, -2, "mssp.core");
    for (const embedded_module *module = embedded_modules; module->name != NULL; module++) {
        lua_pushlightuserdata(lua, (void *)module);
        lua_pushcclosure(lua, load_embedded, 1);
        lua_setfield(lua, -2, module->name);
    }
    lua_getfield(lua, -1, "mssp");
    lua_call(lua, 0, 1);
    return 1;
}
