/* Runs each test in an empty folder of its own, so that it can use plain file names. */
#ifndef MSSP_TESTS_SCRATCH_H
#define MSSP_TESTS_SCRATCH_H

#include "testing.h"

#include <mssp/files.h>

#define scratch_test(test) cmocka_unit_test_setup_teardown(test, scratch_enter, scratch_leave)

int scratch_enter(void **state);
int scratch_leave(void **state);
size_t scratch_file_count(void);

void put_text(const char *path, const char *text);
/* Adds a gzip member to the end of the file. */
void append_gzip(const char *path, const char *text);
/* The content of a small file, valid until the next call. */
const char *text_of(const char *path);
mssp_model *load_model(const char *path);

#endif
