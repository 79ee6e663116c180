/* The files of a UMB archive. They come in any order, so all are held before any is used. Each is
 * then read once from its start and released block by block, which makes room for the model. */
#ifndef MSSP_UMB_MEMBERS_H
#define MSSP_UMB_MEMBERS_H

#include "io/source.h"
#include "support/names.h"

typedef struct {
    pool_t *owner;
    uint64_t size, position;
    VECTOR(uint8_t *) blocks;
    bool is_repeated; /* only one of rewards may be, as the model can do without it */
} umb_member;

typedef struct {
    pool_t memory;
    name_table_t names;
    VECTOR(umb_member) files;
} umb_members;

mssp_status members_load(umb_members *members, source *archive, mssp_error *err);

/* NULL if the archive has no such file. */
umb_member *members_find(const umb_members *members, const char *name);

/* Likewise, but a file that is there must have `size` bytes. */
mssp_status members_find_sized(const umb_members *members, const char *name, uint64_t size,
                               umb_member **out, mssp_error *err);

/* The member must have that many bytes left. */
void member_take(umb_member *member, void *bytes, size_t count);
/* A little-endian number of up to 8 bytes. */
uint64_t member_take_number(umb_member *member, size_t count);

#endif
