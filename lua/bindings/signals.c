#include "bindings/signals.h"

#include <stdatomic.h>
#include <stddef.h>

static const int ending[ENDING_SIGNALS] = {SIGINT, SIGTERM, SIGHUP};
static atomic_bool is_held;
static atomic_int pending;

/* SIGINT only asks, so it must not replace a signal that ends the process. */
static void remember(int number) {
    if (number != SIGINT || pending == 0) {
        pending = number;
    }
}

void signals_hold(held_signals *held) {
    held->is_holder = !atomic_exchange(&is_held, true);
    struct sigaction action = {.sa_handler = remember, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; held->is_holder && i < ENDING_SIGNALS; i++) {
        sigaction(ending[i], NULL, &held->before[i]);
        if (held->before[i].sa_handler != SIG_IGN) {
            sigaction(ending[i], &action, NULL);
        }
    }
}

bool signals_pending(void *unused) {
    (void)unused;
    return pending != 0;
}

void signals_release(const held_signals *held) {
    if (!held->is_holder) {
        return;
    }
    for (size_t i = 0; i < ENDING_SIGNALS; i++) {
        sigaction(ending[i], &held->before[i], NULL);
    }
    int number = atomic_exchange(&pending, 0);
    is_held = false;
    if (number != 0) {
        raise(number);
    }
}
