/* A source in the PRISM language, as far as mssp reads it before a checker does. */
#include <mssp/checker.h>

#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static mssp_properties *properties;
    REQUIRE(properties || mssp_properties_parse("Rmax=? [F x=1]; Pmax>0 [F<=K \"goal\" {x=0}]",
                                                &properties, NULL) == MSSP_OK);
    const char *path = file_with(INPUT_FILE, bytes, size);
    const mssp_checker_request request = {.constants = "K=3"};
    for (uint32_t i = 0; i < mssp_properties_count(properties); i++) {
        mssp_error err = {""};
        (void)accepted(mssp_checker_screen_property(path, &request, properties, i, &err), &err);
    }
    char key[MSSP_HASH_SIZE];
    mssp_error err = {""};
    (void)accepted(mssp_checker_build_key(path, &request, key, &err), &err);
    return 0;
}
