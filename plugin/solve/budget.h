/* The limits on one solve, and its reports of progress. */
#ifndef MSSP_SOLVE_BUDGET_H
#define MSSP_SOLVE_BUDGET_H

#include "options/options.h"

typedef enum { RUNNING, STOPPED_BY_TIME, STOPPED_BY_MEMORY, STOPPED_BY_MONITOR } stop_reason;

typedef struct {
    const mssp_options *options;
    double began, next_report;
    size_t memory;   /* bytes */
    size_t unpolled; /* work since the clock was last read */
    stop_reason stopped;
    mssp_progress progress;
} budget;

budget budget_start(const mssp_options *options);
double budget_seconds(const budget *limits);
int budget_threads(const budget *limits);

/* Reads the clock and calls the monitor if it is due. Once true, it stays true. */
bool budget_poll(budget *limits);

/* Such as "the time limit", once the budget has stopped. */
const char *budget_reason(const budget *limits);

/* The first reason stands. */
static inline void budget_stop(budget *limits, stop_reason reason) {
    limits->stopped = limits->stopped == RUNNING ? reason : limits->stopped;
}

/* A poll that is cheap enough for inner loops. A unit of work is about one multiplication. */
static inline bool budget_spend(budget *limits, size_t work) {
    limits->unpolled += work;
    return limits->unpolled > 100000 ? budget_poll(limits) : limits->stopped != RUNNING;
}

#endif
