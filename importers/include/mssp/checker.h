/* Models in the PRISM language or JANI, which the user's own model checker builds. */
#ifndef MSSP_CHECKER_H
#define MSSP_CHECKER_H

#include <mssp/model.h>
#include <mssp/properties.h>

MSSP_BEGIN_API

typedef enum {
    MSSP_CHECKER_ANY, /* `prism` if it is on the PATH and can read the model, otherwise `storm` */
    MSSP_CHECKER_PRISM,
    MSSP_CHECKER_STORM,
    /* `prism`, with the engine to try first. Otherwise that is the explicit engine if a variable
     * has a wide range, on which the symbolic one stalls. The engines order choices differently. */
    MSSP_CHECKER_PRISM_EXPLICIT,
    MSSP_CHECKER_PRISM_SYMBOLIC
} mssp_checker;

typedef struct {
    mssp_checker checker;
    const char *constants;   /* "N=4,p=0.5", or NULL; a range is refused */
    const char *labels_path; /* as for mssp_model_read() */
    bool exact;              /* have probabilities exported as fractions */
} mssp_checker_request;

/* Runs the checker, without a shell, to export the full model into $TMPDIR, and reads the export.
 * A path that ends in ".jani" is JANI. NULL `request` means the defaults. If the checker fails, the
 * message has its error; if there is none, the commands that would export the model. */
MSSP_API mssp_status mssp_model_read_through_checker(const char *path,
                                                     const mssp_checker_request *request,
                                                     mssp_model **out, mssp_error *err);

typedef bool (*mssp_stop_check)(void *context);

/* The same, but asks `should_stop` many times a second while the checker runs. On true, it ends the
 * checker and its children, removes the export and fails with MSSP_ERR_IO. The checker does not
 * get the terminal's signals, and is also cleaned up if the calling process dies. */
MSSP_API mssp_status mssp_model_read_through_checker_until(const char *path,
                                                           const mssp_checker_request *request,
                                                           mssp_stop_check should_stop,
                                                           void *context, mssp_model **out,
                                                           mssp_error *err);

/* A hash of all that decides what the calls above would build: the source's content, the constants,
 * `exact`, the labels file, mssp's version, and which checker the PATH has, with the size and time
 * of its files. It starts no checker. `key` is "" if there is none, or if the labels come from a
 * pipe. mssp/store.h keeps models under such keys. Take the key again after building, and keep the
 * model only if it is the same, since the source may have been edited meanwhile. */
MSSP_API mssp_status mssp_checker_build_key(const char *path, const mssp_checker_request *request,
                                            char key[MSSP_HASH_SIZE], mssp_error *err);

/* Fails if the model's source already shows that mssp_properties_query() will: for the property's
 * form, a name that is not declared, or the wrong one of min and max. It starts no checker. Success
 * promises nothing, and is also the answer for a source that cannot be read. */
MSSP_API mssp_status mssp_checker_screen_property(const char *path,
                                                  const mssp_checker_request *request,
                                                  const mssp_properties *properties,
                                                  uint32_t property, mssp_error *err);

MSSP_END_API
#endif
