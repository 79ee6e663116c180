/* The parts of the module `mssp.core`. Each open_* function adds its fields to the table on top of
 * the stack. The Lua sources document them. */
#ifndef MSSP_BINDINGS_BINDINGS_H
#define MSSP_BINDINGS_BINDINGS_H

#include "bindings/object.h"

#include <mssp/question.h>
#include <mssp/solve.h>

/* For each mssp_relation, and then NULL. */
extern const char *const RELATION_NAMES[];

extern const object_kind properties_kind, model_kind, instance_kind, strategy_kind, options_kind,
    result_kind, store_kind, formula_kind;

void open_model(lua_State *lua);
void open_formula(lua_State *lua);
void open_survey(lua_State *lua); /* after the model, to which it adds methods */
void open_generate(lua_State *lua);
void open_product(lua_State *lua);
void open_verdict(lua_State *lua);
void open_instance(lua_State *lua);
void open_strategy(lua_State *lua);
void open_checker(lua_State *lua);
void open_files(lua_State *lua);    /* after the strategy, to which it adds a method */
void open_rewards(lua_State *lua);  /* after the model, the instance and the strategy, likewise */
void open_question(lua_State *lua); /* after the instance, likewise */
void open_origin(lua_State *lua);
void open_options(lua_State *lua);
void open_solve(lua_State *lua);
void open_evaluate(lua_State *lua);
void open_store(lua_State *lua);
void open_query(lua_State *lua);
void open_parts(lua_State *lua);
void open_fleet(lua_State *lua);
void open_builder(lua_State *lua);
void open_profile(lua_State *lua);
void open_properties(lua_State *lua);
void open_workers(lua_State *lua);
void open_pdf(lua_State *lua);

/* Pushes another reference to a model or a strategy. */
void push_model(lua_State *lua, const mssp_model *model);
void push_strategy(lua_State *lua, const mssp_strategy *strategy);

/* Pushes {constants, checker, exact}. */
void push_built_with(lua_State *lua, const mssp_built_with *built);

/* Pushes {kind, exact, avoid}, with `arrivals` if they are several. */
void push_question(lua_State *lua, const mssp_question *question, uint32_t arrivals);

#endif
