/* Each destination of a JANI edge may give a reward its own value, and Storm exports only their
 * mean. As a duration, that mean is wrong for most questions, so the states where it stands are
 * marked (see model/averages.h). */
#ifndef MSSP_CHECKER_JANI_AVERAGES_H
#define MSSP_CHECKER_JANI_AVERAGES_H

#include "checker/job.h"

/* The model's rewards must be in the source's order. If the source has an edge whose destinations
 * could differ, Storm runs once more, to tell in which states they do. */
mssp_status jani_mark_averages(const job *run, mssp_model *model, mssp_error *err);

#endif
