/* Loads a JSON file, and takes checked values out of it. `name` is what messages call a value. */
#ifndef MSSP_JSON_DOCUMENT_H
#define MSSP_JSON_DOCUMENT_H

#include <jansson.h>
#include <mssp/status.h>
#include <stdint.h>

/* Release *out with json_decref. Messages start with the path. */
mssp_status document_load(const char *path, json_t **out, mssp_error *err);

/* The same for bytes from elsewhere; *got is 0 at their end. */
typedef mssp_status document_reader(void *context, char *bytes, size_t room, size_t *got,
                                    mssp_error *err);
mssp_status document_parse(const char *name, document_reader *read, void *context, json_t **out,
                           mssp_error *err);

/* A missing value, NULL, fails each of these like any other of the wrong type. */
mssp_status document_index(const json_t *value, const char *name, uint32_t *out, mssp_error *err);
mssp_status document_array(const json_t *value, const char *name, mssp_error *err);
mssp_status document_array_of(const json_t *value, const char *name, size_t count, mssp_error *err);
mssp_status document_indices(const json_t *value, const char *name, size_t count, uint32_t *out,
                             mssp_error *err);
/* NULL unless the value is a hash. */
const char *document_hash(const json_t *value);

#endif
