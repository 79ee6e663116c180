/* DRN, and the archives and compression that it comes in. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    try_model(file_with(INPUT_FILE, bytes, size), NULL);
    return 0;
}
