#include "solve/pace.h"

#include "support/numeric.h"

/* A window spans a few of the scheduler's time slices. */
static const double WINDOW_SECONDS = 0.008;
enum { FIRST_PATIENCE = 4, MAX_PATIENCE = 64 };

pace pace_start(const budget *limits, int most_threads) {
    return (pace){.limits = limits,
                  .threads = most_threads,
                  .most_threads = most_threads,
                  .windows_left = 1,
                  .patience = FIRST_PATIENCE,
                  .window_began = budget_seconds(limits)};
}

static void switch_over(pace *clock) {
    clock->threads = clock->threads == 1 ? clock->most_threads : 1;
}

static void end_trial(pace *clock, double cost) {
    if (cost < clock->usual_cost) {
        clock->usual_cost = cost;
        clock->patience = FIRST_PATIENCE;
    } else {
        switch_over(clock);
        clock->patience = (unsigned)fewer(2 * (size_t)clock->patience, MAX_PATIENCE);
    }
    clock->windows_left = clock->patience;
    clock->on_trial = false;
}

static void end_usual_window(pace *clock, double cost) {
    bool has_stalled = clock->threads > 1 && cost > 3 * clock->usual_cost;
    clock->usual_cost = clock->usual_cost > 0 ? (clock->usual_cost + cost) / 2 : cost;
    if (--clock->windows_left == 0 || has_stalled) {
        switch_over(clock);
        clock->on_trial = true;
    }
}

void pace_record(pace *clock, double work) {
    double now = budget_seconds(clock->limits);
    clock->window_work += work;
    if (clock->most_threads > 1 && now - clock->window_began >= WINDOW_SECONDS) {
        (clock->on_trial ? end_trial : end_usual_window)(clock, (now - clock->window_began) /
                                                                    clock->window_work);
        clock->window_began = now;
        clock->window_work = 0;
    }
}
