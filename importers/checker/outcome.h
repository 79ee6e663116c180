/* Judges how a checker's run went, and reads what it exported. */
#ifndef MSSP_CHECKER_OUTCOME_H
#define MSSP_CHECKER_OUTCOME_H

#include "checker/job.h"

const char *checker_name(const job *run);

/* Fails with the checker's own words if its last run did. `labels_path` may be NULL. */
mssp_status outcome_read(const job *run, const char *labels_path, mssp_model **out,
                         mssp_error *err);

/* For a model that has not been handed out yet. */
void add_note(mssp_model *model, const char *note);

#endif
