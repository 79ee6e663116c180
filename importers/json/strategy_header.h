/* Writes the members of a strategy file that say what the strategy was made for. */
#ifndef MSSP_JSON_STRATEGY_HEADER_H
#define MSSP_JSON_STRATEGY_HEADER_H

#include "io/output.h"

#include <mssp/strategy.h>

/* Both take NULL for an unknown instance. */
bool needs_timed_version(const mssp_strategy *strategy, const mssp_instance *instance);
mssp_status write_header(output *file, const mssp_strategy *strategy, const mssp_instance *instance,
                         mssp_error *err);

/* As a JSON array. */
void write_integers(output *file, const uint32_t *values, size_t count);

#endif
