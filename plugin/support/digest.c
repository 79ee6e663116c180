#include "support/digest.h"

#include <nettle/base16.h>
#include <nettle/version.h>
#include <string.h>

void digest_start(digest_t *digest, const char *kind) {
    sha256_init(&digest->context);
    digest->used = 0;
    digest_text(digest, kind);
}

void digest_flush(digest_t *digest) {
    sha256_update(&digest->context, digest->used, digest->buffer);
    digest->used = 0;
}

void digest_text(digest_t *digest, const char *text) {
    do {
        if (digest->used == DIGEST_BUFFER) {
            digest_flush(digest);
        }
        digest->buffer[digest->used++] = (uint8_t)*text;
    } while (*text++);
}

void digest_bytes(digest_t *digest, const uint8_t *bytes, size_t count) {
    digest_flush(digest);
    sha256_update(&digest->context, count, bytes);
}

void digest_real(digest_t *digest, double real) {
    uint64_t bits = 0;
    memcpy(&bits, &real, sizeof bits);
    digest_number(digest, bits);
}

void digest_finish(digest_t *digest, char hash[MSSP_HASH_SIZE]) {
    uint8_t bytes[SHA256_DIGEST_SIZE];
    digest_flush(digest);
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(&digest->context, bytes);
#else
    sha256_digest(&digest->context, sizeof bytes, bytes);
#endif
    base16_encode_update(hash, sizeof bytes, bytes);
    hash[MSSP_HASH_SIZE - 1] = '\0';
}
