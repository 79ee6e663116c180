#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/generate.h>

/* (length, width, congestion, seed) */
static int generate_city(lua_State *lua) {
    mssp_city city = {.length = (uint32_t)check_range(lua, 1, "length", 1, UINT32_MAX),
                      .width = (uint32_t)check_range(lua, 2, "width", 1, UINT32_MAX),
                      .congestion = luaL_checknumber(lua, 3),
                      .seed = check_range(lua, 4, "seed", 0, LUA_MAXINTEGER)};
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    mssp_status status = mssp_generate_city(&city, &model, &err);
    self->resource = model;
    return status == MSSP_OK ? 1 : push_failure(lua, status, &err);
}

void open_generate(lua_State *lua) {
    static const luaL_Reg functions[] = {{"generate_city", generate_city}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
}
