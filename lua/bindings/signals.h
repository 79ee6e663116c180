/* Puts off the signals that end a process, so that a call can clean up first. */
#ifndef MSSP_BINDINGS_SIGNALS_H
#define MSSP_BINDINGS_SIGNALS_H

#include <signal.h>
#include <stdbool.h>

enum { ENDING_SIGNALS = 3 };

typedef struct {
    bool is_holder; /* false if another thread already holds them */
    struct sigaction before[ENDING_SIGNALS];
} held_signals;

/* Holds SIGINT, SIGTERM and SIGHUP unless they are ignored. Nothing may raise a Lua error before
 * signals_release(). */
void signals_hold(held_signals *held);

/* Whether one has come; an mssp_stop_check. */
bool signals_pending(void *unused);

/* Restores the handlers and delivers the signal that came, which may end the process. */
void signals_release(const held_signals *held);

#endif
