/* Choosing a tick for durations whose greatest common divisor may be far too fine. */
#ifndef MSSP_MODEL_TICK_H
#define MSSP_MODEL_TICK_H

#include <gmp.h>
#include <mssp/instance.h>

#include "support/error.h"

/* `tick` holds that divisor, and is left alone if it will do. `length` is the duration of each
 * branch of the instance's model, and 0 where that is never earned. */
mssp_status choose_tick(const mssp_instance *instance, const double *length, mpq_t tick,
                        mssp_error *err);

#endif
