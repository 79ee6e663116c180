/* Runs numbered jobs in forked copies of this process. A job may be any Lua function, with all that
 * it refers to, and one that crashes or is killed for memory takes no other with it. */
#include "bindings/affinity.h"
#include "bindings/bindings.h"
#include "bindings/channel.h"
#include "bindings/temporary.h"
#include "bindings/values.h"
#include "bindings/watch.h"
#include "support/machine.h"
#include "support/threads.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { JOBS = 1, WORKERS, WORK, DONE, TEMPORARY };
enum { MOST_WORKERS = 512 };
enum { GRACE_MS = 3000 }; /* for a worker to stop its checker and remove its files */
enum { WAKE_MS = 200 };   /* a signal that comes just before poll() does not interrupt it */

typedef struct {
    interruption *host;              /* listened to, or NULL */
    const temporary_file *temporary; /* to remove if a signal ends the process, or NULL */
    size_t count;
    unsigned planned;                  /* the count once all have started */
    pid_t pids[MOST_WORKERS];          /* 0 where there is no process */
    struct pollfd lines[MOST_WORKERS]; /* negative likewise */
    lua_Integer jobs[MOST_WORKERS];
} crew;

/* These signals still end the process, but only after its workers. */
static const int DEFERRED[] = {SIGTERM, SIGHUP};
static volatile sig_atomic_t deferred_signal;

static void defer_signal(int number) {
    deferred_signal = number;
}

static void do_nothing(int number) {
    (void)number;
}

static void (*handler_of(int number))(int) {
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 ? action.sa_handler : SIG_ERR;
}

