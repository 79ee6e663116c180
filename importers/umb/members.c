#include "umb/members.h"

#include <inttypes.h>
#include <string.h>

#include "io/layers.h"
#include "support/error.h"

enum { BLOCK = 1 << 20 };

static mssp_status fill(source *archive, uint8_t *block, size_t size, mssp_error *err) {
    for (size_t done = 0, got = 0; done < size; done += got) {
        TRY(source_read(archive, (char *)block + done, size - done, &got, err));
        if (got == 0) {
            return FAIL(err, MSSP_ERR_INPUT, "the tar data is truncated");
        }
    }
    return MSSP_OK;
}

static mssp_status refuse_repeat(const char *name, mssp_error *err) {
    return FAIL(err, MSSP_ERR_INPUT, "the archive holds %.200s twice", name);
}

static bool serves_only_rewards(const char *name) {
    return strstr(name, "annotations/rewards/") == name ||
           strstr(name, "actions/branches/") == name;
}

static mssp_status load_member(umb_members *members, source *archive, const char *name,
                               uint64_t size, mssp_error *err) {
    uint32_t number = names_add(&members->memory, &members->names, name, strlen(name));
    if (number < members->files.count) {
        members->files.at[number].is_repeated = true;
        return serves_only_rewards(name) ? MSSP_OK : refuse_repeat(name, err);
    }
    umb_member member = {.owner = &members->memory, .size = size};
    for (uint64_t done = 0; done < size; done += BLOCK) {
        size_t count = size - done < BLOCK ? (size_t)(size - done) : BLOCK;
        uint8_t *block = pool_resize(member.owner, NULL, count, 1);
        if (!block || !VECTOR_PUSH(member.owner, member.blocks, block)) {
            return FAIL_MEMORY(err);
        }
        TRY(fill(archive, block, count, err));
    }
    return number != NONE && VECTOR_PUSH(member.owner, members->files, member) ? MSSP_OK
                                                                               : FAIL_MEMORY(err);
}

mssp_status members_load(umb_members *members, source *archive, mssp_error *err) {
    uint64_t size = 0;
    for (const char *name; (name = tar_member(archive, &size)) != NULL;) {
        TRY(load_member(members, archive, name, size, err));
        TRY(tar_next(archive, err));
    }
    return MSSP_OK;
}

umb_member *members_find(const umb_members *members, const char *name) {
    uint32_t number = names_find(&members->names, name, strlen(name));
    return number == NONE ? NULL : &members->files.at[number];
}

mssp_status members_find_sized(const umb_members *members, const char *name, uint64_t size,
                               umb_member **out, mssp_error *err) {
    *out = members_find(members, name);
    if (*out && (*out)->is_repeated) {
        return refuse_repeat(name, err);
    }
    if (*out && (*out)->size != size) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "%s: expected %" PRIu64 " bytes by the counts in index.json, found %" PRIu64,
                    name, size, (*out)->size);
    }
    return MSSP_OK;
}

void member_take(umb_member *member, void *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        uint8_t *block = member->blocks.at[member->position / BLOCK];
        size_t offset = member->position % BLOCK, piece = MIN(count - done, BLOCK - offset);
        memcpy((uint8_t *)bytes + done, block + offset, piece);
        done += piece;
        member->position += piece;
        if (offset + piece == BLOCK) {
            pool_drop(member->owner, block);
        }
    }
}

uint64_t member_take_number(umb_member *member, size_t count) {
    uint8_t bytes[8] = {0};
    member_take(member, bytes, count);
    uint64_t number = 0;
    for (size_t i = 0; i < sizeof bytes; i++) {
        number |= (uint64_t)bytes[i] << 8 * i;
    }
    return number;
}
