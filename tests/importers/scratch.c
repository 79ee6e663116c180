#include "scratch.h"

#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

int scratch_enter(void **state) {
    char *folder = strdup("scratch-XXXXXX");
    *state = folder;
    return folder && mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

int scratch_leave(void **state) {
    int result = chdir("..") == 0 ? nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS) : -1;
    free(*state);
    return result;
}

size_t scratch_file_count(void) {
    glob_t entries;
    assert_int_equal(glob("*", GLOB_PERIOD, NULL, &entries), 0);
    size_t count = entries.gl_pathc - 2; /* "." and ".." */
    globfree(&entries);
    return count;
}

void put_text(const char *path, const char *text) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

void append_gzip(const char *path, const char *text) {
    gzFile file = gzopen(path, "ab");
    assert_non_null(file);
    gzputs(file, text);
    assert_int_equal(gzclose(file), Z_OK);
}

const char *text_of(const char *path) {
    static char text[1 << 12];
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

mssp_model *load_model(const char *path) {
    mssp_error err;
    mssp_model *model = NULL;
    assert_ok(mssp_model_read(path, NULL, &model, &err));
    return model;
}
