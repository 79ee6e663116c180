/* The joint curve G at one time, from the curves of independent agents.
 *
 * G is affine and increasing in each agent's own chance S. So for one more agent,
 * G = G(S = 0) + S * weight, and the weights of all times are what its best reply minimises. */
#ifndef MSSP_OBJECTIVE_TALLY_H
#define MSSP_OBJECTIVE_TALLY_H

#include "objective/chance.h"
#include "objective/objective.h"
#include "support/arithmetic.h"

typedef struct {
    chance_t first; /* of the first arrival; its `arrive` is kept up by tally_add_chance() alone */
} tally_t;

static inline void tally_start(tally_t *tally, const objective_t *objective) {
    (void)objective;
    tally->first = NO_CHANCE;
}

/* Adds `count` agents of a team, each of whom has not arrived with chance `survival`. */
static inline void tally_add(tally_t *tally, uint32_t team, double survival, uint32_t count) {
    (void)team;
    tally->first.miss *= power(survival, count);
}

/* G of the agents so far. */
static inline double tally_late(const tally_t *tally) {
    return tally->first.miss;
}

/* By how much G rises with S of one more agent of a team. */
static inline double tally_weight(const tally_t *tally, uint32_t team) {
    (void)team;
    return tally->first.miss;
}

/* Slower than tally_add(), but keeps the digits of 1 - G too. */
void tally_add_chance(tally_t *tally, chance_t each, uint64_t count);
chance_t tally_chance(const tally_t *tally);

/* The same for many times at once, in vector registers. */
enum { CURVE_CHUNK = 8 };

/* G of agents with the curves `rows`, over the chunk of times from `step` on. */
static inline void tally_chunk(const double *const *rows, uint32_t count, uint32_t step,
                               double *restrict late) {
    double chunk[CURVE_CHUNK] = {1, 1, 1, 1, 1, 1, 1, 1};
    for (uint32_t i = 0; i < count; i++) {
        for (int t = 0; t < CURVE_CHUNK; t++) {
            chunk[t] *= rows[i][step + t];
        }
    }
    for (int t = 0; t < CURVE_CHUNK; t++) {
        late[t] = chunk[t];
    }
}

#endif
