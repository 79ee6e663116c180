/* PRISM's symbolic engine takes numbers within 1e-15 of each other for equal, so it drops a tiny
 * probability without a word. That also removes what rounding leaves of 1 - 0.7 - 0.3, and decides
 * the last digits of a model, hence its hash. So a build with a lower threshold only raises the
 * doubt, and an exact build settles it.
 *
 * The explicit engine errs the other way, and makes a transition of such a remainder. There a tiny
 * probability in the export raises the doubt. */
#ifndef MSSP_CHECKER_TINY_H
#define MSSP_CHECKER_TINY_H

#include "checker/job.h"

/* Replaces *model by its exact build if the engine lost or invented a probability. */
mssp_status tiny_restore(job *run, mssp_model **model, mssp_error *err);

#endif
