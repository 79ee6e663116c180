/* The limits on one solve, and its reports of progress. */
#ifndef MSSP_SUPPORT_BUDGET_H
#define MSSP_SUPPORT_BUDGET_H

#include <mssp/options.h>
#include <stdint.h>

/* As the options give them: 0 stands for the default. */
typedef struct {
    double seconds;
    uint64_t megabytes, threads;
    mssp_monitor monitor;
    void *monitor_context;
} limits_t;

typedef enum { RUNNING, STOPPED_BY_TIME, STOPPED_BY_MEMORY, STOPPED_BY_MONITOR } stop_reason_t;

typedef struct {
    limits_t limits;
    double began, next_report;
    size_t memory;   /* bytes */
    size_t unpolled; /* work since the clock was last read */
    stop_reason_t stopped;
    bool is_late;           /* whether time or the monitor called a halt after memory had */
    size_t longest_stretch; /* the most work between two polls */
    size_t overtime;        /* the work since time or the monitor called a halt */
    mssp_progress progress; /* in ticks */
    double tick;            /* what the monitor is told that one is worth */
} budget_t;

budget_t budget_start(limits_t limits);
double budget_seconds(const budget_t *budget);
int budget_threads(const budget_t *budget);

/* Reads the clock and calls the monitor if it is due. Once true, it stays true. */
bool budget_poll(budget_t *budget);

/* Such as "the time limit", once the budget has stopped. */
const char *budget_reason(const budget_t *budget);

/* The first reason stands. */
static inline void budget_stop(budget_t *budget, stop_reason_t reason) {
    budget->stopped = budget->stopped == RUNNING ? reason : budget->stopped;
}

/* A poll that is cheap enough for inner loops. A unit of work is about one multiplication. */
static inline bool budget_spend(budget_t *budget, size_t work) {
    budget->unpolled += work;
    return budget->unpolled > 100000 ? budget_poll(budget) : budget->stopped != RUNNING;
}

/* The work, about a tenth of a second of it, that may follow a halt by time or the monitor. */
enum { GRACE_WORK = 100000000 };

/* Like budget_spend(), for work without which the answer says little, such as valuing the strategy
 * found. It goes on past the memory limit's stop, and for GRACE_WORK past the others. */
static inline bool budget_is_overdue(budget_t *budget, size_t work) {
    budget_spend(budget, work);
    return budget->stopped != RUNNING && budget->overtime > GRACE_WORK;
}

/* Takes over what has happened to a copy of the budget. */
void budget_absorb(budget_t *budget, const budget_t *copy);

#endif
