/* Files that last only as long as a sweep does. */
#include "bindings/temporary.h"

#include "bindings/values.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct temporary_file {
    char path[PATH_MAX];
    pid_t owner;    /* a forked copy must leave the file alone */
    int descriptor; /* negative unless the file is for locking, and then it has no name */
};

void temporary_remove(const temporary_file *file) {
    if (file && file->descriptor < 0 && file->owner == getpid()) {
        char journal[PATH_MAX + sizeof "-journal"]; /* of a store whose writer was stopped */
        snprintf(journal, sizeof journal, "%s-journal", file->path);
        unlink(file->path);
        unlink(journal);
    }
}

static void release(temporary_file *file) {
    temporary_remove(file);
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
    free(file);
}

OBJECT_KIND(temporary_kind, "mssp.TemporaryFile", release);

const temporary_file *temporary_optional(lua_State *lua, int index) {
    return lua_toboolean(lua, index) ? object_check(lua, index, &temporary_kind)->resource : NULL;
}

/* In the registry: the set of the paths that new_file() has made. */
static const char *const PATHS = "mssp temporary paths";

bool is_temporary_path(lua_State *lua, const char *path) {
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, PATHS);
    bool is_listed = lua_getfield(lua, -1, path) != LUA_TNIL;
    lua_pop(lua, 2);
    return is_listed;
}

static void list_path(lua_State *lua, const char *path) {
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, PATHS);
    lua_pushboolean(lua, true);
    lua_setfield(lua, -2, path);
    lua_pop(lua, 1);
}

/* (is_for_locking) -> an empty file in $TMPDIR */
static int new_file(lua_State *lua) {
    bool is_for_locking = lua_toboolean(lua, 1);
    object *self = object_push(lua, &temporary_kind);
    temporary_file *file = self->resource = calloc(1, sizeof *file);
    if (!file) {
        return luaL_error(lua, "out of memory");
    }
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder == '/' ? folder : "/tmp";
    snprintf(file->path, sizeof file->path, "%s/mssp-XXXXXX", folder);
    file->descriptor = mkstemp(file->path);
    if (file->descriptor < 0) {
        const char *reason = strerror(errno);
        lua_pushnil(lua);
        lua_pushfstring(lua, "cannot make a file in %s: %s", folder, reason);
        return 2;
    }
    file->owner = getpid();
    if (is_for_locking) {
        fcntl(file->descriptor, F_SETFD, FD_CLOEXEC);
        unlink(file->path);
    } else {
        close(file->descriptor);
        file->descriptor = -1;
        list_path(lua, file->path);
    }
    return 1;
}

static int file_path(lua_State *lua) {
    const temporary_file *file = object_check(lua, 1, &temporary_kind)->resource;
    lua_pushstring(lua, file->path);
    return 1;
}

/* (file, number, is_taken). Waits for the lock of that number among the forked processes, or gives
 * it up. A process that ends loses its locks. Returns whether it worked. */
static int set_lock(lua_State *lua) {
    const temporary_file *file = object_check(lua, 1, &temporary_kind)->resource;
    struct flock byte = {.l_type = lua_toboolean(lua, 3) ? F_WRLCK : F_UNLCK,
                         .l_whence = SEEK_SET,
                         .l_start = (off_t)check_range(lua, 2, "the lock", 0, INT32_MAX - 1),
                         .l_len = 1};
    lua_pushboolean(lua, fcntl(file->descriptor, F_SETLKW, &byte) == 0);
    return 1;
}

void open_temporary(lua_State *lua) {
    static const luaL_Reg methods[] = {{"path", file_path}, {"set_lock", set_lock}, {NULL, NULL}};
    object_define(lua, &temporary_kind, methods);
    lua_pop(lua, 1);
    lua_pushcfunction(lua, new_file);
    lua_setfield(lua, -2, "temporary_file");
}
