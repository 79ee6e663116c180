/* The SHA-256 keys by which a store's rows name each other. */
#ifndef MSSP_ENCODING_DIGEST_H
#define MSSP_ENCODING_DIGEST_H

#include <mssp/status.h>
#include <nettle/sha2.h>

void digest_finish(struct sha256_ctx *digest, char hash[MSSP_HASH_SIZE]);

/* Hashes each of the texts with its terminator. */
void digest_texts(const char *const *texts, size_t count, char hash[MSSP_HASH_SIZE]);

#endif
