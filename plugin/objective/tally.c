#include "objective/tally.h"

#include <float.h>

/* Above this chance of arriving, its complement is accurate enough to be raised to a power. */
static const double SMALL_CHANCE = 0.01;

void tally_add_chance(tally_t *tally, chance_t each, uint64_t count) {
    chance_t others = tally->first;
    chance_t all = {each.miss < LEAST_CHANCE ? 0 : MIN(each.miss, 1), MIN(each.arrive, 1)};
    if (count > 1 && each.arrive < SMALL_CHANCE) {
        double logarithm = (double)count * log1p(-each.arrive);
        all = (chance_t){exp(logarithm), fabs(expm1(logarithm))};
    } else if (count > 1) {
        all.miss = pow(all.miss, (double)count);
        all.arrive = 1 - all.miss;
    }
    double miss = others.miss * all.miss, arrive = others.arrive + others.miss * all.arrive;
    tally->first = miss < arrive ? (chance_t){miss < DBL_MIN ? 0 : miss, 1 - miss}
                                 : (chance_t){1 - arrive, arrive};
}

chance_t tally_chance(const tally_t *tally) {
    return tally->first;
}
