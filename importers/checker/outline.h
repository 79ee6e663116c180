/* What the source tells of a model's names, before it is built and where an export lacks them. */
#ifndef MSSP_CHECKER_OUTLINE_H
#define MSSP_CHECKER_OUTLINE_H

#include "checker/job.h"

/* A model of one state with the source's constants, formulas, variables, labels and rewards, so
 * that expressions can be checked in it. The variables have their initial values, where known. */
mssp_status outline_build(const job *run, mssp_model **out, mssp_error *err);

/* The number of values in the widest range of a variable, among those that can be computed. */
double outline_widest_range(const job *run, const mssp_model *outline);

/* Whether the initial state is sure to have several choices. False says nothing. */
bool outline_has_choices(const job *run, const mssp_model *outline);

/* Gives a built model the source's constants and formulas, which no export has. Adds the labels
 * that hold in no state and the variables that never change, which Storm leaves out. Memory that
 * runs out is left in the model's pool. */
void outline_complete(const job *run, mssp_model *model);

#endif
