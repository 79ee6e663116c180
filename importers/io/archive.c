/* The layers that libarchive provides: xz, bzip2 and zstd, and tar. */
#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "io/layers.h"
#include "support/error.h"

typedef struct {
    source layer;
    struct archive *archive;
    const char *kind;
    struct archive_entry *entry; /* NULL after the last */
    mssp_status beneath_status;  /* libarchive would reword such a failure */
    mssp_error beneath_error;
    char block[1 << 16];
} archive_source;

static la_ssize_t read_beneath(struct archive *archive, void *context, const void **block) {
    (void)archive;
    archive_source *self = context;
    size_t got = 0;
    if (self->beneath_status == MSSP_OK) {
        self->beneath_status = source_read(self->layer.beneath, self->block, sizeof self->block,
                                           &got, &self->beneath_error);
    }
    *block = self->block;
    return self->beneath_status == MSSP_OK ? (la_ssize_t)got : ARCHIVE_FATAL;
}

static mssp_status explain(archive_source *self, mssp_error *err) {
    self->layer.failed = true;
    if (self->beneath_status != MSSP_OK) {
        return FAIL(err, self->beneath_status, "%s", self->beneath_error.message);
    }
    if (archive_errno(self->archive) == ENOMEM) {
        return FAIL_MEMORY(err);
    }
    const char *cause = archive_error_string(self->archive);
    return FAIL(err, MSSP_ERR_INPUT, "the %s data is truncated or corrupt: %s", self->kind,
                cause ? cause : "it cannot be read");
}

static mssp_status archive_pull(source *layer, char *bytes, size_t room, size_t *got,
                                mssp_error *err) {
    archive_source *self = (archive_source *)layer;
    la_ssize_t count = self->entry ? archive_read_data(self->archive, bytes, room) : 0;
    *got = count > 0 ? (size_t)count : 0;
    return count < 0 ? explain(self, err) : MSSP_OK;
}

static void archive_release(source *layer) {
    archive_read_free(((archive_source *)layer)->archive);
}

static mssp_status push_layer(source **top, const char *kind, mssp_error *err) {
    archive_source *self = calloc(1, sizeof *self);
    struct archive *archive = self ? archive_read_new() : NULL;
    if (!archive) {
        free(self);
        return FAIL_MEMORY(err);
    }
    self->layer = (source){.pull = archive_pull, .release = archive_release, .beneath = *top};
    self->archive = archive;
    self->kind = kind;
    *top = &self->layer;
    return MSSP_OK;
}

static mssp_status next_entry(archive_source *self, mssp_error *err) {
    int result = archive_read_next_header(self->archive, &self->entry);
    if (result == ARCHIVE_OK || result == ARCHIVE_WARN) { /* a name outside the locale warns */
        return MSSP_OK;
    }
    self->entry = NULL;
    return result == ARCHIVE_EOF ? MSSP_OK : explain(self, err);
}

mssp_status unpacker_stack(source **top, packing kind, mssp_error *err) {
    static const struct {
        const char *name;
        int (*support)(struct archive *);
    } filters[] = {[PACKED_XZ] = {"xz", archive_read_support_filter_xz},
                   [PACKED_BZIP2] = {"bzip2", archive_read_support_filter_bzip2},
                   [PACKED_ZSTD] = {"zstd", archive_read_support_filter_zstd}};
    TRY(push_layer(top, filters[kind].name, err));
    archive_source *self = (archive_source *)*top;
    /* The warning says that libarchive would run another program for it. */
    if (filters[kind].support(self->archive) == ARCHIVE_WARN) {
        return FAIL(err, MSSP_ERR_INPUT, "this build cannot read %s; unpack the file", self->kind);
    }
    if (archive_read_support_format_raw(self->archive) != ARCHIVE_OK ||
        archive_read_support_format_empty(self->archive) != ARCHIVE_OK ||
        archive_read_open(self->archive, self, NULL, read_beneath, NULL) != ARCHIVE_OK) {
        return explain(self, err);
    }
    /* What the filter does not recognise, the raw format would pass on as it is. */
    return archive_filter_count(self->archive) > 1 ? next_entry(self, err) : explain(self, err);
}

const char *tar_member(const source *layer, uint64_t *size) {
    struct archive_entry *entry = ((const archive_source *)layer)->entry;
    if (!entry) {
        return NULL;
    }
    const char *name = archive_entry_pathname(entry);
    *size = (uint64_t)archive_entry_size(entry);
    return !name ? "" : strncmp(name, "./", 2) == 0 ? name + 2 : name;
}

/* macOS stores the attributes of each file in another, whose name starts with "._". */
static bool holds_content(const archive_source *self) {
    uint64_t size = 0;
    const char *name = tar_member(&self->layer, &size);
    const char *slash = strrchr(name, '/');
    return archive_entry_filetype(self->entry) == AE_IFREG &&
           strncmp(slash ? slash + 1 : name, "._", 2) != 0;
}

/* libarchive accepts an archive that stops between two members, and a bundle would then seem to
 * lack its optional parts. */
static mssp_status check_end_marker(archive_source *self, mssp_error *err) {
    if (self->layer.is_bundle &&
        archive_filter_bytes(self->archive, 0) == archive_read_header_position(self->archive)) {
        return FAIL(err, MSSP_ERR_INPUT, "the tar data is truncated: it has no end marker");
    }
    return MSSP_OK;
}

mssp_status tar_next(source *layer, mssp_error *err) {
    archive_source *self = (archive_source *)layer;
    do {
        TRY(next_entry(self, err));
    } while (self->entry && !holds_content(self));
    if (self->entry) {
        return MSSP_OK;
    }
    TRY(source_verify(layer->beneath, err));
    return check_end_marker(self, err);
}

static mssp_status pull_only_member(source *layer, char *bytes, size_t room, size_t *got,
                                    mssp_error *err) {
    archive_source *self = (archive_source *)layer;
    TRY(archive_pull(layer, bytes, room, got, err));
    if (*got > 0 || !self->entry) {
        return MSSP_OK;
    }
    TRY(tar_next(layer, err));
    return self->entry ? FAIL(err, MSSP_ERR_INPUT, "the tar archive holds several files; unpack it")
                       : MSSP_OK;
}

static bool belongs_to_bundle(const char *name) {
    const char *extension = strrchr(name, '.');
    return strcmp(name, "index.json") == 0 || (extension && strcmp(extension, ".bin") == 0);
}

mssp_status tar_stack(source **top, mssp_error *err) {
    TRY(push_layer(top, "tar", err));
    archive_source *self = (archive_source *)*top;
    if (archive_read_support_format_tar(self->archive) != ARCHIVE_OK ||
        archive_read_open(self->archive, self, NULL, read_beneath, NULL) != ARCHIVE_OK) {
        return explain(self, err);
    }
    TRY(tar_next(*top, err));
    uint64_t size = 0;
    const char *name = tar_member(*top, &size);
    if (!name) {
        return FAIL(err, MSSP_ERR_INPUT, "the tar archive holds no file");
    }
    self->layer.is_bundle = belongs_to_bundle(name);
    self->layer.pull = self->layer.is_bundle ? archive_pull : pull_only_member;
    return MSSP_OK;
}
