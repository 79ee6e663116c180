#include "support/names.h"

#include <string.h>

#include "support/random.h"

static size_t length_of(const name_table_t *names, uint32_t number) {
    return (size_t)(names->text.at + names->ends.at[number] - names_at(names, number)) - 1;
}

static uint32_t *probe(const name_table_t *names, const char *name, size_t length) {
    uint64_t hash = length;
    for (size_t i = 0; i < length; i++) {
        hash = hash * 131 + (unsigned char)name[i];
    }
    for (size_t at = mix_bits(hash);; at++) {
        uint32_t *slot = &names->slots[at & (names->slot_count - 1)];
        if (*slot == 0 || (length_of(names, *slot - 1) == length &&
                           memcmp(names_at(names, *slot - 1), name, length) == 0)) {
            return slot;
        }
    }
}

static bool grow_slots(pool_t *owner, name_table_t *names) {
    size_t count = MAX(2 * names->slot_count, 64);
    uint32_t *slots = POOL_NEW(owner, uint32_t, count);
    if (!slots) {
        return false;
    }
    pool_drop(owner, names->slots);
    names->slots = slots;
    names->slot_count = count;
    for (uint32_t number = 0; number < names_count(names); number++) {
        *probe(names, names_at(names, number), length_of(names, number)) = number + 1;
    }
    return true;
}

uint32_t names_add(pool_t *owner, name_table_t *names, const char *name, size_t length) {
    if (2 * names->ends.count >= names->slot_count && !grow_slots(owner, names)) {
        return NONE;
    }
    uint32_t *slot = probe(names, name, length);
    if (*slot == 0) {
        if (!VECTOR_RESERVE(owner, names->text, length + 1) ||
            !VECTOR_PUSH(owner, names->ends, names->text.count + length + 1)) {
            return NONE;
        }
        memcpy(names->text.at + names->text.count, name, length);
        names->text.count += length;
        names->text.at[names->text.count++] = '\0';
        *slot = names_count(names);
    }
    return *slot - 1;
}

uint32_t names_find(const name_table_t *names, const char *name, size_t length) {
    return names->slots ? *probe(names, name, length) - 1 : NONE;
}
