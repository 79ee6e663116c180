/* Each state's valuation is a record of bit fields, packed from the lowest bit up. */
#include "umb/umb.h"

enum { MOST_RECORD_BITS = 1 << 24 };

typedef struct {
    uint64_t position, bits;
    bool is_boolean, is_signed;
    int64_t offset;
    uint32_t variable;
} field;

typedef struct {
    VECTOR(field) fields;
    uint64_t bits;
    bool skips_some;
} layout;

static json_int_t size_in_bits(const json_t *type) {
    const json_t *size = json_object_get(type, "size");
    return size                                    ? json_integer_value(size)
           : umb_text_is(type, "type", "bool")     ? 1
           : umb_text_is(type, "type", "rational") ? 128
                                                   : 64;
}

static mssp_status lay_out(model_import *import, const json_t *entry, layout *record,
                           mssp_error *err) {
    const json_t *padding = json_object_get(entry, "padding"),
                 *type = json_object_get(entry, "type");
    const char *name = json_string_value(json_object_get(entry, "name"));
    json_int_t bits = padding ? json_integer_value(padding) : size_in_bits(type);
    bool is_optional = json_is_true(json_object_get(entry, "is-optional"));
    if ((!padding && !name) || bits < !padding ||
        bits > MOST_RECORD_BITS - (json_int_t)record->bits) {
        return FAIL(err, MSSP_ERR_INPUT, "index.json: a variable lacks a name or a sensible size");
    }
    field next = {record->bits,
                  (uint64_t)bits,
                  umb_text_is(type, "type", "bool"),
                  umb_text_is(type, "type", "int"),
                  json_integer_value(json_object_get(entry, "offset")),
                  0};
    record->bits += next.bits + is_optional;
    if (padding || is_optional || bits > 64 ||
        !(next.is_boolean || next.is_signed || umb_text_is(type, "type", "uint"))) {
        record->skips_some |= !padding;
        return MSSP_OK;
    }
    TRY(mssp_builder_add_variable(import->builder, name, next.is_boolean, &next.variable, err));
    return VECTOR_PUSH(&import->scratch, record->fields, next) ? MSSP_OK : FAIL_MEMORY(err);
}

/* False if the value does not fit. */
static bool extract(const uint8_t *record, const field *place, int64_t *out) {
    uint64_t raw = 0, bit = 0;
    for (uint64_t i = 0; i < place->bits; i++) {
        bit = record[(place->position + i) / 8] >> (place->position + i) % 8 & 1;
        raw |= bit << i;
    }
    if (place->is_boolean) {
        *out = raw != 0;
        return true;
    }
    if (!place->is_signed) {
        return !__builtin_add_overflow(raw, place->offset, out);
    }
    raw |= bit && place->bits < 64 ? UINT64_MAX << place->bits : 0;
    return !__builtin_add_overflow((int64_t)raw, place->offset, out);
}

static mssp_status read_records(umb_file *umb, const layout *record, mssp_error *err) {
    model_import *import = umb->import;
    size_t bytes = (size_t)(record->bits + 7) / 8;
    umb_member *records = NULL;
    TRY(members_find_sized(&umb->members, "valuations/states/valuations.bin",
                           (uint64_t)import->states * bytes, &records, err));
    if (!records) {
        return FAIL(err, MSSP_ERR_INPUT, "the archive has no valuations/states/valuations.bin");
    }
    uint8_t *buffer = POOL_NEW(&import->scratch, uint8_t, bytes);
    if (!buffer) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t state = 0; state < import->states; state++) {
        member_take(records, buffer, bytes);
        for (size_t i = 0; i < record->fields.count; i++) {
            const field *place = &record->fields.at[i];
            int64_t value = 0;
            if (!extract(buffer, place, &value)) {
                return FAIL(err, MSSP_ERR_INPUT, "a value in state %u is past 64 bits", state);
            }
            TRY(mssp_builder_set_value(import->builder, place->variable, state, value, err));
        }
    }
    return MSSP_OK;
}

mssp_status umb_read_variables(umb_file *umb, mssp_error *err) {
    const json_t *states = json_object_get(json_object_get(umb->index, "valuations"), "states");
    const json_t *classes = json_object_get(states, "classes");
    const json_t *entries = json_object_get(json_array_get(classes, 0), "variables");
    layout record = {.skips_some = json_array_size(classes) > 1};
    for (size_t i = 0; json_array_size(classes) == 1 && i < json_array_size(entries); i++) {
        TRY(lay_out(umb->import, json_array_get(entries, i), &record, err));
    }
    TRY(record.fields.count > 0 ? read_records(umb, &record, err) : MSSP_OK);
    return record.skips_some
               ? mssp_builder_add_note(umb->import->builder,
                                       "Some variables are left out: only integers and Booleans "
                                       "that every state has are read.",
                                       err)
               : MSSP_OK;
}
