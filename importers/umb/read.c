#include "umb/umb.h"

static mssp_status read_archive(umb_file *umb, source *archive, mssp_error *err) {
    TRY(members_load(&umb->members, archive, err));
    TRY(umb_read_index(umb, err));
    TRY(umb_read_transitions(umb, err));
    TRY(umb_read_rewards(umb, err));
    TRY(umb->import->skips_labels ? MSSP_OK : umb_read_labels(umb, err));
    return umb_read_variables(umb, err);
}

mssp_status umb_parse(source *archive, model_import *import, mssp_error *err) {
    umb_file umb = {.import = import};
    mssp_status status = read_archive(&umb, archive, err);
    json_decref(umb.index);
    pool_release(&umb.members.memory);
    return status;
}
