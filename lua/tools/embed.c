/* A build step: embed OUTPUT.c [MODULE FILE.lua]...
 *
 * Writes the modules as bytecode. Compiling them at each start would take longer than many solves.
 */
#include <lauxlib.h>
#include <stdio.h>
#include <stdlib.h>

static int write_bytes(lua_State *lua, const void *bytes, size_t count, void *output) {
    (void)lua;
    for (size_t i = 0; i < count; i++) {
        fprintf(output, "%d,%s", ((const unsigned char *)bytes)[i], i % 32 == 0 ? "\n" : "");
    }
    return 0;
}

/* The chunk is named after the module, so that no path of the build shows in a traceback. */
static int compile(lua_State *lua, const char *module, const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        lua_pushliteral(lua, "cannot be read");
        return LUA_ERRFILE;
    }
    luaL_Buffer source;
    luaL_buffinit(lua, &source);
    for (int byte = getc(file); byte != EOF; byte = getc(file)) {
        luaL_addchar(&source, (char)byte);
    }
    fclose(file);
    luaL_pushresult(&source);
    size_t length = 0;
    const char *text = lua_tolstring(lua, -1, &length);
    return luaL_loadbufferx(lua, text, length, lua_pushfstring(lua, "=%s", module), "t");
}

static int write_modules(lua_State *lua, FILE *output, char **pairs, size_t count) {
    fputs("#include \"bindings/embedded.h\"\n", output);
    for (size_t i = 0; i < count; i++) {
        if (compile(lua, pairs[2 * i], pairs[2 * i + 1]) != LUA_OK) {
            fprintf(stderr, "%s: %s\n", pairs[2 * i + 1], lua_tostring(lua, -1));
            return EXIT_FAILURE;
        }
        fprintf(output, "static const unsigned char code%zu[] = {\n", i);
        lua_dump(lua, write_bytes, output, 0);
        fputs("};\n", output);
        lua_settop(lua, 0);
    }
    fputs("const embedded_module embedded_modules[] = {\n", output);
    for (size_t i = 0; i < count; i++) {
        fprintf(output, "{\"%s\", code%zu, sizeof code%zu},\n", pairs[2 * i], i, i);
    }
    fputs("{NULL, NULL, 0}};\n", output);
    return ferror(output) ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv) {
    FILE *output = argc > 1 ? fopen(argv[1], "w") : NULL;
    if (!output) {
        perror("embed");
        return EXIT_FAILURE;
    }
    lua_State *lua = luaL_newstate();
    int status = lua ? write_modules(lua, output, argv + 2, (size_t)(argc - 2) / 2) : EXIT_FAILURE;
    if (lua) {
        lua_close(lua);
    }
    if (fclose(output) != 0 || status != EXIT_SUCCESS) {
        remove(argv[1]);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
