/* What is asked of an instance. */
#include "bindings/bindings.h"
#include "bindings/values.h"
#include "bindings/watch.h"

#include <mssp/deadline.h>
#include <string.h>

static const mssp_instance *check_instance(lua_State *lua) {
    return object_check(lua, 1, &instance_kind)->resource;
}

static mssp_question_kind check_kind(lua_State *lua, int index) {
    const char *name = check_text(lua, index, "a kind of question");
    for (mssp_question_kind kind = 0; kind <= MSSP_QUESTION_CVAR; kind++) {
        if (strcmp(name, mssp_question_name(kind)) == 0) {
            return kind;
        }
    }
    luaL_error(lua, "there is no question \"%s\"", name);
    return MSSP_QUESTION_TIME;
}

/* (instance, kind, number as text or nil, avoided states) */
static int with_question(lua_State *lua) {
    const mssp_instance *instance = check_instance(lua);
    mssp_question question = {.kind = check_kind(lua, 2),
                              .number = optional_text(lua, 3, "a question's number")};
    question.avoided = check_states(lua, 4, mssp_instance_model(instance), &question.avoided_count);
    object *self = object_push(lua, &instance_kind);
    mssp_instance *asked = NULL;
    mssp_error err;
    mssp_status status = mssp_instance_with_question(instance, &question, &asked, &err);
    return hand_over(lua, self, asked, status, &err);
}

/* (instance, arrivals) */
static int with_arrivals(lua_State *lua) {
    const mssp_instance *instance = check_instance(lua);
    uint32_t arrivals = (uint32_t)check_range(lua, 2, "arrivals", 0, UINT32_MAX);
    object *self = object_push(lua, &instance_kind);
    mssp_instance *asked = NULL;
    mssp_error err;
    mssp_status status = mssp_instance_with_arrivals(instance, arrivals, &asked, &err);
    return hand_over(lua, self, asked, status, &err);
}

/* (instance, options, progress, confidence) -> the number, or false if none suffices */
static int least_agents(lua_State *lua) {
    const mssp_instance *instance = check_instance(lua);
    const char *confidence = check_text(lua, 4, "the confidence");
    const mssp_options *options = object_check(lua, 2, &options_kind)->resource;
    uint64_t agents = 0;
    mssp_error err;
    watch watching;
    watch_begin(&watching, lua, 3);
    mssp_status status = mssp_least_agents(instance, confidence, options, &agents, &err);
    watch_end(&watching);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    if (agents == 0) {
        lua_pushboolean(lua, false);
    } else {
        lua_pushinteger(lua, (lua_Integer)agents);
    }
    return 1;
}

void push_question(lua_State *lua, const mssp_question *question, uint32_t arrivals) {
    lua_createtable(lua, 0, 4);
    set_text(lua, "kind", mssp_question_name(question->kind));
    set_text(lua, "exact", question->number);
    push_list(lua, question->avoided, question->avoided_count);
    lua_setfield(lua, -2, "avoid");
    if (arrivals > 1) {
        set_integer(lua, "arrivals", arrivals);
    }
}

static int instance_question(lua_State *lua) {
    const mssp_instance *instance = check_instance(lua);
    const mssp_question *question = mssp_instance_question(instance);
    push_question(lua, question, mssp_instance_arrivals(instance));
    if (question->number) {
        set_number(lua, "number", mssp_instance_question_number(instance));
    }
    return 1;
}

void open_question(lua_State *lua) {
    static const luaL_Reg of_instance[] = {{"question", instance_question}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"with_question", with_question},
                                         {"with_arrivals", with_arrivals},
                                         {"least_agents", least_agents},
                                         {NULL, NULL}};
    lua_getfield(lua, -1, "Instance");
    luaL_setfuncs(lua, of_instance, 0);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
    set_integer(lua, "max_agents", MSSP_MAX_AGENTS);
}
