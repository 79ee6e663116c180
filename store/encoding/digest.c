#include "encoding/digest.h"

#include <nettle/base16.h>
#include <string.h>

void digest_finish(struct sha256_ctx *digest, char hash[MSSP_HASH_SIZE]) {
    uint8_t bytes[SHA256_DIGEST_SIZE];
    sha256_digest(digest, sizeof bytes, bytes);
    base16_encode_update(hash, sizeof bytes, bytes);
    hash[MSSP_HASH_SIZE - 1] = '\0';
}

void digest_texts(const char *const *texts, size_t count, char hash[MSSP_HASH_SIZE]) {
    struct sha256_ctx digest;
    sha256_init(&digest);
    for (size_t i = 0; i < count; i++) {
        sha256_update(&digest, strlen(texts[i]) + 1, (const uint8_t *)texts[i]);
    }
    digest_finish(&digest, hash);
}
