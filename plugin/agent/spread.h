/* When a move ends, if its outcomes differ in duration. A road with a histogram of times is one
 * choice with one edge, and the histogram is the spread of that edge. */
#ifndef MSSP_AGENT_SPREAD_H
#define MSSP_AGENT_SPREAD_H

#include "support/arithmetic.h"
#include "support/pool.h"

/* Vector instructions make so many outcomes cost a pass about as much as one edge. */
enum { OUTCOMES_PER_EDGE = 8 };

/* Sums over an outcome and all later ones. */
typedef struct {
    double chance;
    double ticks; /* each weighted by its chance */
} later_t;

/* The outcomes of a choice that take one of its edges, or that arrive. */
typedef struct {
    const uint32_t *ticks; /* ascending and distinct */
    const double *chance;  /* positive; together the edge's probability */
    const later_t *later;  /* NULL in the stand-in that mdp_spread() makes for a single duration */
    uint32_t count;
} spread_t;

static inline uint32_t spread_latest(spread_t spread) {
    return spread.ticks[spread.count - 1];
}

static inline later_t spread_later(spread_t spread, uint32_t outcome) {
    return spread.later ? spread.later[outcome]
                        : (later_t){*spread.chance, *spread.chance * *spread.ticks};
}

/* Whether there is an outcome for every tick from the first to the latest. */
static inline bool spread_is_dense(spread_t spread) {
    return spread_latest(spread) - spread.ticks[0] + 1 == spread.count;
}

/* The number of outcomes that take at most `ticks`. */
static inline uint32_t spread_count_within(spread_t spread, int64_t ticks) {
    if (spread.count == 0 || ticks < spread.ticks[0]) {
        return 0;
    }
    if (ticks >= spread_latest(spread) || spread_is_dense(spread)) {
        return (uint32_t)MIN(ticks - spread.ticks[0] + 1, spread.count);
    }
    uint32_t within = 1, beyond = spread.count - 1;
    while (within < beyond) {
        uint32_t middle = (within + beyond) / 2;
        within = spread.ticks[middle] <= ticks ? middle + 1 : within;
        beyond = spread.ticks[middle] <= ticks ? beyond : middle;
    }
    return within;
}

/* Room for the outcomes of many spreads, which are written one after the other. */
typedef struct {
    uint32_t *ticks;
    double *chance;
    later_t *later;
    size_t first, count; /* the spread that is being written begins at `first` */
} spread_writer_t;

/* Check owner->failed afterwards. */
spread_writer_t spread_writer_new(pool_t *owner, size_t outcomes);

/* Outcomes may come in any order, and those of equal ticks are merged. */
static inline void spread_add(spread_writer_t *writer, uint32_t ticks, double chance) {
    writer->ticks[writer->count] = ticks;
    writer->chance[writer->count++] = chance;
}

/* Ends the spread that is being written, which may be empty. */
spread_t spread_finish(spread_writer_t *writer);

#endif
