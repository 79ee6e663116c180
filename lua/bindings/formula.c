#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/dimacs.h>

OBJECT_KIND(formula_kind, "mssp.Formula", mssp_formula_free);

static mssp_formula *check_formula(lua_State *lua) {
    return object_check(lua, 1, &formula_kind)->resource;
}

/* (variables) */
static int new_formula(lua_State *lua) {
    uint32_t variables = (uint32_t)check_range(lua, 1, "variables", 0, MSSP_MAX_FORMULA_VARIABLES);
    object *self = object_push(lua, &formula_kind);
    mssp_formula *formula = NULL;
    mssp_error err;
    mssp_status status = mssp_formula_new(variables, &formula, &err);
    return hand_over(lua, self, formula, status, &err);
}

/* (path) */
static int load_formula(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    object *self = object_push(lua, &formula_kind);
    mssp_formula *formula = NULL;
    mssp_error err;
    mssp_status status = mssp_formula_read(path, &formula, &err);
    return hand_over(lua, self, formula, status, &err);
}

/* (variables, clauses, universals, exactly_one, planted, seed) */
static int generate_qbf_formula(lua_State *lua) {
    mssp_qbf_recipe recipe = {.exactly_one = lua_toboolean(lua, 4),
                              .planted = lua_toboolean(lua, 5)};
    recipe.variables = (uint32_t)check_range(lua, 1, "variables", 3, MSSP_MAX_RANDOM_FORMULA);
    recipe.clauses = (uint32_t)check_range(lua, 2, "clauses", 1, MSSP_MAX_RANDOM_FORMULA);
    recipe.universals = lua_isnil(lua, 3)
                            ? recipe.variables / 4
                            : (uint32_t)check_range(lua, 3, "universals", 0, recipe.variables - 3);
    recipe.seed = check_range(lua, 6, "seed", 0, LUA_MAXINTEGER);
    object *self = object_push(lua, &formula_kind);
    mssp_formula *formula = NULL;
    mssp_error err;
    mssp_status status = mssp_generate_qbf_formula(&recipe, &formula, &err);
    return hand_over(lua, self, formula, status, &err);
}

/* (variables, planted, seed) */
static int generate_sat_formula(lua_State *lua) {
    mssp_sat_recipe recipe = {
        .variables = (uint32_t)check_range(lua, 1, "variables", 3, MSSP_MAX_RANDOM_FORMULA),
        .planted = lua_toboolean(lua, 2),
        .seed = check_range(lua, 3, "seed", 0, LUA_MAXINTEGER)};
    object *self = object_push(lua, &formula_kind);
    mssp_formula *formula = NULL;
    mssp_error err;
    mssp_status status = mssp_generate_sat_formula(&recipe, &formula, &err);
    return hand_over(lua, self, formula, status, &err);
}

/* (formula, variable, universal) */
static int add_quantifier(lua_State *lua) {
    mssp_quantifier quantifier = {(uint32_t)check_range(lua, 2, "a variable", 1, INT32_MAX),
                                  lua_toboolean(lua, 3)};
    mssp_error err;
    return push_status(lua, mssp_formula_add_quantifier(check_formula(lua), quantifier, &err),
                       &err);
}

/* (formula, literals) */
static int add_clause(lua_State *lua) {
    if (!lua_istable(lua, 2)) {
        return luaL_error(lua, "a clause must be a list of literals, not %s",
                          luaL_typename(lua, 2));
    }
    size_t count = lua_rawlen(lua, 2);
    int32_t *literals = lua_newuserdatauv(lua, count * sizeof *literals, 0);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(lua, 2, (lua_Integer)i + 1);
        literals[i] = (int32_t)check_range(lua, -1, "a literal", -INT32_MAX, INT32_MAX);
        lua_pop(lua, 1);
    }
    mssp_error err;
    return push_status(lua, mssp_formula_add_clause(check_formula(lua), literals, count, &err),
                       &err);
}

static int count_variables(lua_State *lua) {
    lua_pushinteger(lua, mssp_formula_variables(check_formula(lua)));
    return 1;
}

static int list_prefix(lua_State *lua) {
    const mssp_formula *formula = check_formula(lua);
    lua_newtable(lua);
    for (uint32_t i = 0; i < mssp_formula_quantifiers(formula); i++) {
        lua_newtable(lua);
        set_integer(lua, "variable", mssp_formula_quantifier(formula, i).variable);
        set_boolean(lua, "universal", mssp_formula_quantifier(formula, i).universal);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int list_clauses(lua_State *lua) {
    const mssp_formula *formula = check_formula(lua);
    lua_newtable(lua);
    for (uint32_t index = 0; index < mssp_formula_clauses(formula); index++) {
        mssp_clause clause = mssp_formula_clause(formula, index);
        lua_createtable(lua, (int)clause.count, 0);
        for (uint32_t i = 0; i < clause.count; i++) {
            lua_pushinteger(lua, clause.literals[i]);
            lua_rawseti(lua, -2, (lua_Integer)i + 1);
        }
        lua_rawseti(lua, -2, (lua_Integer)index + 1);
    }
    return 1;
}

/* (formula, path) */
static int save_formula(lua_State *lua) {
    const char *path = check_text(lua, 2, "the path");
    mssp_error err;
    return push_status(lua, mssp_formula_write(check_formula(lua), path, &err), &err);
}

void open_formula(lua_State *lua) {
    static const luaL_Reg methods[] = {{"variables", count_variables},
                                       {"prefix", list_prefix},
                                       {"clauses", list_clauses},
                                       {"save", save_formula},
                                       {NULL, NULL}};
    static const luaL_Reg functions[] = {{"formula", new_formula},
                                         {"add_quantifier", add_quantifier},
                                         {"add_clause", add_clause},
                                         {"load_formula", load_formula},
                                         {"generate_qbf_formula", generate_qbf_formula},
                                         {"generate_sat_formula", generate_sat_formula},
                                         {NULL, NULL}};
    object_define(lua, &formula_kind, methods);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
}
