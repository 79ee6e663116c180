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
 * A foreign, newer or damaged file is refused and left as it is. One in an older format is migrated
 * by the first call that writes. */
MSSP_API mssp_status mssp_store_open(const char *path, mssp_store **out, mssp_error *err);
/* The same, but a missing or empty file is an error. */
MSSP_API mssp_status mssp_store_open_existing(const char *path, mssp_store **out, mssp_error *err);

/* For a store that is thrown away: writes do not wait for the disk, so a power cut may damage it.
 */
MSSP_API mssp_status mssp_store_open_scratch(const char *path, mssp_store **out, mssp_error *err);

/* Called when another process has kept the store locked for a second, once for each such wait. The
 * wait then goes on. It must not use the store. */
typedef void mssp_store_waiting(void *context, const char *path);
/* Either of the above, and `on_wait` hears of waits for a lock, from the opening itself on. */
MSSP_API mssp_status mssp_store_open_watched(const char *path, bool must_exist,
                                             mssp_store_waiting *on_wait, void *context,
                                             mssp_store **out, mssp_error *err);
MSSP_API void mssp_store_free(mssp_store *store);

MSSP_API const char *mssp_store_path(const mssp_store *store);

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
 * MSSP_LIMIT is recorded, but mssp_store_find_result() never serves it. If the store has the result
 * already, other parameters give it a further row in the view `results`, so call this for a result
 * that was found too. */
MSSP_API mssp_status mssp_store_put_result(mssp_store *store, const mssp_instance *instance,
                                           const char *name, const char *parameters,
                                           const mssp_options *options, const mssp_result *result,
                                           mssp_error *err);

/* The key of the result that this handle last found, stored or loaded: the column `run`. */
MSSP_API const char *mssp_store_last_run(const mssp_store *store);

/* Rebuilds an instance with its clock and whole model. `reference` is its name, or else six or more
 * leading digits of its hash or of its model's. One that fits no instance, or several, is
 * MSSP_ERR_INPUT. If the instance came from several files, the labels, variables and rewards are
 * those of the last one that was new to the store. */
MSSP_API mssp_status mssp_store_load_instance(mssp_store *store, const char *reference,
                                              mssp_instance **out, mssp_error *err);
/* Likewise, but `reference` may fit several instances of one model. */
MSSP_API mssp_status mssp_store_load_model(mssp_store *store, const char *reference,
                                           mssp_model **out, mssp_error *err);
/* Rebuilds any result, also one cut short, with its instance. `run` is its key, or six or
 * more leading digits of it. */
MSSP_API mssp_status mssp_store_load_result(mssp_store *store, const char *run,
                                            mssp_instance **instance, mssp_result **out,
                                            mssp_error *err);

/* Sets *out to the model that was kept under a key of mssp_checker_build_key(), or to NULL if there
 * is none. It is just as the checker built it, with its constants and formulas. */
MSSP_API mssp_status mssp_store_find_build(mssp_store *store, const char *key, mssp_model **out,
                                           mssp_error *err);
/* Keeps a model that a checker built, unless the key has one. `name` is for people, or NULL. */
MSSP_API mssp_status mssp_store_put_build(mssp_store *store, const char *key, const char *name,
                                          const mssp_model *model, mssp_error *err);

/* Each key is a run's or a build's, or the whole hash of an instance that is to go with all its
 * results. A model's last instance takes its builds along. Any other key is MSSP_ERR_INPUT, and
 * then nothing is removed. */
MSSP_API mssp_status mssp_store_remove(mssp_store *store, const char *const *keys, size_t count,
                                       mssp_error *err);

/* Checks the file, and every model, build, instance, result and strategy in it against its hash. */
MSSP_API mssp_status mssp_store_verify(mssp_store *store, mssp_error *err);

/* Verifies `from`, and adds whatever it has that `store` lacks. Repeating this changes nothing.
 * A damaged build is left out. */
MSSP_API mssp_status mssp_store_merge(mssp_store *store, mssp_store *from, mssp_error *err);

MSSP_END_API
#endif
