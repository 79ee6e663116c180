/* What a command line spells: selections of states, bounds and the values of options. */
#include <mssp/verdict.h>
#include <stdlib.h>

#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    char *text = text_of(bytes, size);
    mssp_error err = {""};
    mssp_state_set states = {0};
    if (accepted(mssp_model_select(ferry(), text, &states, &err), &err)) {
        for (uint32_t i = 0; i < states.count; i++) {
            REQUIRE(states.states[i] < 4 && (i == 0 || states.states[i - 1] < states.states[i]));
        }
        mssp_state_set_free(&states);
    }
    mssp_result result = {.outcome = MSSP_FEASIBLE, .value = 2, .lower_bound = 1};
    mssp_verdict verdict;
    accepted(mssp_result_verdict(&result, text, &verdict, NULL, &err), &err);
    mssp_options *options = NULL;
    REQUIRE(mssp_options_new(&options, &err) == MSSP_OK);
    char key[MSSP_OPTIONS_KEY_SIZE];
    mssp_options_set(options, mssp_option_at(size % mssp_option_count())->name, text, &err);
    mssp_options_key(options, key);
    mssp_options_free(options);
    free(text);
    return 0;
}
