/* The input is "NAME@@CONTENT@@" for each member, since tar's checksums would stop mutations. */
#include <stdio.h>
#include <string.h>

#include "harness.h"

enum { BLOCK = 512, NAME = 100, SIZE_AT = 124, SUM_AT = 148, MAGIC_AT = 257, ROOM = 1 << 17 };
enum { END_MARKER = 2 * BLOCK };

static size_t add_member(uint8_t *header, const uint8_t *name, size_t name_length,
                         const uint8_t *content, size_t length) {
    size_t size = BLOCK + (length + BLOCK - 1) / BLOCK * BLOCK;
    memset(header, 0, size);
    memcpy(header, name, name_length < NAME ? name_length : NAME);
    snprintf((char *)header + SIZE_AT, 12, "%011o", (unsigned)length);
    memset(header + SUM_AT, ' ', 8);
    memcpy(header + MAGIC_AT, "ustar\00000", 9);
    unsigned sum = 0;
    for (size_t i = 0; i < BLOCK; i++) {
        sum += header[i];
    }
    snprintf((char *)header + SUM_AT, 7, "%06o", sum);
    memcpy(header + BLOCK, content, length);
    return size;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static uint8_t archive[ROOM];
    size_t used = 0;
    for (const uint8_t *at = bytes, *end = bytes + size;
         used + size + BLOCK + BLOCK + END_MARKER < ROOM;) {
        const uint8_t *middle = memmem(at, (size_t)(end - at), "@@", 2);
        const uint8_t *last =
            middle ? memmem(middle + 2, (size_t)(end - middle - 2), "@@", 2) : NULL;
        if (!last) {
            break;
        }
        used += add_member(archive + used, at, (size_t)(middle - at), middle + 2,
                           (size_t)(last - middle - 2));
        at = last + 2;
    }
    memset(archive + used, 0, END_MARKER);
    try_model(file_with(INPUT_FILE, archive, used + END_MARKER), NULL);
    return 0;
}
