/* Decides whether short parallel loops should use threads at all.
 *
 * On a busy machine a thread that is not running holds the others up at every barrier, and two
 * threads can be thirty times slower than one. No result depends on the number of threads, so this
 * times both ways now and then, and keeps to the faster. */
#ifndef MSSP_SUPPORT_THREAD_TUNER_H
#define MSSP_SUPPORT_THREAD_TUNER_H

#include "support/budget.h"

typedef struct {
    const budget_t *budget;
    int threads; /* for the next loop */
    int most_threads;
    bool on_trial;
    unsigned windows_left, trial_interval; /* until the next trial, and between trials */
    double usual_cost;                     /* seconds for a unit of work */
    double window_began, window_work;
} thread_tuner_t;

thread_tuner_t thread_tuner_start(const budget_t *budget, int most_threads);

/* Call after each loop, with a measure of its size. */
void thread_tuner_record(thread_tuner_t *tuner, double work);

#endif
