#include <stdlib.h>
#include <string.h>

#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char before[] = "4 0\n# States\n";
    char *text = malloc(sizeof before + size);
    REQUIRE(text);
    memcpy(text, before, sizeof before);
    memcpy(text + sizeof before - 1, bytes, size);
    try_model(file_with(INPUT_FILE, text, sizeof before - 1 + size), NULL);
    free(text);
    return 0;
}
