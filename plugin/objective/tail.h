/* Bounds on the sum of the joint curve G from some time h on, which no pass computes term by term.
 * docs/proofs.md has the proofs, in "The tail of a value" and "Slow tails". */
#ifndef MSSP_OBJECTIVE_TAIL_H
#define MSSP_OBJECTIVE_TAIL_H

#include "objective/objective.h"

#include "support/arithmetic.h"
#include <float.h>

/* The *wait* of an agent is the time that it expects to need after h, given that it has not arrived
 * by then. This finds the same for all agents together, or more. */
typedef struct {
    quorum_t quorum;
    double shortest;     /* among the agents of whom one is enough */
    double sum, longest; /* of the other waits that are finite */
    uint32_t sure;       /* how many of those there are */
} waits_t;

static inline waits_t waits_start(quorum_t quorum) {
    return (waits_t){quorum, .shortest = INFINITY};
}

static inline void waits_add(waits_t *waits, uint32_t team, double wait, uint32_t count) {
    if (count == 0 || isinf(wait)) {
        return;
    }
    if (waits->quorum.needed == 1 || team == waits->quorum.timer) {
        waits->shortest = MIN(waits->shortest, wait);
        return;
    }
    waits->sum += count * wait;
    waits->longest = MAX(waits->longest, wait);
    waits->sure += count;
}

/* Infinite exactly if the agents cannot be sure to end the run. */
static inline double waits_joint(const waits_t *waits) {
    if (waits->sure < waits->quorum.needed) {
        return waits->shortest;
    }
    double enough = MIN(waits->sum, waits->quorum.needed * waits->longest);
    return MIN(waits->shortest, MIN(enough, DBL_MAX));
}

/* `remaining` is the sum of an agent's curve from h on, and `survival` its first term. */
static inline double wait_of(double survival, double remaining) {
    return isinf(remaining) ? INFINITY : survival > 0 ? remaining / survival : 0;
}

/* At least the tail, if G(h) is `late`. It is infinite with the wait, even if `late` has
 * underflowed. */
static inline double tail_after(double late, double wait) {
    return isinf(wait) ? INFINITY : late * wait;
}

/* The terms that a sum of G stands for, once the value at risk has passed. The upper end also holds
 * before that. */
static inline mssp_interval tail_terms(const objective_t *objective, mssp_interval sum) {
    return (mssp_interval){sum.lower / objective->share, sum.upper / objective->share};
}

/* The share of G that each block of ticks takes away, from the losses of agent/pass/decay.h. */
typedef struct {
    double most_kept, least_kept; /* as logarithms */
} joint_loss_t;

/* A zeroed one has no agents yet. */
static inline void joint_loss_add(joint_loss_t *joint, mssp_interval loss, uint32_t count) {
    joint->most_kept += count * log1p(-loss.lower);
    joint->least_kept += count * log1p(-loss.upper);
}

/* Where several arrivals are needed, G may keep all that it has although each S falls. */
static inline mssp_interval joint_loss_of(const joint_loss_t *joint, const objective_t *objective) {
    return (mssp_interval){objective->quorum.needed == 1 ? -expm1(joint->most_kept) : 0,
                           -expm1(joint->least_kept)};
}

/* Losses pass over vanishing chances, which cannot show unless a loss is below this. */
static const double LEAST_LOSS = 1e-80;

/* The sum of G over a block and all later ones, given its sum over that block. */
static inline mssp_interval geometric_sum(double block, mssp_interval loss) {
    return (mssp_interval){block / MAX(loss.upper, LEAST_LOSS),
                           loss.lower >= LEAST_LOSS ? block / loss.lower : weigh(block, INFINITY)};
}

#endif
