/* Departures over consecutive ticks, which is how files and the store spell those of a strategy
 * with a clock. */
#ifndef MSSP_MODEL_DEPARTURE_RANGES_H
#define MSSP_MODEL_DEPARTURE_RANGES_H

#include <mssp/strategy.h>

#include "support/pool.h"

/* In memory each tick has a departure of its own, so a few bytes of input could ask for any amount.
 * This bounds the ticks that follow the first of their range, over all plans of a strategy. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { MAX_IMPLIED_DEPARTURES = 10000 };
#else
enum { MAX_IMPLIED_DEPARTURES = 50000000 };
#endif

typedef struct {
    uint32_t first, last; /* both included */
    uint32_t state, choice;
} departure_range;

/* Starts as {0}, and serves for all plans of one strategy in turn. */
typedef struct {
    pool_t memory;
    VECTOR(departure_range) ranges;
    VECTOR(mssp_departure) departures;
    uint64_t implied; /* so far */
} range_converter;

/* Sets `ranges` to the plan's, ordered by first tick and then by state. Past the limit each tick
 * gets its own, so that whatever is written can be read. False if memory ran out. */
bool ranges_from_plan(range_converter *converter, const mssp_model *model, const mssp_plan *plan);

/* Checks a range of the plan that is being read, and keeps it. */
mssp_status ranges_add(range_converter *converter, departure_range range, mssp_error *err);
/* Adds the plan with the ranges that were kept, and forgets them. */
mssp_status ranges_to_plan(range_converter *converter, mssp_strategy *strategy, uint32_t rule,
                           mssp_error *err);

/* Whether it has a clock, or a table with progress or times, which the first formats cannot hold.
 */
bool strategy_is_timed(const mssp_strategy *strategy);

#endif
