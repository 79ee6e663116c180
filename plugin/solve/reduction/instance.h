/* Builds the model and the agents of a reduction. */
#ifndef MSSP_SOLVE_REDUCTION_INSTANCE_H
#define MSSP_SOLVE_REDUCTION_INSTANCE_H

#include "solve/reduction.h"

/* The timer's states follow the model's own: its start, then its target. Each has one choice. */
enum { TIMER_STATES = 2 };

mssp_status reduce_instance(const mssp_instance *given, model_meant_t meant, mssp_instance **out,
                            mssp_error *err);

#endif
