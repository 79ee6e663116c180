/* Decides whether short parallel loops should use threads at all.
 *
 * On a busy machine a thread that is not running holds the others up at every barrier, and two
 * threads can be thirty times slower than one. No result depends on the number of threads, so this
 * times both ways now and then, and keeps to the faster. */
#ifndef MSSP_SOLVE_PACE_H
#define MSSP_SOLVE_PACE_H

#include "solve/budget.h"

typedef struct {
    const budget *limits;
    int threads; /* for the next loop */
    int most_threads;
    bool on_trial;
    unsigned windows_left, patience; /* until the next trial, and between trials */
    double usual_cost;               /* seconds for a unit of work */
    double window_began, window_work;
} pace;

pace pace_start(const budget *limits, int most_threads);

/* Call after each loop, with a measure of its size. */
void pace_record(pace *clock, double work);

#endif
