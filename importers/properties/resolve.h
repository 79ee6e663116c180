/* Finds the states, the reward and the question that a property's parts stand for in a model. */
#ifndef MSSP_PROPERTIES_RESOLVE_H
#define MSSP_PROPERTIES_RESOLVE_H

#include <mssp/properties.h>

/* Fails if mssp_properties_query() will on every model with the names of `outline`, whose states do
 * not matter. Unless it `has_all_names`, only the property's form is judged. */
mssp_status screen_property(const mssp_properties *properties, uint32_t property,
                            const mssp_model *outline, bool has_all_names, bool has_choices,
                            mssp_error *err);

#endif
