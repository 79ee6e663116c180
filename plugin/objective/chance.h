/* Chances of missing a deadline, in doubles and in rationals, and their comparison with a
 * confidence. */
#ifndef MSSP_OBJECTIVE_CHANCE_H
#define MSSP_OBJECTIVE_CHANCE_H

#include "objective/objective.h"
#include "support/error.h"
#include "support/number_pool.h"
#include "support/tolerances.h"

#include <stdbool.h>
#include <stdint.h>

/* The two sum to 1, but each is computed apart, so that the smaller keeps its digits. */
typedef struct {
    double miss, arrive;
} chance_t;

static const chance_t NO_CHANCE = {1, 0};

/* The passes drop mass below VANISHING_CHANCE, so a chance near that has no digits to trust. */
static const double LEAST_CHANCE = VANISHING_CHANCE * 1e20;

/* Whether both parts of the two agree within this share. */
bool chances_agree(chance_t a, chance_t b, double share);

/* `count` independent agents, each of which misses with this chance. */
typedef struct {
    mpq_srcptr miss;
    uint64_t count;
} factor_t;

/* The chance that too few of them arrive. Fails if its digits would be too many. */
mssp_status exact_miss(quorum_t quorum, const factor_t *factors, size_t count, mpq_t out,
                       mssp_error *err);

chance_t chance_of_rational(const mpq_t miss);

typedef enum { FALLS_SHORT, TIES, EXCEEDS } comparison_t;

/* TIES if rounding could hide which is greater. */
comparison_t compare_chances(chance_t chance, chance_t wanted);

/* TIES only if they are equal. */
mssp_status compare_exactly(quorum_t quorum, const factor_t *factors, size_t count,
                            const mpq_t allowed_miss, comparison_t *out, mssp_error *err);

#endif
