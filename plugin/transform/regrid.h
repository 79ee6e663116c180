/* Counts the true durations in other ticks, or rounds them another way.
 *
 * Under rounded durations an agent counts rounded ticks, while the time that passes is the true
 * one. So a profile's clock is first made part of the model's state. It then has no departures any
 * more, and can be valued with any tick. */
#ifndef MSSP_TRANSFORM_REGRID_H
#define MSSP_TRANSFORM_REGRID_H

#include "support/budget.h"
#include "transform/subject.h"

/* The new tick is one part in `divisor` of the old. A stop of the budget is MSSP_ERR_TOO_LARGE. */
mssp_status regrid(subject_t *subject, uint32_t divisor, rounding_t rounding, budget_t *budget,
                   mssp_error *err);

#endif
