/* SHA-256 of a sequence of numbers and strings, encoded alike on every platform. Stores and
 * strategy files hold these hashes, so the encoding must never change. */
#ifndef MSSP_SUPPORT_DIGEST_H
#define MSSP_SUPPORT_DIGEST_H

#include <mssp/status.h>
#include <nettle/sha2.h>

/* Numbers are collected and hashed in bulk, which is faster. One takes at most 10 bytes. */
enum { DIGEST_BUFFER = 4096, LONGEST_NUMBER = 10 };

typedef struct {
    struct sha256_ctx context;
    size_t used;
    uint8_t buffer[DIGEST_BUFFER];
} digest_t;

/* `kind` keeps the hashes of different kinds of thing apart. */
void digest_start(digest_t *digest, const char *kind);
void digest_flush(digest_t *digest);
void digest_text(digest_t *digest, const char *text);
void digest_bytes(digest_t *digest, const uint8_t *bytes, size_t count);
void digest_real(digest_t *digest, double real);
void digest_finish(digest_t *digest, char hash[MSSP_HASH_SIZE]);

/* Seven bits to a byte, lowest first. */
static inline void digest_number(digest_t *digest, uint64_t number) {
    if (digest->used > DIGEST_BUFFER - LONGEST_NUMBER) {
        digest_flush(digest);
    }
    uint8_t *at = digest->buffer + digest->used;
    for (; number >= 0x80; number >>= 7) {
        *at++ = (uint8_t)(number | 0x80);
    }
    *at++ = (uint8_t)number;
    digest->used = (size_t)(at - digest->buffer);
}

#endif
