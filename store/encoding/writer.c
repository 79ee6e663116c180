#include <float.h>
#include <string.h>
#include <zlib.h>

#include "encoding/stream.h"
#include "support/number.h"

struct stream_writer {
    mssp_store *store;
    const stream_kind *kind;
    const char *hash; /* NULL to hash the chunks instead of storing them */
    mssp_status status;
    mssp_error *err;
    int64_t chunks;
    uint8_t *chunk;
    size_t used;
    digest_t sum;
};

static mssp_status store_chunk(stream_writer *writer) {
    pool_t *scratch = &writer->store->scratch;
    uLongf size = compressBound(writer->used);
    Bytef *packed = pool_resize(scratch, NULL, size, 1);
    if (!packed || compress2(packed, &size, writer->chunk, writer->used, Z_BEST_SPEED) != Z_OK) {
        return FAIL_MEMORY(writer->err);
    }
    TRY(sql_run(writer->store, "INSERT INTO chunks VALUES (?, ?, ?, ?, ?)",
                SQL_VALUES(SQL_TEXT(writer->kind->name), SQL_TEXT(writer->hash),
                           SQL_INTEGER(writer->chunks), SQL_INTEGER(writer->used),
                           SQL_BLOB(packed, size)),
                writer->err));
    pool_drop(scratch, packed);
    writer->chunks++;
    return MSSP_OK;
}

static void flush(stream_writer *writer) {
    if (!writer->hash) {
        digest_bytes(&writer->sum, writer->chunk, writer->used);
    } else if (writer->status == MSSP_OK) {
        writer->status = store_chunk(writer);
    }
    writer->used = 0;
}

static void write_byte(stream_writer *writer, uint8_t byte) {
    if (writer->used == STREAM_CHUNK_SIZE) {
        flush(writer);
    }
    writer->chunk[writer->used++] = byte;
}

void stream_write_number(stream_writer *writer, uint64_t number) {
    for (; number >= 0x80; number >>= 7) {
        write_byte(writer, (uint8_t)(number | 0x80));
    }
    write_byte(writer, (uint8_t)number);
}

void stream_write_offset(stream_writer *writer, uint64_t number, uint64_t base) {
    uint64_t offset = number - base;
    stream_write_number(writer, offset >> 63 ? ~(offset << 1) : offset << 1);
}

void stream_write_real(stream_writer *writer, double real) {
    uint64_t bits;
    memcpy(&bits, &real, sizeof bits);
    for (int shift = 0; shift < 64; shift += 8) {
        write_byte(writer, (uint8_t)(bits >> shift));
    }
}

void stream_write_text(stream_writer *writer, const char *text) {
    do {
        write_byte(writer, (uint8_t)*text);
    } while (*text++);
}

/* Without a denominator, a long integer could be taken for a decimal and rounded to a double. */
void stream_write_rational(stream_writer *writer, const char *text) {
    bool is_long_integer = !strchr(text, '/') && strlen(text) > DBL_DIG;
    if (strlen(text) > MAX_NUMBER_LENGTH && writer->status == MSSP_OK) {
        writer->status = FAIL(writer->err, MSSP_ERR_INPUT,
                              "a reward or resolution is too long to store: as a fraction, it has "
                              "over %d characters",
                              MAX_NUMBER_LENGTH);
    }
    for (; *text; text++) {
        write_byte(writer, (uint8_t)*text);
    }
    stream_write_text(writer, is_long_integer ? "/1" : "");
}

void stream_fail_for_memory(stream_writer *writer) {
    if (writer->status == MSSP_OK) {
        writer->status = FAIL_MEMORY(writer->err);
    }
}

static mssp_status encode(stream_writer *writer, const void *object) {
    writer->chunk = pool_resize(&writer->store->scratch, NULL, STREAM_CHUNK_SIZE, 1);
    if (!writer->chunk) {
        return FAIL_MEMORY(writer->err);
    }
    writer->kind->encode(writer, object);
    flush(writer);
    pool_drop(&writer->store->scratch, writer->chunk);
    return writer->status;
}

mssp_status stream_hash(mssp_store *store, const stream_kind *kind, const void *object,
                        char hash[MSSP_HASH_SIZE], mssp_error *err) {
    stream_writer writer = {.store = store, .kind = kind, .err = err};
    digest_start(&writer.sum, kind->name);
    TRY(encode(&writer, object));
    digest_finish(&writer.sum, hash);
    return MSSP_OK;
}

mssp_status stream_put(mssp_store *store, const stream_kind *kind, const void *object,
                       const char *hash, mssp_error *err) {
    int64_t present = 0;
    TRY(sql_integer(store, "SELECT 1 FROM chunks WHERE kind = ? AND hash = ?",
                    SQL_VALUES(SQL_TEXT(kind->name), SQL_TEXT(hash)), &present, err));
    stream_writer writer = {.store = store, .kind = kind, .hash = hash, .err = err};
    return present ? MSSP_OK : encode(&writer, object);
}
