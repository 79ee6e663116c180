#include <string.h>
#include <zlib.h>

#include "encoding/stream.h"

mssp_status stream_reject(stream_reader *reader, const char *why) {
    if (reader->status == MSSP_OK) {
        reader->status = FAIL(reader->err, MSSP_ERR_STORE, "%s: the store is damaged: %s %.12s: %s",
                              reader->store->path, reader->kind->name, reader->hash, why);
    }
    return reader->status;
}

mssp_status stream_blame(stream_reader *reader, mssp_status status) {
    if (status == MSSP_OK || status == MSSP_ERR_MEMORY || status == MSSP_ERR_STORE) {
        return status;
    }
    mssp_error cause = reader->err ? *reader->err : (mssp_error){""};
    return stream_reject(reader, cause.message);
}

mssp_status stream_open(stream_reader *reader, mssp_store *store, const stream_kind *kind,
                        const char *hash, mssp_error *err) {
    *reader = (stream_reader){.store = store, .kind = kind, .hash = hash ? hash : "", .err = err};
    digest_start(&reader->sum, kind->name);
    int64_t size = 0;
    TRY(sql_integer(
        store,
        "SELECT sum(size) FROM chunks"
        " WHERE kind = ? AND hash = ? AND size BETWEEN 1 AND ?",
        SQL_VALUES(SQL_TEXT(kind->name), SQL_TEXT(reader->hash), SQL_INTEGER(STREAM_CHUNK_SIZE)),
        &size, err));
    reader->remaining = (uint64_t)size;
    reader->chunk = pool_resize(&store->scratch, NULL, STREAM_CHUNK_SIZE, 1);
    return reader->chunk ? MSSP_OK : FAIL_MEMORY(err);
}

static mssp_status load_chunk(stream_reader *reader) {
    sqlite3_stmt *row;
    TRY(sql_row(reader->store,
                "SELECT size, data FROM chunks WHERE kind = ? AND hash = ? AND position = ?",
                SQL_VALUES(SQL_TEXT(reader->kind->name), SQL_TEXT(reader->hash),
                           SQL_INTEGER(reader->chunks)),
                &row, reader->err));
    if (!row) {
        return stream_reject(reader, "a chunk is missing");
    }
    const Bytef *packed = sqlite3_column_blob(row, 1);
    uLongf size = STREAM_CHUNK_SIZE;
    int code = uncompress(reader->chunk, &size, packed, (uLong)sqlite3_column_bytes(row, 1));
    if (code == Z_MEM_ERROR || sqlite3_errcode(reader->store->db) == SQLITE_NOMEM) {
        return FAIL_MEMORY(reader->err);
    }
    if (code != Z_OK || size == 0 || size > reader->remaining ||
        (int64_t)size != sqlite3_column_int64(row, 0)) {
        return stream_reject(reader, "a chunk is corrupt");
    }
    digest_bytes(&reader->sum, reader->chunk, size);
    reader->chunks++;
    reader->used = 0;
    reader->size = size;
    return MSSP_OK;
}

static uint8_t read_byte(stream_reader *reader) {
    if (reader->status == MSSP_OK && reader->used == reader->size) {
        reader->status = load_chunk(reader);
    }
    if (reader->status != MSSP_OK) {
        return 0;
    }
    reader->remaining--;
    return reader->chunk[reader->used++];
}

static uint64_t read_up_to(stream_reader *reader, uint64_t most) {
    uint64_t number = 0;
    uint8_t byte = 0x80;
    for (int shift = 0; shift < 64 && byte >= 0x80; shift += 7) {
        byte = read_byte(reader);
        number |= (uint64_t)(byte & 0x7F) << shift;
    }
    if (byte >= 0x80 || number > most) {
        stream_reject(reader, "a number is out of range");
    }
    return reader->status == MSSP_OK ? number : 0;
}

uint32_t stream_read_number(stream_reader *reader) {
    return (uint32_t)read_up_to(reader, UINT32_MAX);
}

size_t stream_read_count(stream_reader *reader) {
    return (size_t)read_up_to(reader, reader->remaining);
}

uint64_t stream_read_offset(stream_reader *reader, uint64_t base) {
    uint64_t folded = read_up_to(reader, UINT64_MAX);
    return base + (folded & 1 ? ~(folded >> 1) : folded >> 1);
}

double stream_read_real(stream_reader *reader) {
    uint64_t bits = 0;
    for (int shift = 0; shift < 64; shift += 8) {
        bits |= (uint64_t)read_byte(reader) << shift;
    }
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}

const char *stream_read_text(stream_reader *reader) {
    reader->text.count = 0;
    char letter;
    do {
        letter = (char)read_byte(reader);
        if (!VECTOR_PUSH(&reader->store->scratch, reader->text, letter)) {
            reader->status = FAIL_MEMORY(reader->err);
            return "";
        }
    } while (letter);
    return reader->text.at;
}

void *stream_room(stream_reader *reader, size_t count, size_t size) {
    if (count > reader->remaining) {
        stream_reject(reader, "it ends early");
    }
    if (reader->status != MSSP_OK) {
        return NULL;
    }
    void *room = pool_alloc(&reader->store->scratch, count, size);
    if (!room) {
        reader->status = FAIL_MEMORY(reader->err);
    }
    return room;
}

mssp_status stream_finish(stream_reader *reader, const char *hash) {
    char encoding[MSSP_HASH_SIZE];
    digest_finish(&reader->sum, encoding);
    if (reader->remaining > 0 || strcmp(hash ? hash : encoding, reader->hash) != 0) {
        return stream_reject(reader, "it does not match its hash");
    }
    return reader->status;
}
