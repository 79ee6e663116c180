/* Each state's valuation is a record of bit fields, packed from the lowest bit up. Its
 * class says which fields it has. An optional field follows a bit that is set if it has a value. */
#include "umb/umb.h"

#define RECORDS "valuations/states/valuations.bin"
#define CLASSES "valuations/states/valuation-to-class.bin"

enum { MOST_RECORD_BITS = 1 << 24 };

typedef struct {
    uint64_t position, bits;
    bool is_boolean, is_signed, is_optional;
    int64_t offset;
    uint32_t column;
} field;

typedef struct {
    VECTOR(field) fields;
    uint64_t bits;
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
    if ((!padding && !(name && *name)) || bits < !padding ||
        bits > MOST_RECORD_BITS - (json_int_t)record->bits) {
        return FAIL(err, MSSP_ERR_INPUT, "index.json: a variable lacks a name or a sensible size");
    }
    field next = {.position = record->bits + is_optional,
                  .bits = (uint64_t)bits,
                  .is_boolean = umb_text_is(type, "type", "bool"),
                  .is_signed = umb_text_is(type, "type", "int"),
                  .is_optional = is_optional,
                  .offset = json_integer_value(json_object_get(entry, "offset"))};
    record->bits = next.position + next.bits;
    if (padding) {
        return MSSP_OK;
    }
    variable_table *table = &import->variables;
    next.column = variables_find(table, span_of(name));
    next.column =
        next.column == NONE ? variables_add(table, span_of(name), next.is_boolean) : next.column;
    if (next.column == NONE) {
        return FAIL_MEMORY(err);
    }
    variable_column *column = &table->columns.at[next.column];
    column->is_left_out |=
        bits > 64 || column->is_boolean != next.is_boolean ||
        !(next.is_boolean || next.is_signed || umb_text_is(type, "type", "uint"));
    return column->is_left_out || VECTOR_PUSH(&import->scratch, record->fields, next)
               ? MSSP_OK
               : FAIL_MEMORY(err);
}

static uint64_t bit_at(const uint8_t *record, uint64_t position) {
    return record[position / 8] >> position % 8 & 1;
}

/* False if the value does not fit. */
static bool extract(const uint8_t *record, const field *place, int64_t *out) {
    const uint8_t *byte = record + place->position / 8;
    uint64_t skipped = place->position % 8, raw = (uint64_t)*byte >> skipped;
    for (uint64_t have = 8 - skipped; have < place->bits; have += 8) {
        raw |= (uint64_t) * ++byte << have;
    }
    uint64_t above = place->bits < 64 ? UINT64_MAX << place->bits : 0;
    raw &= ~above;
    if (place->is_boolean) {
        *out = raw != 0;
        return true;
    }
    if (!place->is_signed) {
        return !__builtin_add_overflow(raw, place->offset, out);
    }
    raw |= bit_at(record, place->position + place->bits - 1) ? above : 0;
    return !__builtin_add_overflow((int64_t)raw, place->offset, out);
}

static size_t size_in_bytes(const layout *record) {
    return (size_t)(record->bits + 7) / 8;
}

static void read_fields(variable_table *table, const layout *record, const uint8_t *bytes,
                        uint32_t state) {
    for (size_t i = 0; i < record->fields.count; i++) {
        const field *place = &record->fields.at[i];
        if (!place->is_optional || bit_at(bytes, place->position - 1)) {
            variable_column *column = &table->columns.at[place->column];
            int64_t value = 0;
            column->is_left_out |= !extract(bytes, place, &value);
            variables_set(table, column, state, value);
        }
    }
}

static mssp_status refuse_size(mssp_error *err) {
    return FAIL(err, MSSP_ERR_INPUT, RECORDS ": its size does not fit the classes of the states");
}

/* Without a file of classes, every state has the first. */
static mssp_status open_records(umb_file *umb, const layout *first, umb_member **classes,
                                umb_member **records, mssp_error *err) {
    uint64_t states = umb->import->states;
    TRY(members_find_sized(&umb->members, CLASSES, states * 4, classes, err));
    *records = members_find(&umb->members, RECORDS);
    if (!*records) {
        return FAIL_MISSING(err, RECORDS);
    }
    return *classes ? MSSP_OK
                    : members_find_sized(&umb->members, RECORDS, states * size_in_bytes(first),
                                         records, err);
}

static mssp_status read_records(umb_file *umb, const layout *layouts, size_t count, size_t longest,
                                mssp_error *err) {
    model_import *import = umb->import;
    umb_member *classes = NULL, *records = NULL;
    TRY(open_records(umb, layouts, &classes, &records, err));
    uint8_t *buffer = POOL_NEW(&import->scratch, uint8_t, longest);
    if (!buffer) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t state = 0; state < import->states; state++) {
        uint64_t number = classes ? member_take_number(classes, 4) : 0;
        if (number >= count) {
            return FAIL(err, MSSP_ERR_INPUT, CLASSES ": state %u has a class that was not declared",
                        state);
        }
        size_t bytes = size_in_bytes(&layouts[number]);
        if (bytes > records->size - records->position) {
            return refuse_size(err);
        }
        member_take(records, buffer, bytes);
        read_fields(&import->variables, &layouts[number], buffer, state);
        if (import->variables.memory.failed) {
            return FAIL_MEMORY(err);
        }
    }
    return records->position == records->size ? MSSP_OK : refuse_size(err);
}

mssp_status umb_read_variables(umb_file *umb, mssp_error *err) {
    const json_t *states = json_object_get(json_object_get(umb->index, "valuations"), "states");
    const json_t *classes = json_object_get(states, "classes");
    size_t count = json_array_size(classes), fields = 0, longest = 0;
    layout *layouts = POOL_NEW(&umb->import->scratch, layout, count + 1);
    if (!layouts) {
        return FAIL_MEMORY(err);
    }
    for (size_t number = 0; number < count; number++) {
        const json_t *entries = json_object_get(json_array_get(classes, number), "variables");
        for (size_t i = 0; i < json_array_size(entries); i++) {
            TRY(lay_out(umb->import, json_array_get(entries, i), &layouts[number], err));
        }
        fields += layouts[number].fields.count;
        longest = MAX(longest, size_in_bytes(&layouts[number]));
    }
    return fields > 0 ? read_records(umb, layouts, count, longest, err) : MSSP_OK;
}
