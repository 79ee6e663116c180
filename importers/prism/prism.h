/* The parsers of PRISM's explicit files. Each is a line_parser whose context is a prism_import. */
#ifndef MSSP_PRISM_PRISM_H
#define MSSP_PRISM_PRISM_H

#include "io/lines.h"
#include "support/pool.h"

#include <mssp/builder.h>

typedef struct {
    mssp_builder *builder;
    pool scratch;
    uint32_t states; /* known once the transitions are parsed, so they come first */
} prism_import;

mssp_status prism_parse_transitions(line_reader *lines, void *context, mssp_error *err);
mssp_status prism_parse_labels(line_reader *lines, void *context, mssp_error *err);
mssp_status prism_parse_valuations(line_reader *lines, void *context, mssp_error *err);

mssp_status prism_check_state(const prism_import *import, uint64_t state, mssp_error *err);
/* Takes "STATE:" off the front of a line. */
mssp_status prism_take_state(const prism_import *import, span *line, uint32_t *state,
                             mssp_error *err);
/* A terminated copy that lasts as long as the import, or NULL. */
char *prism_copy_name(prism_import *import, span name);

#endif
