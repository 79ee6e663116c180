/* What a transform applies to: an instance, and perhaps a strategy for it.
 *
 * Each transform replaces a subject by one that is simpler in some way and has the same value. It
 * leaves a subject that has no need of it alone. After a failure the subject only needs freeing. */
#ifndef MSSP_TRANSFORM_SUBJECT_H
#define MSSP_TRANSFORM_SUBJECT_H

#include "model/instance.h"
#include "model/strategy.h"

/* Both are references of its own. */
typedef struct {
    mssp_instance *instance;
    mssp_strategy *strategy; /* may be NULL */
} subject_t;

static inline subject_t subject_of(const mssp_instance *instance, const mssp_strategy *strategy) {
    return (subject_t){instance_retain(instance), strategy ? mssp_strategy_retain(strategy) : NULL};
}

static inline void subject_free(subject_t *subject) {
    mssp_strategy_free(subject->strategy);
    mssp_instance_free(subject->instance);
}

/* Takes over `next`, and returns `status`. */
static inline mssp_status subject_replace(subject_t *subject, subject_t next, mssp_status status) {
    subject_free(subject);
    *subject = next;
    return status;
}

#endif
