/* The limits on one call of the library, and its reports of progress.
 *
 * A budget that has stopped stays stopped. So a stage that may use only part of the time, or after
 * which other stages should go on if it runs out of memory, gets a child budget. The time limit and
 * the monitor *halt* a budget together with its children. The memory limit stops only the budget of
 * the stage that met it. */
#ifndef MSSP_SUPPORT_BUDGET_H
#define MSSP_SUPPORT_BUDGET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <mssp/options.h>

#include "support/vectors.h"

/* As the options give them: 0 stands for the default. */
typedef struct {
    double seconds;
    uint64_t megabytes, threads;
    mssp_monitor monitor;
    void *monitor_context;
    bool is_portable; /* whether to do without vector instructions */
} limits_t;

typedef enum { RUNNING, STOPPED_BY_TIME, STOPPED_BY_MEMORY, STOPPED_BY_MONITOR } stop_reason_t;

typedef struct budget {
    struct budget *parent;
    limits_t limits; /* its `seconds` count from `began`, and may be infinite */
    double began;    /* the same in a child as in its parent */
    size_t memory;   /* bytes */
    vectors_t vectors;
    size_t unpolled;       /* work since the clock was last read */
    stop_reason_t stopped; /* the first reason of any kind */
    stop_reason_t halted;  /* the first that is time or the monitor */
    size_t work_after_halt;
    /* The rest counts only in a budget without a parent. */
    size_t longest_stretch; /* the most work between two polls */
    double next_report;
    mssp_progress progress;
    double unit; /* the monitor is told the value and the bound times this */
} budget_t;

budget_t budget_start(limits_t limits);

/* A budget that halts with `parent`, or `seconds` after the beginning of the call if that is
 * sooner. */
budget_t budget_child(budget_t *parent, double seconds);

/* A budget for another thread, which must not touch `budget`. It has the same time limit. */
budget_t budget_for_thread(const budget_t *budget);

double budget_seconds(const budget_t *budget);
int budget_threads(const budget_t *budget);

/* What the monitor will be told. */
static inline mssp_progress *budget_progress(budget_t *budget) {
    while (budget->parent) {
        budget = budget->parent;
    }
    return &budget->progress;
}

/* Reads the clock and calls the monitor if it is due. Returns whether the budget has stopped. */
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

/* The work, about a tenth of a second of it, that may follow a halt. */
enum { WORK_AFTER_HALT = 100000000 };

/* Like budget_spend(), for work without which the answer says little, such as valuing the strategy
 * found. That goes on after the memory limit's stop, and for WORK_AFTER_HALT after a halt. */
static inline bool budget_is_overdue(budget_t *budget, size_t work) {
    budget_spend(budget, work);
    return budget->work_after_halt > WORK_AFTER_HALT;
}

#endif
