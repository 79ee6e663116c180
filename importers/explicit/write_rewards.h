/* The reward files of an explicit export: STEM.srew and STEM.trew, numbered if there are several.
 */
#ifndef MSSP_EXPLICIT_WRITE_REWARDS_H
#define MSSP_EXPLICIT_WRITE_REWARDS_H

#include "model/export.h"
#include "support/names.h"

typedef struct {
    VECTOR(output *) files; /* flushed, for the caller to commit and to free */
    name_table_t paths;     /* theirs */
    name_table_t earlier;   /* the paths of the reward files that the export had before */
} reward_files;

/* `stem` is the first `length` bytes of `transitions_path`, which must not be replaced yet. Refuses
 * to take over files that no earlier export of this name owns. */
mssp_status reward_files_write(model_export *job, const char *transitions_path, size_t length,
                               reward_files *out, mssp_error *err);

/* Removes the earlier files that were not replaced, which would be read as part of the model. */
mssp_status reward_files_remove_stale(const reward_files *written, mssp_error *err);

#endif
