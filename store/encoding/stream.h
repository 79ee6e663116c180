/* Streams of numbers and texts, kept in compressed chunks so that none is ever whole in memory.
 *
 * Writers and readers remember their first failure and do no harm afterwards, so callers test
 * `status` only before they rely on what was read. Their memory is the store's scratch pool. */
#ifndef MSSP_ENCODING_STREAM_H
#define MSSP_ENCODING_STREAM_H

#include "database/sql.h"
#include "support/digest.h"

enum { STREAM_CHUNK_SIZE = 1 << 18 };

typedef struct stream_writer stream_writer;

typedef struct {
    const char *name; /* in the column `kind` */
    void (*encode)(stream_writer *writer, const void *object);
} stream_kind;

void stream_write_number(stream_writer *writer, uint64_t number);
/* Takes few bytes if `number` is near `base`, on either side. */
void stream_write_offset(stream_writer *writer, uint64_t number, uint64_t base);
void stream_write_real(stream_writer *writer, double real);
void stream_write_text(stream_writer *writer, const char *text);
/* A rational "n/d" or "n", as a text that reads back as exactly that number. */
void stream_write_rational(stream_writer *writer, const char *text);
/* For an encoder that could not get memory of its own. */
void stream_fail_for_memory(stream_writer *writer);

/* The hash of an object's encoding, for objects that have no hash of their own. */
mssp_status stream_hash(mssp_store *store, const stream_kind *kind, const void *object,
                        char hash[MSSP_HASH_SIZE], mssp_error *err);
/* Stores an object under `hash`, unless one of its kind is there. */
mssp_status stream_put(mssp_store *store, const stream_kind *kind, const void *object,
                       const char *hash, mssp_error *err);

typedef struct {
    mssp_store *store;
    const stream_kind *kind;
    const char *hash;
    mssp_status status;
    mssp_error *err;
    uint64_t remaining; /* bytes in the rest of the stream */
    int64_t chunks;     /* read so far */
    uint8_t *chunk;
    size_t used, size;
    VECTOR(char) text;
    digest_t sum;
} stream_reader;

mssp_status stream_open(stream_reader *reader, mssp_store *store, const stream_kind *kind,
                        const char *hash, mssp_error *err);

uint32_t stream_read_number(stream_reader *reader);
uint64_t stream_read_offset(stream_reader *reader, uint64_t base);
double stream_read_real(stream_reader *reader);
/* Lasts until the next text is read. */
const char *stream_read_text(stream_reader *reader);
/* A number of items that follow: one that the rest of the stream cannot hold is a failure. */
size_t stream_read_count(stream_reader *reader);
/* Zeroed room for items that follow, likewise. NULL after any failure. */
void *stream_room(stream_reader *reader, size_t count, size_t size);

/* Records that the stream holds something that no encoder writes. */
mssp_status stream_reject(stream_reader *reader, const char *why);
/* The core's refusal of what was decoded is damage to the store; other statuses pass through. */
mssp_status stream_blame(stream_reader *reader, mssp_status status);
/* Checks that nothing is left over and that `hash`, which the decoded object has, is the one it
 * was stored under. NULL stands for the hash of the encoding. */
mssp_status stream_finish(stream_reader *reader, const char *hash);

#endif
