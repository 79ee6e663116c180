/* The backups of choices that take time, which are the inner loops of a backward pass with
 * durations.
 *
 * A choice that takes at least d ticks reads entries that are d ticks old. So d of its results can
 * be computed at once from adjacent entries, in vector registers. Choices are therefore listed by
 * their *stride*, a power of two up to d, and each list has its turn once in that many ticks. The
 * first choice of a state to have its turn writes the row, and the others lower it.
 *
 * A turn always fills its whole stride, so rows begin and end on multiples of the longest, and have
 * room after their end for what those last turns read. */
#ifndef MSSP_AGENT_PASS_BACKWARD_MOVES_H
#define MSSP_AGENT_PASS_BACKWARD_MOVES_H

#include "agent/pass/backward_rows.h"

enum { STRIDES = 5, LONGEST_STRIDE = 1 << (STRIDES - 1) };

/* Most of a spread is usually far longer than its quickest outcome. The outcomes of at least so
 * many ticks are summed for a whole *block* of that many, whatever the choice's stride. */
enum { BLOCK = 32 };

/* The choices of some states. Those of different shards can be backed up side by side. */
typedef struct {
    /* For each stride: the choices with one duration and at most two ways, and all others. */
    struct simple_move *simple[STRIDES];
    struct general_move *general[STRIDES];
    uint32_t simple_count[STRIDES], general_count[STRIDES];
    double *block_sums; /* BLOCK for each general move */
    struct term *terms; /* their outcomes that take less than a block */
    size_t blocks_used, terms_used;
    uint32_t waiting; /* the place in `by_distance` of the first state that is not listed yet */
} shard_t;

/* The shard of a state. Neighbours in memory stay together. */
static inline uint32_t shard_of(uint32_t state, uint32_t shards) {
    return state / 64 % shards;
}

static inline bool is_simple_move(const mdp_t *mdp, uint32_t choice) {
    uint32_t edges = mdp->first_edge[choice + 1] - mdp->first_edge[choice];
    return !mdp_has_spread(mdp, choice) && edges + (mdp->arrive[choice] > 0) <= 2;
}

/* Check owner->failed afterwards. */
shard_t shard_new(pool_t *owner, const mdp_t *mdp, uint32_t index, uint32_t shards);
void shard_free(pool_t *owner, shard_t *shard);

void shard_clear(shard_t *shard);

/* Lists a state's choices, for the turns from a multiple of the longest stride on. */
void shard_add_state(const backward_t *pass, shard_t *shard, uint32_t state);

/* Takes the turns that begin with `left` ticks left. */
void shard_back_up(const backward_t *pass, shard_t *shard, uint32_t left);

#endif
