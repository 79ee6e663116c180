/* JANI's properties, constants and functions, translated into the language of PRISM and Storm. */
#ifndef MSSP_PROPERTIES_JANI_H
#define MSSP_PROPERTIES_JANI_H

#include "properties/list.h"

/* `source` is a whole model. Memory that runs out is left in the list's pool. */
mssp_status jani_add_properties(mssp_properties *list, span source, mssp_error *err);

/* Adds the constants, and the functions without parameters, as far as they can be translated. */
void jani_add_definitions(pool_t *owner, span source, definitions_t *table);

#endif
