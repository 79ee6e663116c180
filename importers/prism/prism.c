#include "prism/prism.h"

#include "support/error.h"

#include <inttypes.h>

mssp_status prism_check_state(const prism_import *import, uint64_t state, mssp_error *err) {
    if (state >= import->states) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "expected a state below %" PRIu32 ", the number of states, found %" PRIu64,
                    import->states, state);
    }
    return MSSP_OK;
}

mssp_status prism_take_state(const prism_import *import, span *line, uint32_t *state,
                             mssp_error *err) {
    span whole = *line;
    uint64_t number = 0;
    if (!span_take_digits(line, &number) || !span_take_char(line, ':')) {
        return FAIL_EXPECTED(err, "a state and a colon", whole);
    }
    *state = (uint32_t)number;
    return prism_check_state(import, number, err);
}

char *prism_copy_name(prism_import *import, span name) {
    char *copy = POOL_NEW(&import->scratch, char, span_length(name) + 1);
    return copy ? memcpy(copy, name.at, span_length(name)) : NULL;
}
