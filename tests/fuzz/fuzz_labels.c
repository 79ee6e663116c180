#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    try_model(ferry_file(), file_with(INPUT_FILE, bytes, size));
    return 0;
}
