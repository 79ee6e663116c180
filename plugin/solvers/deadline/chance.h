/* Chances of arriving, of one agent and of several, and their comparison with a confidence. */
#ifndef MSSP_SOLVERS_DEADLINE_CHANCE_H
#define MSSP_SOLVERS_DEADLINE_CHANCE_H

#include "multiagent/problem.h"
#include "support/number_pool.h"

/* The two sum to 1, but each is computed apart, so that the smaller keeps its digits. */
typedef struct {
    double miss, arrive;
} chance_t;

static const chance_t NO_CHANCE = {1, 0};

/* The chance of `others` together with `count` independent agents that have `each`. */
chance_t chance_with(chance_t others, chance_t each, uint64_t count);

/* Whether both parts of the two agree within this share. */
bool chances_agree(chance_t a, chance_t b, double share);

/* `count` independent agents, each of which misses with this chance. */
typedef struct {
    mpq_srcptr miss;
    uint64_t count;
} factor_t;

/* The chance that all of them miss. False if its digits would be too many. */
bool multiply_factors(const factor_t *factors, size_t count, mpq_t out);

chance_t chance_of_rational(const mpq_t miss);

typedef enum { FALLS_SHORT, TIES, EXCEEDS } comparison_t;

/* TIES if rounding could hide which is greater. */
comparison_t compare_chances(chance_t chance, chance_t wanted);

/* TIES only if they are equal. */
comparison_t compare_exactly(const factor_t *factors, size_t count, const mpq_t allowed_miss);

#endif
