#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/generate.h>

OBJECT_KIND(gadget_kind, "mssp.RawGadget", mssp_gadget_free);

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
    return hand_over(lua, self, model, status, &err);
}

static int generate_example(lua_State *lua, mssp_status generate(mssp_model **, mssp_error *)) {
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    mssp_status status = generate(&model, &err);
    return hand_over(lua, self, model, status, &err);
}

static int generate_two_routes(lua_State *lua) {
    return generate_example(lua, mssp_generate_two_routes);
}

static int generate_randomness(lua_State *lua) {
    return generate_example(lua, mssp_generate_randomness);
}

/* (n) */
static int generate_memory(lua_State *lua) {
    uint32_t n = (uint32_t)check_range(lua, 1, "n", 1, MSSP_MAX_MEMORY_FAMILY);
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    mssp_status status = mssp_generate_memory(n, &model, &err);
    return hand_over(lua, self, model, status, &err);
}

/* (rho, halves) */
static int generate_price(lua_State *lua) {
    uint32_t rho = (uint32_t)check_range(lua, 1, "rho", 2, MSSP_MAX_RHO);
    bool halves = lua_toboolean(lua, 2);
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    mssp_status status = mssp_generate_price(rho, halves, &model, &err);
    return hand_over(lua, self, model, status, &err);
}

/* Pushes the model and the bound. */
static int unpack_gadget(lua_State *lua, object *self, mssp_gadget *gadget, mssp_status status,
                         const mssp_error *err) {
    self->resource = gadget;
    if (status != MSSP_OK) {
        return push_failure(lua, status, err);
    }
    push_model(lua, gadget->model);
    lua_pushstring(lua, gadget->bound);
    object_release(self);
    return 2;
}

/* (formula, exactly_one) -> model, bound */
static int generate_qbf(lua_State *lua) {
    bool exactly_one = lua_toboolean(lua, 2);
    const mssp_formula *formula = object_check(lua, 1, &formula_kind)->resource;
    object *self = object_push(lua, &gadget_kind);
    mssp_gadget *gadget = NULL;
    mssp_error err;
    mssp_status status = mssp_generate_qbf(formula, exactly_one, &gadget, &err);
    return unpack_gadget(lua, self, gadget, status, &err);
}

/* (formula) -> model, bound */
static int generate_sat(lua_State *lua) {
    const mssp_formula *formula = object_check(lua, 1, &formula_kind)->resource;
    object *self = object_push(lua, &gadget_kind);
    mssp_gadget *gadget = NULL;
    mssp_error err;
    mssp_status status = mssp_generate_sat(formula, &gadget, &err);
    return unpack_gadget(lua, self, gadget, status, &err);
}

void open_generate(lua_State *lua) {
    static const luaL_Reg functions[] = {{"generate_city", generate_city},
                                         {"generate_two_routes", generate_two_routes},
                                         {"generate_randomness", generate_randomness},
                                         {"generate_memory", generate_memory},
                                         {"generate_price", generate_price},
                                         {"generate_qbf", generate_qbf},
                                         {"generate_sat", generate_sat},
                                         {NULL, NULL}};
    object_define(lua, &gadget_kind, NULL);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
}
