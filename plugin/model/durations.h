/* The durations of a model's branches under one reward structure, in whole ticks. */
#ifndef MSSP_MODEL_DURATIONS_H
#define MSSP_MODEL_DURATIONS_H

#include <mssp/evaluate.h>

#include "model/model.h"

/* How a duration that is no multiple of the tick becomes one. */
typedef enum {
    ROUND_NEAREST,            /* but a move that takes time never becomes instant */
    ROUND_NEAREST_WITH_COSTS, /* the same, but one agent's expected time counts true durations */
    ROUND_DOWN,
    ROUND_UP
} rounding_t;

/* The longest duration. Sums of a few of them still fit in 32 bits. */
enum { MAX_TICKS = 1 << 30 };

/* Durations this close to whole ticks are those, but for the digits that a file had room for. */
#define NEGLIGIBLE_ROUNDING 1e-10

typedef struct {
    uint32_t reward;
    rounding_t rounding;
    const char *tick;       /* in the reward's unit, as "n/d" or "n" */
    double tick_length;     /* the same, rounded */
    const char *resolution; /* the tick if the user chose it, or NULL */
    bool is_rounded;        /* whether some duration is no multiple of the tick */
    bool is_noisy;          /* whether that is so, but only by NEGLIGIBLE_ROUNDING */
    double error;     /* the most by which rounding changes a duration, as a share of the smaller */
    bool is_uniform;  /* whether every move takes one tick, as in a model without durations */
    uint32_t *ticks;  /* for each branch; 0 for those that only arrived agents could take */
    uint32_t longest; /* of those that were not cut short */
    /* A duration of over MAX_TICKS is cut to that many, even by ROUND_UP. This is the largest
     * factor by which one was, or 0. */
    double overrun;
    double *costs; /* the true ticks of each branch with ROUND_NEAREST_WITH_COSTS; else NULL */
    char hash[MSSP_HASH_SIZE]; /* of the branches and their true durations */
} durations_t;

/* NULL if the instance counts steps. */
const durations_t *instance_durations(const mssp_instance *instance);

mssp_status durations_copy(pool_t *owner, const mssp_model *model, const durations_t *from,
                           durations_t *to, mssp_error *err);

/* Multiplies a number of ticks by the tick. */
void ticks_to_time(const mssp_instance *instance, mpq_t value);

/* `resolution` may be NULL. */
mssp_status durations_build(pool_t *owner, const mssp_instance *instance, uint32_t reward,
                            const char *resolution, rounding_t rounding, durations_t *out,
                            mssp_error *err);

#endif
