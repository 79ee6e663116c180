/* One agent's best chance of arriving by a deadline: the backward pass, within the budget. */
#ifndef MSSP_SOLVERS_DEADLINE_PASS_H
#define MSSP_SOLVERS_DEADLINE_PASS_H

#include "agent/backward.h"
#include "solvers/deadline/chance.h"

/* Which of the two a pass computes. The other is its complement, and has lost digits if small. */
typedef enum { COUNT_MISSES, COUNT_ARRIVALS } counted_t;

/* Whether COUNT_MISSES gave a result that needs no second pass. */
static inline bool has_enough_digits(chance_t chance) {
    return chance.arrive >= 0.1;
}

/* The values of all pairs of a state and the ticks left, which a plan is read from. */
typedef struct {
    pool_t memory;
    VECTOR(backward_t) segments;
    uint32_t segment_length;
    counted_t counted;
} deadline_pass_t;

/* `out` must be zeroed and must not move, and its memory needs releasing. It means nothing if this
 * stops the budget. */
mssp_status deadline_pass_run(const mdp_t *mdp, uint32_t horizon, counted_t counted,
                              budget_t *budget, deadline_pass_t *out, mssp_error *err);

chance_t deadline_pass_chance(const deadline_pass_t *pass, uint32_t state, uint32_t left);

static inline const backward_t *deadline_segment(const deadline_pass_t *pass, uint32_t left) {
    return &pass->segments.at[left / pass->segment_length];
}

/* Sets curves[start * (horizon + 1) + t] for each start and each deadline t up to the horizon, in
 * little memory. They mean nothing if this stops the budget. */
mssp_status deadline_curves(const mdp_t *mdp, uint32_t horizon, budget_t *budget, chance_t *curves,
                            mssp_error *err);

/* Stops the budget unless a pass can keep this many bytes for each tick up to the horizon. */
bool horizon_fits(double horizon, size_t bytes_per_tick, budget_t *budget);

#endif
