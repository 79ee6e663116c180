/* Writes JANI's expressions as PRISM's. */
#ifndef MSSP_PROPERTIES_JANI_EXPRESSION_H
#define MSSP_PROPERTIES_JANI_EXPRESSION_H

#include <jansson.h>

#include "support/error.h"
#include "support/pool.h"

/* Memory that runs out is left in `owner`. */
typedef struct {
    pool_t *owner;
    VECTOR(char) text;
    mssp_error *err;
} translation;

#define JANI_FOR_EACH(item, object, key)                                                           \
    for (size_t item##_index = 0;                                                                  \
         ((item) = json_array_get(json_object_get(object, key), item##_index)) != NULL;            \
         item##_index++)

/* "" unless the member is a string. */
const char *jani_text(const json_t *object, const char *key);

/* That of a constant or a variable, without its bounds. */
const char *jani_base_type(const json_t *declaration);

/* The declaration of a global variable, or NULL. */
json_t *jani_variable(const json_t *model, const char *name);

void translation_append(translation *out, const char *text);
/* What was appended, with a terminator. */
const char *translation_text(const translation *out);

/* Appends one operand, so in brackets if it has operators. Refuses an operator by its name. */
mssp_status translate_expression(translation *out, const json_t *expression);

#endif
