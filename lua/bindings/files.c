#include "bindings/bindings.h"
#include "bindings/values.h"

#include <mssp/files.h>
#include <stdlib.h>
#include <sys/stat.h>

OBJECT_KIND(text_kind, "mssp.Text", free);

/* (path, labels) */
static int load_model(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    const char *labels = optional_text(lua, 2, "labels");
    object *self = object_push(lua, &model_kind);
    mssp_model *model = NULL;
    mssp_error err;
    mssp_status status = mssp_model_read(path, labels, &model, &err);
    return hand_over(lua, self, model, status, &err);
}

/* Arguments 4 to 7 are decimals, rewards, chain and identifiers. */
static unsigned write_flags(lua_State *lua) {
    return (lua_toboolean(lua, 4) ? MSSP_WRITE_DECIMALS : 0) |
           (lua_toboolean(lua, 5) ? MSSP_WRITE_REWARDS : 0) |
           (lua_toboolean(lua, 6) ? MSSP_WRITE_CHAIN : 0) |
           (lua_toboolean(lua, 7) ? MSSP_WRITE_IDENTIFIERS : 0);
}

static void set_flag(lua_State *lua, const char *key, bool value) {
    lua_pushboolean(lua, value);
    lua_setfield(lua, -2, key);
}

/* (model, reward as text or nil for steps, is_drn, FLAGS) -> mssp.WrittenReward */
static int describe_written_reward(lua_State *lua) {
    const mssp_model *model = object_check(lua, 1, &model_kind)->resource;
    uint32_t reward = MSSP_STEPS;
    mssp_written_reward written;
    mssp_error err;
    mssp_status status =
        lua_isnil(lua, 2)
            ? MSSP_OK
            : mssp_model_find_reward(model, check_text(lua, 2, "the reward"), &reward, &err);
    if (status == MSSP_OK) {
        status = mssp_model_describe_written_reward(model, lua_toboolean(lua, 3), write_flags(lua),
                                                    reward, &written, &err);
    }
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_newtable(lua);
    lua_pushinteger(lua, written.number);
    lua_setfield(lua, -2, "number");
    lua_pushinteger(lua, written.count);
    lua_setfield(lua, -2, "count");
    lua_pushstring(lua, written.name);
    lua_setfield(lua, -2, "name");
    set_flag(lua, "has_transitions", written.has_transitions);
    set_flag(lua, "has_fractions", written.has_fractions);
    set_flag(lua, "depends_on_outcome", written.depends_on_outcome);
    return 1;
}

/* (model, path, is_drn, FLAGS) */
static int save_model(lua_State *lua) {
    const mssp_model *model = object_check(lua, 1, &model_kind)->resource;
    const char *path = check_text(lua, 2, "the path");
    unsigned flags = write_flags(lua);
    mssp_error err;
    mssp_status status = lua_toboolean(lua, 3) ? mssp_model_write_drn(model, path, flags, &err)
                                               : mssp_model_write_prism(model, path, flags, &err);
    return push_status(lua, status, &err);
}

/* (model, is_drn, identifiers, rewards) -> a sentence, which may be empty */
static int describe_renaming(lua_State *lua) {
    const mssp_model *model = object_check(lua, 1, &model_kind)->resource;
    unsigned flags = (lua_toboolean(lua, 3) ? MSSP_WRITE_IDENTIFIERS : 0) |
                     (lua_toboolean(lua, 4) ? MSSP_WRITE_REWARDS : 0);
    char note[MSSP_MESSAGE_SIZE];
    mssp_error err;
    mssp_status status =
        mssp_model_describe_renaming(model, lua_toboolean(lua, 2), flags, note, &err);
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_pushstring(lua, note);
    return 1;
}

/* (path, model) -> strategy, the hash of its instance or nil, and its question if it has one */
static int load_strategy(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    const mssp_model *model = object_check(lua, 2, &model_kind)->resource;
    object *holder = object_push(lua, &text_kind);
    object *self = object_push(lua, &strategy_kind);
    mssp_strategy *strategy = NULL;
    mssp_saved_question *question = NULL;
    char hash[MSSP_HASH_SIZE] = "";
    mssp_error err;
    mssp_status status =
        mssp_strategy_read_with_question(path, model, &strategy, hash, &question, &err);
    holder->resource = question;
    self->resource = strategy;
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_pushstring(lua, hash[0] != '\0' ? hash : NULL);
    if (question) {
        push_question(lua, &question->question, question->arrivals);
        set_text(lua, "reward", question->reward);
        set_text(lua, "resolution", question->resolution);
    }
    return question ? 3 : 2;
}

/* (strategy, path, instance or nil) */
static int save_strategy(lua_State *lua) {
    const mssp_strategy *strategy = object_check(lua, 1, &strategy_kind)->resource;
    const char *path = check_text(lua, 2, "the path");
    const mssp_instance *instance =
        lua_isnoneornil(lua, 3) ? NULL : object_check(lua, 3, &instance_kind)->resource;
    mssp_error err;
    return push_status(lua, mssp_strategy_write(strategy, instance, path, &err), &err);
}

/* (path) */
static int read_file(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    object *holder = object_push(lua, &text_kind);
    char *text = NULL;
    size_t length = 0;
    mssp_error err;
    mssp_status status = mssp_file_read(path, &text, &length, &err);
    holder->resource = text;
    if (status != MSSP_OK) {
        return push_failure(lua, status, &err);
    }
    lua_pushlstring(lua, text, length);
    object_release(holder);
    return 1;
}

/* (path, text) */
static int write_file(lua_State *lua) {
    const char *path = check_text(lua, 1, "the path");
    size_t length = 0;
    const char *text = luaL_checklstring(lua, 2, &length);
    mssp_error err;
    return push_status(lua, mssp_file_write(path, text, length, &err), &err);
}

/* (path, path) */
static int same_file(lua_State *lua) {
    struct stat a, b;
    lua_pushboolean(lua, stat(check_text(lua, 1, "a path"), &a) == 0 &&
                             stat(check_text(lua, 2, "a path"), &b) == 0 && S_ISREG(a.st_mode) &&
                             a.st_dev == b.st_dev && a.st_ino == b.st_ino);
    return 1;
}

void open_files(lua_State *lua) {
    static const luaL_Reg functions[] = {{"load", load_model},
                                         {"save_model", save_model},
                                         {"load_strategy", load_strategy},
                                         {"read_file", read_file},
                                         {"write_file", write_file},
                                         {"same_file", same_file},
                                         {"describe_renaming", describe_renaming},
                                         {"describe_written_reward", describe_written_reward},
                                         {NULL, NULL}};
    object_define(lua, &text_kind, NULL);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
    lua_getfield(lua, -1, "Strategy");
    lua_pushcfunction(lua, save_strategy);
    lua_setfield(lua, -2, "save");
    lua_pop(lua, 1);
}
