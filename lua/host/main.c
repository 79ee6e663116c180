/* The `mssp` command: a Lua interpreter that runs mssp.cli, shows warnings and handles Ctrl-C. */
#include "bindings/module.h"

#include <ctype.h>
#include <lauxlib.h>
#include <lualib.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static interruption control_c;
static atomic_llong first_request_ms;

/* Asks a running solver to stop. With none running, or when pressed again, ends the process.
 * Wrappers such as timeout(1) deliver one signal twice, so a quick repeat does not count. */
static void on_interrupt(int number) {
    enum { REPEAT_MS = 300 };
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    long long now_ms = now.tv_sec * 1000LL + now.tv_nsec / 1000000;
    if (control_c.listeners > 0 && !control_c.requested) {
        first_request_ms = now_ms;
        control_c.requested = true;
    } else if (!control_c.requested || now_ms - first_request_ms > REPEAT_MS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void handle_interrupts(lua_State *lua) {
    struct sigaction action;
    if (sigaction(SIGINT, NULL, &action) != 0 || action.sa_handler == SIG_IGN) {
        return; /* a background job stays deaf to the terminal */
    }
    action = (struct sigaction){.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    lua_pushlightuserdata(lua, &control_c);
    lua_setfield(lua, LUA_REGISTRYINDEX, INTERRUPTION_KEY);
}

typedef struct {
    bool is_off, is_mid_line;
} warning_state;

/* Like the stock interpreter's warnings, but on from the start. A message comes in pieces. */
static void show_warning(void *context, const char *piece, int continues) {
    warning_state *state = context;
    if (!state->is_mid_line && !continues && piece[0] == '@') {
        state->is_off = strcmp(piece, "@off") == 0 || (state->is_off && strcmp(piece, "@on") != 0);
        return;
    }
    if (!state->is_off) {
        fputs(state->is_mid_line ? "" : "mssp: ", stderr);
        for (const char *at = piece; *at; at++) {
            fputc(iscntrl((unsigned char)*at) ? '?' : *at, stderr); /* it may hold a file's name */
        }
        fputs(continues ? "" : "\n", stderr);
    }
    state->is_mid_line = continues;
}

/* 0 if standard output is no terminal, or one that does not know its size. */
static int terminal_columns(void) {
    struct winsize size;
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

static int run(lua_State *lua) {
    char **argv = lua_touserdata(lua, 1);
    luaL_openlibs(lua);
    handle_interrupts(lua);
    signal(SIGXFSZ, SIG_IGN); /* a quota on file size is then an error like a full disk */
    luaL_requiref(lua, "mssp", luaopen_mssp, 0);

    lua_getglobal(lua, "require");
    lua_pushliteral(lua, "mssp.cli");
    lua_call(lua, 1, 1);
    lua_getfield(lua, -1, "main");
    lua_newtable(lua);
    for (int i = 1; argv[0] != NULL && argv[i] != NULL; i++) {
        lua_pushstring(lua, argv[i]);
        lua_rawseti(lua, -2, i);
    }
    lua_pushboolean(lua, isatty(STDERR_FILENO));
    lua_pushinteger(lua, terminal_columns());
    lua_call(lua, 3, 1);
    return 1;
}

int main(int argc, char **argv) {
    (void)argc;
    lua_State *lua = luaL_newstate();
    if (lua == NULL) {
        fputs("mssp: out of memory\n", stderr);
        return EXIT_FAILURE;
    }
    warning_state warnings = {0};
    lua_setwarnf(lua, show_warning, &warnings);
    lua_pushcfunction(lua, run);
    lua_pushlightuserdata(lua, argv);
    int status = EXIT_FAILURE;
    if (lua_pcall(lua, 1, 1, 0) == LUA_OK) {
        status = (int)lua_tointeger(lua, -1);
    } else {
        fprintf(stderr, "mssp: %s\n", lua_isstring(lua, -1) ? lua_tostring(lua, -1) : "failed");
    }
    lua_close(lua);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fputs("mssp: cannot write to standard output\n", stderr);
        return EXIT_FAILURE;
    }
    return status;
}
