/* What a list of properties holds, and the declarations that it shares with models. */
#ifndef MSSP_PROPERTIES_LIST_H
#define MSSP_PROPERTIES_LIST_H

#include <mssp/properties.h>

#include "io/span.h"
#include "model/select/definitions.h"

typedef struct {
    const char *name, *text;
    const char *refusal; /* why one of JANI has no text, or NULL */
} listed_property;

struct mssp_properties {
    VECTOR(listed_property) items;
    definitions_t definitions;
    pool_t memory;
};

/* Adds the constants and formulas of a model in the PRISM language, whose syntax is the checker's
 * to judge. Memory that runs out is left in `owner`. */
void prism_add_definitions(pool_t *owner, span source, definitions_t *table);

#endif
