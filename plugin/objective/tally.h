/* The joint curve G at one time, from the curves of independent agents.
 *
 * G is affine and increasing in each agent's own chance S. So for one more agent,
 * G = G(S = 0) + S * weight, and the weights of all times are what its best reply minimises. */
#ifndef MSSP_OBJECTIVE_TALLY_H
#define MSSP_OBJECTIVE_TALLY_H

#include "model/instance.h"
#include "objective/chance.h"
#include "objective/objective.h"
#include "support/arithmetic.h"

typedef struct {
    /* Of the first arrival among the agents of whom one is enough. Its `arrive` is kept up by
     * tally_add_chance() alone. */
    chance_t first;
    /* If more are needed, either the arrivals are counted or the agents who are late, whichever
     * decides the run at the smaller count. That count is `size`, which is otherwise 0. */
    uint32_t size, timer;
    bool counts_late;
    double decided; /* the chance of `size` or more */
    double exactly[MAX_COUNTED];
} tally_t;

/* Parts of the functions below, for several arrivals. */
void tally_start_counting(tally_t *tally, quorum_t quorum);
void tally_count(tally_t *tally, chance_t each, uint64_t count);
double tally_short_by(const tally_t *tally, uint32_t arrivals);
double tally_one_short(const tally_t *tally);

static inline void tally_start(tally_t *tally, quorum_t quorum) {
    tally->first = NO_CHANCE;
    tally->size = 0;
    if (quorum.needed > 1) {
        tally_start_counting(tally, quorum);
    }
}

static inline bool is_enough_alone(const tally_t *tally, uint32_t team) {
    return tally->size == 0 || team == tally->timer;
}

/* Adds `count` agents of a team, each of whom has not arrived with chance `survival`. */
static inline void tally_add(tally_t *tally, uint32_t team, double survival, uint32_t count) {
    if (is_enough_alone(tally, team)) {
        tally->first.miss *= power(survival, count);
    } else {
        tally_count(tally, (chance_t){survival, MAX(1 - survival, 0)}, count);
    }
}

/* G, once all agents have been added. */
static inline double tally_late(const tally_t *tally) {
    return tally->size == 0 ? tally->first.miss : tally->first.miss * tally_short_by(tally, 1);
}

/* With all agents but one of a team: by how much G rises with that one's S. */
static inline double tally_weight(const tally_t *tally, uint32_t team) {
    return is_enough_alone(tally, team) ? tally_late(tally)
                                        : tally->first.miss * tally_one_short(tally);
}

/* Likewise, G if that one has arrived. */
static inline double tally_base(const tally_t *tally, uint32_t team) {
    if (is_enough_alone(tally, team)) {
        return 0;
    }
    return tally->first.miss * tally_short_by(tally, tally->counts_late ? 1 : 2);
}

/* Slower than tally_add(), but keeps the digits of 1 - G too. */
void tally_add_chance(tally_t *tally, uint32_t team, chance_t each, uint64_t count);
chance_t tally_chance(const tally_t *tally);

/* The same for many times at once, in vector registers. */
enum { CURVE_CHUNK = 8 };

/* G for the first arrival of agents with the curves `rows`, over the chunk of times from `step` on.
 */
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
