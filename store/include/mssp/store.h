/* An SQLite file of models, instances, results and strategies; docs/sql.md describes its tables.
 *
 * Processes may share a file, but a handle belongs to one thread at a time. Each call that writes
 * is one transaction. Whatever is wrong with the file is MSSP_ERR_STORE. */
#ifndef MSSP_STORE_H
#define MSSP_STORE_H

#include <mssp/solve.h>

MSSP_BEGIN_API

typedef struct mssp_store mssp_store;

/* Creates the file if there is none; `path` is always a file's name, never a URI or ":memory:".
 * A foreign, newer or damaged file is refused and left as it is. */
MSSP_API mssp_status mssp_store_open(const char *path, mssp_store **out, mssp_error *err);
MSSP_API void mssp_store_free(mssp_store *store);

/* Sets *out to the finished result for this instance's hash and these options' key, or to NULL if
 * there is none. NULL `options` means the defaults. The result's strategy is for the instance's
 * model, and `seconds` is that of the original run. Release it with mssp_result_free(). */
MSSP_API mssp_status mssp_store_find_result(mssp_store *store, const mssp_instance *instance,
                                            const mssp_options *options, mssp_result **out,
                                            mssp_error *err);

/* Stores an instance and its model, unless they are there under the same name and parameters.
 * `name` is for people and `parameters` is a JSON object for queries; either may be NULL. */
MSSP_API mssp_status mssp_store_put_instance(mssp_store *store, const mssp_instance *instance,
                                             const char *name, const char *parameters,
                                             mssp_error *err);

/* Stores the instance likewise, with the result and its strategy. A result with the outcome
 * MSSP_LIMIT is recorded, but mssp_store_find_result() never serves it. */
MSSP_API mssp_status mssp_store_put_result(mssp_store *store, const mssp_instance *instance,
                                           const char *name, const char *parameters,
                                           const mssp_options *options, const mssp_result *result,
                                           mssp_error *err);

/* Rebuilds an instance with its whole model. `hash` may be shortened to any prefix; one that fits
 * no instance, or several, is MSSP_ERR_INPUT. If the instance came from several files, the labels
 * and variables are those of the last one that was new to the store. */
MSSP_API mssp_status mssp_store_load_instance(mssp_store *store, const char *hash,
                                              mssp_instance **out, mssp_error *err);

MSSP_END_API
#endif
