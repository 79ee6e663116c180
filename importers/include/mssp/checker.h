/* Models in the PRISM language or JANI, which the user's own model checker builds. */
#ifndef MSSP_CHECKER_H
#define MSSP_CHECKER_H

#include <mssp/model.h>

MSSP_BEGIN_API

typedef enum {
    MSSP_CHECKER_ANY, /* `prism` if it is on the PATH and can read the model, otherwise `storm` */
    MSSP_CHECKER_PRISM,
    MSSP_CHECKER_STORM
} mssp_checker;

typedef struct {
    mssp_checker checker;
    const char *constants;   /* "N=4,p=0.5", or NULL */
    const char *labels_path; /* as for mssp_model_read() */
    bool exact;              /* have probabilities exported as fractions */
} mssp_checker_request;

/* Runs the checker, without a shell, to export the full model into $TMPDIR, and reads the export.
 * A path that ends in ".jani" is JANI. NULL `request` means the defaults. If the checker fails, the
 * message has its error; if there is none, the commands that would export the model. */
MSSP_API mssp_status mssp_model_read_through_checker(const char *path,
                                                     const mssp_checker_request *request,
                                                     mssp_model **out, mssp_error *err);

MSSP_END_API
#endif
