#include "support/budget.h"
#include "support/threads.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "support/arithmetic.h"
#include "support/machine.h"

/* Seconds between calls of the monitor: prompt for a person who cancels, and too rare to cost time.
 */
static const double REPORT_INTERVAL = 0.025;

static double now(void) {
    struct timespec moment;
    clock_gettime(CLOCK_MONOTONIC, &moment);
    return (double)moment.tv_sec + 1e-9 * (double)moment.tv_nsec;
}

/* Batch systems often cap the address space far below the machine's memory. */
static size_t available_memory(void) {
    uint64_t bytes = machine_allowance().bytes;
    limit_lower(&bytes, SIZE_MAX);
    struct rlimit cap;
    return getrlimit(RLIMIT_AS, &cap) == 0 && cap.rlim_cur < bytes ? cap.rlim_cur : bytes;
}

budget_t budget_start(limits_t limits) {
    limits.seconds = limits.seconds > 0 ? limits.seconds : INFINITY;
    return (budget_t){
        .limits = limits,
        .began = now(),
        .memory = limits.megabytes ? limits.megabytes << 20 : available_memory() / 2,
        .vectors = limits.is_portable ? VECTORS_PORTABLE : widest_vectors(),
        .unit = 1,
        .progress = {.phase = "analysis", .value = INFINITY},
    };
}

budget_t budget_for_thread(const budget_t *budget) {
    return (budget_t){.limits = {.seconds = budget->limits.seconds, .threads = 1},
                      .began = budget->began,
                      .memory = budget->memory,
                      .vectors = budget->vectors,
                      .stopped = budget->halted,
                      .halted = budget->halted,
                      .work_after_halt = budget->work_after_halt};
}

budget_t budget_child(budget_t *parent, double seconds) {
    budget_t child = budget_for_thread(parent);
    child.parent = parent;
    child.limits =
        (limits_t){MIN(seconds, parent->limits.seconds), .threads = parent->limits.threads};
    return child;
}

double budget_seconds(const budget_t *budget) {
    return now() - budget->began;
}

/* A forked process inherits OpenMP's record of its threads without the threads, and would wait for
 * them forever. So they belong to the first process that asks. */
static bool owns_threads(void) {
    static _Atomic pid_t owner;
    pid_t self = getpid(), found = 0;
    return atomic_compare_exchange_strong(&owner, &found, self) || found == self;
}

/* OpenMP's own default follows the affinity, but neither a CPU quota nor Slurm. */
static int default_threads(void) {
    uint64_t threads = (uint64_t)omp_get_max_threads();
    if (!getenv("OMP_NUM_THREADS")) {
        limit_lower(&threads, machine_allowance().cores);
    }
    return (int)threads;
}

int budget_threads(const budget_t *budget) {
    int wanted = budget->limits.threads ? (int)budget->limits.threads : default_threads();
    return wanted > 1 && owns_threads() ? wanted : 1;
}

const char *budget_reason(const budget_t *budget) {
    return budget->stopped == STOPPED_BY_TIME     ? "the time limit"
           : budget->stopped == STOPPED_BY_MEMORY ? "the memory limit"
                                                  : "an interruption";
}

static stop_reason_t ask_clock_and_monitor(budget_t *budget) {
    const limits_t *limits = &budget->limits;
    double seconds = budget_seconds(budget);
    if (seconds >= limits->seconds) {
        return STOPPED_BY_TIME;
    }
    if (!limits->monitor || seconds < budget->next_report) {
        return RUNNING;
    }
    budget->next_report = seconds + REPORT_INTERVAL;
    budget->progress.seconds = seconds;
    mssp_progress progress = budget->progress;
    progress.value *= budget->unit;
    progress.lower_bound *= budget->unit;
    return limits->monitor(limits->monitor_context, &progress) ? STOPPED_BY_MONITOR : RUNNING;
}

bool budget_poll(budget_t *budget) {
    size_t work = budget->unpolled;
    budget->unpolled = 0;
    budget->longest_stretch = MAX(budget->longest_stretch, work);
    budget_t *parent = budget->parent;
    if (parent) {
        parent->unpolled += work;
        budget_poll(parent);
    }
    if (budget->halted != RUNNING) {
        budget->work_after_halt += work;
    } else {
        budget->halted =
            parent && parent->halted != RUNNING ? parent->halted : ask_clock_and_monitor(budget);
        budget_stop(budget, budget->halted);
    }
    return budget->stopped != RUNNING;
}
