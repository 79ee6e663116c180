/* What a strategy file records of its instance. */
#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/files.h>

OBJECT_KIND(origin_kind, "mssp.Origin", mssp_origin_free);

static void push_groups(lua_State *lua, const mssp_origin *origin) {
    lua_newtable(lua);
    for (size_t i = 0; i < origin->group_count; i++) {
        const mssp_agents *group = &origin->groups[i];
        lua_createtable(lua, 0, 3);
        set_integer(lua, "count", group->count);
        set_integer(lua, "from", group->start);
        push_list(lua, group->targets, group->target_count);
        lua_setfield(lua, -2, "to");
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

/* (path) -> {model, agents, built_with} */
static int strategy_origin(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    object *holder = object_push(lua, &origin_kind);
    mssp_origin *origin = NULL;
    mssp_error err;
    mssp_status status = mssp_strategy_read_origin(path, &origin, &err);
    holder->resource = origin;
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_createtable(lua, 0, 3);
    set_text(lua, "model", origin->model_hash);
    if (origin->group_count > 0) {
        push_groups(lua, origin);
        lua_setfield(lua, -2, "agents");
    }
    if (origin->built_with) {
        push_built_with(lua, origin->built_with);
        lua_setfield(lua, -2, "built_with");
    }
    object_release(holder);
    return 1;
}

void open_origin(lua_State *lua) {
    object_define(lua, &origin_kind, NULL);
    lua_pop(lua, 1);
    lua_pushcfunction(lua, strategy_origin);
    lua_setfield(lua, -2, "strategy_origin");
}
