/* What is asked of an instance. A result's `value` is always what is minimised. */
#ifndef MSSP_QUESTION_H
#define MSSP_QUESTION_H

#include <mssp/instance.h>

MSSP_BEGIN_API

typedef enum {
    MSSP_QUESTION_TIME, /* the expected time of the first arrival */
    MSSP_QUESTION_CAP,  /* the same, where a later arrival than `number`, or none, counts as that */
    MSSP_QUESTION_DEADLINE,   /* the chance that nobody has arrived by `number`, inclusive */
    MSSP_QUESTION_CONFIDENCE, /* the least time by which someone has arrived with chance `number` */
    MSSP_QUESTION_CVAR        /* the mean of the worst share `number` of the times */
} mssp_question_kind;

/* "time", "cap", "deadline", "confidence" or "cvar". */
MSSP_API const char *mssp_question_name(mssp_question_kind kind);

typedef struct {
    mssp_question_kind kind;
    /* A decimal or a fraction, which stands for itself. Times are in steps, or in the reward's
     * unit, and a deadline may be "inf". NULL for MSSP_QUESTION_TIME. */
    const char *number;
    /* An agent that is in one of these states, not being its target, is lost. In any order. */
    const uint32_t *avoided;
    uint32_t avoided_count;
} mssp_question;

/* The same agents and clock with another question, which enters the hash unless it is the plain
 * expected time. A number out of range is MSSP_ERR_INPUT. */
MSSP_API mssp_status mssp_instance_with_question(const mssp_instance *instance,
                                                 const mssp_question *question, mssp_instance **out,
                                                 mssp_error *err);

/* The same instance, but its question is about the time by which `arrivals` agents have arrived,
 * which enters the hash unless it is 1. More than there are agents is MSSP_ERR_INPUT. Instances
 * that are made of the result keep that number. */
MSSP_API mssp_status mssp_instance_with_arrivals(const mssp_instance *instance, uint32_t arrivals,
                                                 mssp_instance **out, mssp_error *err);

/* 1 unless it was set. */
MSSP_API uint32_t mssp_instance_arrivals(const mssp_instance *instance);

/* Never NULL. Its number is "n/d", "n" or "inf", and its states ascend without repeats. */
MSSP_API const mssp_question *mssp_instance_question(const mssp_instance *instance);

/* The question's number as a double; 0 if it has none. */
MSSP_API double mssp_instance_question_number(const mssp_instance *instance);

MSSP_END_API
#endif
