/* The member "clock" of a strategy file. */
#ifndef MSSP_JSON_STRATEGY_CLOCK_H
#define MSSP_JSON_STRATEGY_CLOCK_H

#include <jansson.h>
#include <mssp/strategy.h>

/* `item` is NULL if the member is missing. */
mssp_status strategy_read_clock(const json_t *item, uint32_t version, mssp_strategy *strategy,
                                mssp_error *err);

#endif
