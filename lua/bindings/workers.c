/* Runs numbered jobs in forked copies of this process. A job may be any Lua function, with all that
 * it refers to, and one that crashes or is killed for memory takes no other with it. */
#include "bindings/bindings.h"
#include "bindings/values.h"
#include "bindings/watch.h"
#include "support/threads.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { JOBS = 1, WORKERS, WORK, DONE };
enum { MOST_WORKERS = 512, LONGEST_REPLY = 4096 };

typedef struct {
    interruption *host; /* listened to, or NULL */
    size_t count;
    pid_t pids[MOST_WORKERS];          /* 0 where there is no process */
    struct pollfd lines[MOST_WORKERS]; /* negative likewise */
    lua_Integer jobs[MOST_WORKERS];
} crew;

/* Returns the wait status. */
static int dismiss(crew *workers, size_t slot) {
    int status = 0;
    if (workers->pids[slot] > 0) {
        close(workers->lines[slot].fd);
        kill(workers->pids[slot], SIGKILL);
        while (waitpid(workers->pids[slot], &status, 0) < 0 && errno == EINTR) {
        }
    }
    workers->pids[slot] = 0;
    workers->lines[slot].fd = -1;
    return status;
}

static void dismiss_all(crew *workers) {
    for (size_t slot = 0; slot < workers->count; slot++) {
        dismiss(workers, slot);
    }
    watch_listen(workers->host, -1);
    free(workers);
}

OBJECT_KIND(crew_kind, "mssp.Workers", dismiss_all);

static void leave_parent(crew *workers, pid_t parent) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    if (getppid() != parent) {
        _exit(EXIT_FAILURE);
    }
    for (; workers->count > 0; workers->count--) {
        close(workers->lines[workers->count - 1].fd);
    }
    signal(SIGINT, SIG_IGN); /* the parent decides what Ctrl-C means */
    omp_set_num_threads(1);  /* the other cores have workers too */
}

static _Noreturn void serve(lua_State *lua, int line) {
    lua_Integer job = 0;
    while (recv(line, &job, sizeof job, 0) == sizeof job) {
        lua_pushvalue(lua, WORK);
        lua_pushinteger(lua, job);
        if (lua_pcall(lua, 1, 1, 0) != LUA_OK || lua_type(lua, -1) != LUA_TSTRING) {
            _exit(EXIT_FAILURE);
        }
        size_t length = 0;
        const char *reply = lua_tolstring(lua, -1, &length);
        fflush(NULL);
        send(line, reply, length < LONGEST_REPLY ? length : LONGEST_REPLY, MSG_NOSIGNAL);
        lua_pop(lua, 1);
    }
    _exit(EXIT_SUCCESS);
}

static void hire(lua_State *lua, crew *workers, size_t slot) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        luaL_error(lua, "cannot start a worker: %s", strerror(errno));
    }
    fflush(NULL);
    pid_t parent = getpid(), child = fork();
    int failure = errno;
    if (child == 0) {
        close(ends[0]);
        leave_parent(workers, parent);
        serve(lua, ends[1]);
    }
    close(ends[1]);
    if (child < 0) {
        close(ends[0]);
        luaL_error(lua, "cannot start a worker: %s", strerror(failure));
    }
    workers->pids[slot] = child;
    workers->lines[slot] = (struct pollfd){.fd = ends[0], .events = POLLIN};
}

static void assign(lua_State *lua, crew *workers, size_t slot, lua_Integer job) {
    if (workers->pids[slot] == 0) {
        hire(lua, workers, slot);
    }
    workers->jobs[slot] = job;
    send(workers->lines[slot].fd, &job, sizeof job, MSG_NOSIGNAL); /* a failure shows in poll */
}

/* Tells the script how a job ended, and returns whether it wants no more. */
static bool report(lua_State *lua, crew *workers, size_t slot) {
    char reply[LONGEST_REPLY];
    ssize_t length = recv(workers->lines[slot].fd, reply, sizeof reply, 0);
    lua_pushvalue(lua, DONE);
    lua_pushinteger(lua, workers->jobs[slot]);
    if (length > 0) {
        lua_pushlstring(lua, reply, (size_t)length);
    } else {
        int status = dismiss(workers, slot);
        lua_pushnil(lua);
        if (WIFSIGNALED(status)) {
            lua_pushfstring(lua, "the job's process was ended by signal %d (%s)", WTERMSIG(status),
                            strsignal(WTERMSIG(status)));
        } else {
            lua_pushfstring(lua, "the job's process exited with status %d", WEXITSTATUS(status));
        }
    }
    lua_call(lua, length > 0 ? 2 : 3, 1);
    bool stops = lua_toboolean(lua, -1);
    lua_pop(lua, 1);
    return stops;
}

/* Returns a slot whose job has ended, or the count if a signal came first. */
static size_t await_job(lua_State *lua, crew *workers) {
    if (poll(workers->lines, workers->count, -1) < 0) {
        if (errno != EINTR) {
            luaL_error(lua, "cannot wait for the workers: %s", strerror(errno));
        }
        /* Any call lets the hook fire that a stock interpreter sets on Ctrl-C. */
        lua_pushvalue(lua, DONE);
        lua_call(lua, 0, 0);
        return workers->count;
    }
    size_t slot = 0;
    while (slot < workers->count && !workers->lines[slot].revents) {
        slot++;
    }
    return slot;
}

static bool is_interrupted(const crew *workers) {
    return workers->host != NULL && workers->host->requested;
}

/* (jobs, workers, work, done). work(job) runs in a worker and returns a string. done(job, string)
 * or done(job, nil, why) runs here, and returns true to stop; it may also get no arguments.
 * Returns whether Ctrl-C ended the work. */
static int run_jobs(lua_State *lua) {
    lua_Integer jobs = check_range(lua, JOBS, "the number of jobs", 0, LUA_MAXINTEGER), given = 0;
    lua_Integer wanted = check_range(lua, WORKERS, "the number of workers", 1, MOST_WORKERS);
    lua_settop(lua, DONE);
    object *self = object_push(lua, &crew_kind);
    crew *workers = self->resource = calloc(1, sizeof *workers);
    if (!workers) {
        return luaL_error(lua, "out of memory");
    }
    lua_toclose(lua, -1);
    workers->host = watch_host(lua);
    watch_listen(workers->host, 1);
    while (given < jobs && given < wanted) {
        workers->lines[workers->count++].fd = -1;
        assign(lua, workers, workers->count - 1, ++given);
    }
    for (lua_Integer ended = 0; ended < jobs && !is_interrupted(workers);) {
        size_t slot = await_job(lua, workers);
        if (slot == workers->count) {
            continue;
        }
        ended = report(lua, workers, slot) ? jobs : ended + 1;
        if (given < jobs && ended < jobs) {
            assign(lua, workers, slot, ++given);
        } else {
            dismiss(workers, slot);
        }
    }
    lua_pushboolean(lua, is_interrupted(workers));
    return 1;
}

static int machine(lua_State *lua) {
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    int cores = omp_get_num_procs();
    lua_createtable(lua, 0, 3);
    set_text(lua, "host", host);
    set_integer(lua, "cores", cores < MOST_WORKERS ? cores : MOST_WORKERS);
    set_integer(lua, "megabytes",
                (lua_Integer)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) >> 20);
    return 1;
}

void open_workers(lua_State *lua) {
    static const luaL_Reg functions[] = {
        {"run_jobs", run_jobs}, {"machine", machine}, {NULL, NULL}};
    object_define(lua, &crew_kind, NULL);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
}
