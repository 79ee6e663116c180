/* What a checker's build knows beyond its export. The stream also names the build's key and its
 * other streams, so that a damaged row cannot pass one model off as another. */
#include <string.h>

#include "encoding/objects.h"
#include "model/model.h"
#include "model/select/definitions.h"

enum { IS_INTEGER = 1, HAS_BODY = 2 };
enum { LINKS = 4 };

static void list_links(const model_origin *origin, const char *links[LINKS]) {
    const char *all[LINKS] = {origin->key, origin->parts.transitions, origin->parts.annotations,
                              origin->parts.rewards};
    for (int i = 0; i < LINKS; i++) {
        links[i] = all[i] ? all[i] : "";
    }
}

static void write_origin(stream_writer *writer, const void *object) {
    const model_origin *origin = object;
    const char *links[LINKS];
    list_links(origin, links);
    for (int i = 0; i < LINKS; i++) {
        stream_write_text(writer, links[i]);
    }
    const mssp_built_with *built = &origin->model->built_with;
    stream_write_text(writer, built->constants);
    stream_write_text(writer, built->checker);
    stream_write_number(writer, built->exact);
    const definitions_t *table = origin->model->definitions;
    stream_write_number(writer, table->entries.count);
    for (uint32_t i = 0; i < table->entries.count; i++) {
        definition_t entry = table->entries.at[i];
        stream_write_number(writer,
                            (entry.is_integer ? IS_INTEGER : 0) | (entry.body ? HAS_BODY : 0));
        if (entry.body) {
            stream_write_text(writer, entry.body);
        }
        stream_write_text(writer, names_at(&table->names, i));
    }
}

const stream_kind origin_stream = {"origin", write_origin};

static const char *keep_text(stream_reader *reader, mssp_model *model) {
    const char *text = stream_read_text(reader);
    return pool_copy(&model->memory, text, strlen(text) + 1, 1);
}

static void read_definitions(stream_reader *reader, mssp_model *model) {
    definitions_t *table = POOL_NEW(&model->memory, definitions_t, 1);
    model->definitions = table;
    for (size_t left = table ? stream_read_count(reader) : 0; left > 0; left--) {
        uint32_t flags = stream_read_number(reader);
        definition_t entry = {flags & HAS_BODY ? keep_text(reader, model) : NULL,
                              flags & IS_INTEGER};
        const char *name = stream_read_text(reader);
        definitions_add(&model->memory, table, name, strlen(name), entry);
    }
}

mssp_status decode_origin(mssp_store *store, const char *hash, const model_origin *expected,
                          mssp_model *model, mssp_error *err) {
    stream_reader reader;
    TRY(stream_open(&reader, store, &origin_stream, hash, err));
    const char *links[LINKS];
    list_links(expected, links);
    for (int i = 0; i < LINKS; i++) {
        if (strcmp(stream_read_text(&reader), links[i]) != 0) {
            return stream_reject(&reader, "it belongs to another build");
        }
    }
    model->built_with.constants = keep_text(&reader, model);
    model->built_with.checker = keep_text(&reader, model);
    model->built_with.exact = stream_read_number(&reader);
    read_definitions(&reader, model);
    model->reward_hint = NULL; /* the checker was asked for all rewards */
    return model->memory.failed ? FAIL_MEMORY(err) : stream_finish(&reader, NULL);
}
