/* Which solver, bound or other work serves which question. What it does not serve, it refuses. */
#ifndef MSSP_SERVICES_H
#define MSSP_SERVICES_H

#include <mssp/status.h>
#include <stddef.h>

MSSP_BEGIN_API

/* What an instance may ask, as bits. */
enum {
    MSSP_ASKS_TIME = 1,
    MSSP_ASKS_CAP = 2,
    MSSP_ASKS_DEADLINE = 4, /* a finite one */
    MSSP_ASKS_EVER = 8,     /* an infinite deadline */
    MSSP_ASKS_CONFIDENCE = 16,
    MSSP_ASKS_CVAR = 32,
    MSSP_ASKS_ARRIVALS = 64 /* more than one, beside any of the others */
};

typedef struct {
    const char *name;  /* such as "response" or "gradient" */
    const char *title; /* as a sentence names it, such as "the solver response" */
    unsigned serves;   /* MSSP_ASKS_... */
} mssp_service;

/* NULL past the last. */
MSSP_API const mssp_service *mssp_service_at(size_t index);

/* Such as "a finite deadline", for one bit of MSSP_ASKS_...; NULL if it is none of them. */
MSSP_API const char *mssp_asks_name(unsigned bit);

MSSP_END_API

#endif
