/* What the fuzz targets share. A broken promise aborts. */
#ifndef MSSP_FUZZ_HARNESS_H
#define MSSP_FUZZ_HARNESS_H

#include <mssp/files.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : broken(#condition, __FILE__, __LINE__))
_Noreturn void broken(const char *condition, const char *file, int line);

typedef enum { INPUT_FILE, OTHER_FILE, FILES } file_slot;

/* The path of a file in memory that has this content until the slot is used again. */
const char *file_with(file_slot slot, const void *bytes, size_t size);

/* A terminated copy, for free(). */
char *text_of(const uint8_t *bytes, size_t size);

/* Whether the call succeeded. A failure must blame the input, in words. */
bool accepted(mssp_status status, const mssp_error *err);

/* Reads a model. One that is accepted must be well formed, and survive being written and read. */
void try_model(const char *path, const char *labels_path);

/* Four states with labels and variables, as DRN. */
const char *ferry_file(void);
/* The same, loaded; it is never freed. */
const mssp_model *ferry(void);

#endif
