/* The durations of a model's branches under one reward structure, in whole ticks. */
#ifndef MSSP_MODEL_DURATIONS_H
#define MSSP_MODEL_DURATIONS_H

#include <mssp/instance.h>

#include "model/model.h"

/* How a duration that is no multiple of the tick becomes one. */
typedef enum {
    ROUND_NEAREST, /* but a move that takes time never becomes instant */
    ROUND_DOWN,
    ROUND_UP
} rounding_t;

/* The longest duration. Sums of a few of them still fit in 32 bits. */
enum { MAX_TICKS = 1 << 30 };

typedef struct {
    uint32_t reward;
    const char *tick;       /* in the reward's unit, as "n/d" or "n" */
    double tick_length;     /* the same, rounded */
    const char *resolution; /* the tick if the user chose it, or NULL */
    bool is_rounded;        /* whether some duration is no multiple of the tick */
    bool is_uniform;        /* whether every move takes one tick, as in a model without durations */
    uint32_t *ticks;        /* for each branch; 0 for those that only arrived agents could take */
    char hash[MSSP_HASH_SIZE]; /* of the branches and their true durations */
} durations_t;

/* NULL if the instance counts steps. */
const durations_t *instance_durations(const mssp_instance *instance);

/* mssp_instance_with_reward() with a choice of rounding. */
mssp_status instance_with_rounding(const mssp_instance *instance, uint32_t reward,
                                   const char *resolution, rounding_t rounding, mssp_instance **out,
                                   mssp_error *err);

/* Multiplies a number of ticks by the tick. */
void ticks_to_time(const mssp_instance *instance, mpq_t value);

/* `resolution` may be NULL. */
mssp_status durations_build(pool_t *owner, const mssp_instance *instance, uint32_t reward,
                            const char *resolution, rounding_t rounding, durations_t *out,
                            mssp_error *err);

#endif
