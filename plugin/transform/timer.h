/* The durations of a reduction, and the one move of its timer. See "Avoided states and the cap" in
 * docs/proofs.md. */
#ifndef MSSP_TRANSFORM_TIMER_H
#define MSSP_TRANSFORM_TIMER_H

#include <mssp/builder.h>
#include <mssp/instance.h>

#include "support/pool.h"

/* Numbers are "n/d" or "n". */
typedef struct {
    const char *tick;
    const char **rewards; /* what each value of the given model's rewards becomes */

    /* The rest is for a cap. */
    bool has_passed;   /* the cap is 0 */
    uint32_t outcomes; /* 1 or 2 */
    const char *chance[2], *duration[2];
} timing_t;

/* `cap` may be NULL. For `counts_ticks`, see CAP_IN_TICKS. */
mssp_status find_timing(pool_t *owner, const mssp_instance *given, const char *cap,
                        bool counts_ticks, timing_t *out, mssp_error *err);

/* Adds the timer's start, which is the state `start`, and its target. */
mssp_status timer_add_choices(const timing_t *timing, mssp_builder *builder, uint32_t start,
                              mssp_error *err);

/* Gives them their durations under reward 0, and their label. */
mssp_status timer_annotate(const timing_t *timing, mssp_builder *builder, uint32_t start,
                           mssp_error *err);

#endif
