/* Transitions in PRISM's and Storm's forms, and the parts that may follow them. */
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    try_model(file_with(INPUT_FILE, bytes, size), NULL);
    return 0;
}
