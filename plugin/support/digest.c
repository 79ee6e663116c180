#include "support/digest.h"

#include <nettle/base16.h>
#include <nettle/version.h>
#include <string.h>

void digest_start(digest_t *sum, const char *kind) {
    sha256_init(&sum->context);
    sum->used = 0;
    digest_text(sum, kind);
}

void digest_flush(digest_t *sum) {
    sha256_update(&sum->context, sum->used, sum->buffer);
    sum->used = 0;
}

void digest_text(digest_t *sum, const char *text) {
    digest_flush(sum);
    sha256_update(&sum->context, strlen(text) + 1, (const uint8_t *)text);
}

void digest_real(digest_t *sum, double real) {
    uint64_t bits = 0;
    memcpy(&bits, &real, sizeof bits);
    digest_number(sum, bits);
}

void digest_finish(digest_t *sum, char hash[MSSP_HASH_SIZE]) {
    uint8_t bytes[SHA256_DIGEST_SIZE];
    digest_flush(sum);
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(&sum->context, bytes);
#else
    sha256_digest(&sum->context, sizeof bytes, bytes);
#endif
    base16_encode_update(hash, sizeof bytes, bytes);
    hash[MSSP_HASH_SIZE - 1] = '\0';
}
