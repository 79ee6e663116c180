#include "support/thread_tuner.h"

#include "support/arithmetic.h"

/* A window spans a few of the scheduler's time slices. */
static const double WINDOW_SECONDS = 0.008;
/* Windows between trials of the other number of threads. Each trial that loses doubles them, so
 * that trials cost little, up to a limit, so that a change of load is still noticed. */
enum { FIRST_TRIAL_INTERVAL = 4, MAX_TRIAL_INTERVAL = 64 };

thread_tuner_t thread_tuner_start(const budget_t *budget, int most_threads) {
    return (thread_tuner_t){.budget = budget,
                            .threads = most_threads,
                            .most_threads = most_threads,
                            .windows_left = 1,
                            .trial_interval = FIRST_TRIAL_INTERVAL,
                            .window_began = budget_seconds(budget)};
}

static void switch_over(thread_tuner_t *tuner) {
    tuner->threads = tuner->threads == 1 ? tuner->most_threads : 1;
}

static void end_trial(thread_tuner_t *tuner, double cost) {
    if (cost < tuner->usual_cost) {
        tuner->usual_cost = cost;
        tuner->trial_interval = FIRST_TRIAL_INTERVAL;
    } else {
        switch_over(tuner);
        tuner->trial_interval =
            (unsigned)MIN(2 * (size_t)tuner->trial_interval, MAX_TRIAL_INTERVAL);
    }
    tuner->windows_left = tuner->trial_interval;
    tuner->on_trial = false;
}

static void end_usual_window(thread_tuner_t *tuner, double cost) {
    bool has_stalled = tuner->threads > 1 && cost > 3 * tuner->usual_cost;
    tuner->usual_cost = tuner->usual_cost > 0 ? (tuner->usual_cost + cost) / 2 : cost;
    if (--tuner->windows_left == 0 || has_stalled) {
        switch_over(tuner);
        tuner->on_trial = true;
    }
}

void thread_tuner_record(thread_tuner_t *tuner, double work) {
    double now = budget_seconds(tuner->budget);
    tuner->window_work += work;
    if (tuner->most_threads > 1 && now - tuner->window_began >= WINDOW_SECONDS) {
        (tuner->on_trial ? end_trial : end_usual_window)(tuner, (now - tuner->window_began) /
                                                                    tuner->window_work);
        tuner->window_began = now;
        tuner->window_work = 0;
    }
}
