#include "objective/tally.h"

#include <assert.h>
#include <float.h>
#include <string.h>

/* Above this chance of arriving, its complement is accurate enough to be raised to a power. */
static const double SMALL_CHANCE = 0.01;

/* Up to this many like agents are counted one by one. */
enum { FEW_AGENTS = 16 };

/* A binomial chance that is this much smaller than the largest is left out. */
static const double VANISHING_SHARE = 1e-280;

void tally_start_counting(tally_t *tally, quorum_t quorum) {
    uint32_t too_many_late = quorum.agents - quorum.needed + 1;
    tally->counts_late = too_many_late < quorum.needed;
    tally->size = tally->counts_late ? too_many_late : quorum.needed;
    assert(tally->size >= 1 && tally->size <= MAX_COUNTED);
    tally->timer = quorum.timer;
    tally->decided = 0;
    memset(tally->exactly, 0, tally->size * sizeof *tally->exactly);
    tally->exactly[0] = 1;
}

static double sum_below(const tally_t *tally, uint32_t count) {
    double sum = 0;
    for (uint32_t k = 0; k < count; k++) {
        sum += tally->exactly[k];
    }
    return MIN(sum, 1);
}

/* The chance of at least so many arrivals too few. Where the late are counted, that must be 1. */
double tally_short_by(const tally_t *tally, uint32_t arrivals) {
    return tally->counts_late ? MIN(tally->decided, 1)
                              : sum_below(tally, tally->size + 1 - arrivals);
}

/* The chance that one more agent decides the run. */
double tally_one_short(const tally_t *tally) {
    return tally->exactly[tally->size - 1];
}

static void count_one(tally_t *tally, double counted, double other) {
    tally->decided += counted * tally->exactly[tally->size - 1];
    for (uint32_t k = tally->size; k-- > 0;) {
        double chance = other * tally->exactly[k] + (k > 0 ? counted * tally->exactly[k - 1] : 0);
        tally->exactly[k] = chance > VANISHING_SHARE ? chance : 0;
    }
}

/* Fills chances[k] for k below `size`, and chances[size] with the chance of more. It goes outwards
 * from the likeliest k and scales at the end, so nothing overflows or is subtracted. */
static void binomial(double count, double counted, double other, uint32_t size, double *chances) {
    double mode = MIN(floor((count + 1) * counted), count), total = 0;
    memset(chances, 0, (size + 1) * sizeof *chances);
    if (mode > 2.0 * size + 3000) {
        chances[size] = 1;
        return;
    }
    double weight = 1;
    for (uint32_t k = (uint32_t)mode; weight > VANISHING_SHARE; k++) {
        chances[MIN(k, size)] += weight;
        total += weight;
        weight = k < count ? weight * (count - k) * counted / ((k + 1.0) * other) : 0;
    }
    weight = 1;
    for (uint32_t k = (uint32_t)mode; k > 0 && weight > VANISHING_SHARE; k--) {
        weight *= k * other / ((count - k + 1) * counted);
        chances[MIN(k - 1, size)] += weight;
        total += weight;
    }
    for (uint32_t k = 0; k <= size; k++) {
        chances[k] /= total;
    }
}

void tally_count(tally_t *tally, chance_t each, uint64_t count) {
    double counted = MIN(tally->counts_late ? each.miss : each.arrive, 1);
    double other = MIN(tally->counts_late ? each.arrive : each.miss, 1);
    if (count <= FEW_AGENTS) {
        for (; count > 0; count--) {
            count_one(tally, counted, other);
        }
        return;
    }
    double chances[MAX_COUNTED + 1], at_least = 0;
    binomial((double)count, other > 0 ? counted : 1, other, tally->size, chances);
    for (uint32_t k = 0; k < tally->size; k++) {
        at_least += chances[tally->size - k];
        tally->decided += tally->exactly[k] * at_least;
    }
    for (uint32_t k = tally->size; k-- > 0;) {
        double before = tally->exactly[k];
        tally->exactly[k] = 0;
        for (uint32_t more = 0; before > VANISHING_SHARE && k + more < tally->size; more++) {
            tally->exactly[k + more] += before * chances[more];
        }
    }
}

void tally_add_chance(tally_t *tally, uint32_t team, chance_t each, uint64_t count) {
    if (!is_enough_alone(tally, team)) {
        tally_count(tally, each, count);
        return;
    }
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
    if (tally->size == 0) {
        return tally->first;
    }
    double enough = tally->counts_late ? sum_below(tally, tally->size) : MIN(tally->decided, 1);
    double miss = tally_late(tally), arrive = tally->first.arrive + tally->first.miss * enough;
    return miss < arrive ? (chance_t){miss, 1 - miss} : (chance_t){1 - arrive, arrive};
}
