/* Bounds on the sum of the joint curve G from some time h on, which no pass computes term by term.
 * docs/proofs.md has the proofs, in "The tail of a value" and "Slow tails". */
#ifndef MSSP_OBJECTIVE_TAIL_H
#define MSSP_OBJECTIVE_TAIL_H

#include "objective/objective.h"
#include "support/arithmetic.h"

/* The *wait* of an agent is the time that it expects to need after h, given that it has not arrived
 * by then. This finds the same for all agents together, or more. */
typedef struct {
    double shortest;
} waits_t;

static inline waits_t waits_start(const objective_t *objective) {
    (void)objective;
    return (waits_t){INFINITY};
}

static inline void waits_add(waits_t *waits, uint32_t team, double wait, uint32_t count) {
    (void)team;
    waits->shortest = count > 0 ? MIN(waits->shortest, wait) : waits->shortest;
}

/* Infinite exactly if the agents cannot be sure to end the run. */
static inline double waits_joint(const waits_t *waits) {
    return waits->shortest;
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

/* The share of G that each block of ticks takes away, from the losses of agent/pass/decay.h. */
typedef struct {
    double most_kept, least_kept; /* as logarithms */
} joint_loss_t;

/* A zeroed one has no agents yet. */
static inline void joint_loss_add(joint_loss_t *joint, mssp_interval loss, uint32_t count) {
    joint->most_kept += count * log1p(-loss.lower);
    joint->least_kept += count * log1p(-loss.upper);
}

static inline mssp_interval joint_loss_of(const joint_loss_t *joint, const objective_t *objective) {
    (void)objective;
    return (mssp_interval){-expm1(joint->most_kept), -expm1(joint->least_kept)};
}

/* Losses pass over vanishing chances, which cannot show unless a loss is below this. */
static const double LEAST_LOSS = 1e-80;

/* The sum of G over a block and all later ones, given its sum over that block. */
static inline mssp_interval geometric_sum(double block, mssp_interval loss) {
    return (mssp_interval){block / MAX(loss.upper, LEAST_LOSS),
                           loss.lower >= LEAST_LOSS ? block / loss.lower : weigh(block, INFINITY)};
}

#endif