static void set_handler(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

/* Leaves alone a signal that the host program handles or ignores. */
static void replace_handlers(void (*from)(int), void (*to)(int)) {
    for (size_t i = 0; i < sizeof DEFERRED / sizeof *DEFERRED; i++) {
        if (handler_of(DEFERRED[i]) == from) {
            set_handler(DEFERRED[i], to);
        }
    }
}

static void deliver_deferred_signal(void) {
    replace_handlers(defer_signal, SIG_DFL);
    if (deferred_signal) {
        raise(deferred_signal);
    }
}

static void ask_to_stop(crew *workers, size_t slot) {
    if (workers->pids[slot] > 0) {
        close(workers->lines[slot].fd);
        workers->lines[slot].fd = -1;
        kill(workers->pids[slot], SIGTERM);
    }
}

/* Spends the grace on waiting, kills the worker if none is left, and returns the wait status. */
static int await_exit(crew *workers, size_t slot, int *grace_ms) {
    int status = 0;
    pid_t worker = workers->pids[slot];
    while (worker > 0 && waitpid(worker, &status, WNOHANG) == 0) {
        if (--*grace_ms < 0) {
            kill(worker, SIGKILL);
        }
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    workers->pids[slot] = 0;
    return status;
}

static int dismiss(crew *workers, size_t slot) {
    ask_to_stop(workers, slot);
    return await_exit(workers, slot, &(int){GRACE_MS});
}

static void dismiss_all(crew *workers) {
    int grace_ms = GRACE_MS;
    for (size_t slot = 0; slot < workers->count; slot++) {
        ask_to_stop(workers, slot);
    }
    for (size_t slot = 0; slot < workers->count; slot++) {
        await_exit(workers, slot, &grace_ms);
    }
    watch_listen(workers->host, -1);
    if (deferred_signal) {
        temporary_remove(workers->temporary);
    }
    free(workers);
    deliver_deferred_signal();
}

OBJECT_KIND(crew_kind, "mssp.Workers", dismiss_all);

static void leave_parent(crew *workers, pid_t parent) {
    set_handler(SIGTERM, SIG_DFL);
    deliver_deferred_signal();
    /* The parent decides what Ctrl-C means. SIG_IGN would pass on to the programs of a job. */
    if (handler_of(SIGINT) != SIG_IGN) {
        set_handler(SIGINT, do_nothing);
    }
#ifdef __linux__ /* elsewhere, a worker whose parent was killed finishes its job first */
    prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
    if (getppid() != parent) {
        _exit(EXIT_FAILURE);
    }
    for (; workers->count > 0; workers->count--) {
        close(workers->lines[workers->count - 1].fd);
    }
    affinity_unbind();
    machine_share(workers->planned);
    omp_set_num_threads(1); /* the other cores have workers too */
}

/* A reply of any length goes in pieces, of which only the last is not full. */
static void send_reply(int line, const char *reply, size_t length) {
    for (size_t sent = 0; sent <= length; sent += LONGEST_MESSAGE) {
        channel_send(line, reply + sent, length - sent);
    }
}

/* Pushes what came, and returns whether that is the whole reply. */
static bool receive_reply(lua_State *lua, int line) {
    luaL_Buffer reply;
    luaL_buffinit(lua, &reply);
    ssize_t length = LONGEST_MESSAGE;
    while (length == LONGEST_MESSAGE) {
        length = channel_receive(line, luaL_prepbuffsize(&reply, LONGEST_MESSAGE), LONGEST_MESSAGE);
        luaL_addsize(&reply, length > 0 ? (size_t)length : 0);
    }
    luaL_pushresult(&reply);
    return length >= 0;
}

static _Noreturn void serve(lua_State *lua, int line) {
    lua_Integer job = 0;
    while (channel_receive(line, &job, sizeof job) == sizeof job) {
        lua_pushvalue(lua, WORK);
        lua_pushinteger(lua, job);
        if (lua_pcall(lua, 1, 1, 0) != LUA_OK || lua_type(lua, -1) != LUA_TSTRING) {
            _exit(EXIT_FAILURE);
        }
        size_t length = 0;
        const char *reply = lua_tolstring(lua, -1, &length);
        fflush(NULL);
        send_reply(line, reply, length);
        lua_pop(lua, 1);
    }
    _exit(EXIT_SUCCESS);
}

static void hire(lua_State *lua, crew *workers, size_t slot) {
    int ends[2];
    if (!channel_open(ends)) {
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
    channel_send(workers->lines[slot].fd, &job, sizeof job);
}

/* Tells the script how a job ended, and returns whether it wants no more. */
static bool report(lua_State *lua, crew *workers, size_t slot) {
    lua_pushvalue(lua, DONE);
    lua_pushinteger(lua, workers->jobs[slot]);
    bool has_replied = receive_reply(lua, workers->lines[slot].fd);
    if (!has_replied) {
        lua_pop(lua, 1);
        int status = dismiss(workers, slot);
        lua_pushnil(lua);
        if (WIFSIGNALED(status)) {
            lua_pushfstring(lua, "the job's process was ended by signal %d (%s)", WTERMSIG(status),
                            strsignal(WTERMSIG(status)));
        } else {
            lua_pushfstring(lua, "the job's process exited with status %d", WEXITSTATUS(status));
        }
    }
    lua_call(lua, has_replied ? 2 : 3, 1);
    bool stops = lua_toboolean(lua, -1);
    lua_pop(lua, 1);
    return stops;
}

/* Returns a slot whose job has ended, or the count if none has yet. */
static size_t await_job(lua_State *lua, crew *workers) {
    int ready = poll(workers->lines, (nfds_t)workers->count, WAKE_MS);
    if (ready < 0 && errno != EINTR) {
        luaL_error(lua, "cannot wait for the workers: %s", strerror(errno));
    }
    if (ready <= 0) {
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
    return deferred_signal || (workers->host != NULL && workers->host->requested);
}

/* (jobs, workers, work, done, temporary file or nil). work(job) runs in a worker and returns a
 * string. done(job, string) or done(job, nil, why) runs here, and returns true to stop; it may also
 * get no arguments. Returns whether Ctrl-C ended the work. */
static int run_jobs(lua_State *lua) {
    lua_Integer jobs = check_range(lua, JOBS, "the number of jobs", 0, LUA_MAXINTEGER), given = 0;
    lua_Integer wanted = check_range(lua, WORKERS, "the number of workers", 1, MOST_WORKERS);
    lua_settop(lua, TEMPORARY);
    const temporary_file *temporary = temporary_optional(lua, TEMPORARY);
    object *self = object_push(lua, &crew_kind);
    crew *workers = self->resource = calloc(1, sizeof *workers);
    if (!workers) {
        return luaL_error(lua, "out of memory");
    }
    lua_toclose(lua, -1);
    workers->temporary = temporary;
    workers->host = watch_host(lua);
    watch_listen(workers->host, 1);
    replace_handlers(SIG_DFL, defer_signal);
    affinity_cores();
    workers->planned = (unsigned)(jobs < wanted ? jobs : wanted);
    while (given < workers->planned) {
        workers->lines[workers->count++].fd = -1;
        assign(lua, workers, workers->count - 1, ++given);
    }
    for (lua_Integer ended = 0; ended < jobs && !is_interrupted(workers);) {
        size_t slot = await_job(lua, workers);
        if (slot == workers->count || is_interrupted(workers)) { /* then a failure is no fault */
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

/* The host's name, and the cores and megabytes that this process may use. */
static int machine(lua_State *lua) {
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    machine_limits_t allowed = machine_allowance();
    limit_lower(&allowed.cores, (uint64_t)affinity_cores());
    limit_lower(&allowed.cores, MOST_WORKERS);
    lua_createtable(lua, 0, 3);
    set_text(lua, "host", host);
    set_integer(lua, "cores", (lua_Integer)allowed.cores);
    set_integer(lua, "megabytes", (lua_Integer)(allowed.bytes >> 20));
    return 1;
}

/* () -> seconds since some fixed time */
static int now(lua_State *lua) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    lua_pushnumber(lua, (double)time.tv_sec + 1e-9 * (double)time.tv_nsec);
    return 1;
}

void open_workers(lua_State *lua) {
    static const luaL_Reg functions[] = {
        {"run_jobs", run_jobs}, {"machine", machine}, {"now", now}, {NULL, NULL}};
    object_define(lua, &crew_kind, NULL);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
    open_temporary(lua);
}
