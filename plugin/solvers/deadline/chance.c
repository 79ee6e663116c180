#include "solvers/deadline/chance.h"

#include <float.h>

#include "support/rational.h"
#include "support/tolerances.h"

/* The passes drop mass below VANISHING_CHANCE, so a chance near that has no digits to trust. */
static const double LEAST_CHANCE = VANISHING_CHANCE * 1e20;

/* Above this chance of arriving, its complement is accurate enough to be raised to a power. */
static const double SMALL_CHANCE = 0.01;

/* Far more than the rounding of any pass that ends in reasonable time. */
static const double TIE_SHARE = 1e-9;

enum { MAX_PRODUCT_BITS = 1 << 24, COMPARISON_BITS = 1 << 16 };

chance_t chance_with(chance_t others, chance_t each, uint64_t count) {
    chance_t all = {each.miss < LEAST_CHANCE ? 0 : least(each.miss, 1), least(each.arrive, 1)};
    if (count > 1 && each.arrive < SMALL_CHANCE) {
        double logarithm = (double)count * log1p(-each.arrive);
        all = (chance_t){exp(logarithm), fabs(expm1(logarithm))};
    } else if (count > 1) {
        all.miss = pow(all.miss, (double)count);
        all.arrive = 1 - all.miss;
    }
    double miss = others.miss * all.miss, arrive = others.arrive + others.miss * all.arrive;
    return miss < arrive ? (chance_t){miss < DBL_MIN ? 0 : miss, 1 - miss}
                         : (chance_t){1 - arrive, arrive};
}

bool chances_agree(chance_t a, chance_t b, double share) {
    return fabs(a.miss - b.miss) <= share * least(a.miss, b.miss) &&
           fabs(a.arrive - b.arrive) <= share * least(a.arrive, b.arrive);
}

bool multiply_factors(const factor_t *factors, size_t count, mpq_t out) {
    double bits = 0;
    for (size_t i = 0; i < count; i++) {
        if (mpq_sgn(factors[i].miss) == 0) {
            mpq_set_ui(out, 0, 1);
            return true;
        }
        bits +=
            (double)factors[i].count * (double)(mpz_sizeinbase(mpq_denref(factors[i].miss), 2) - 1);
    }
    if (bits > MAX_PRODUCT_BITS) {
        return false;
    }
    mpq_t power;
    mpq_init(power);
    mpq_set_ui(out, 1, 1);
    for (size_t i = 0; i < count; i++) {
        mpz_pow_ui(mpq_numref(power), mpq_numref(factors[i].miss), factors[i].count);
        mpz_pow_ui(mpq_denref(power), mpq_denref(factors[i].miss), factors[i].count);
        mpq_mul(out, out, power);
    }
    mpq_clear(power);
    return true;
}

chance_t chance_of_rational(const mpq_t miss) {
    mpq_t arrive;
    mpq_init(arrive);
    mpq_set_ui(arrive, 1, 1);
    mpq_sub(arrive, arrive, miss);
    chance_t chance = {rational_nearest(miss), rational_nearest(arrive)};
    mpq_clear(arrive);
    return chance;
}

comparison_t compare_chances(chance_t chance, chance_t wanted) {
    bool is_small = wanted.arrive < wanted.miss;
    double excess = is_small ? chance.arrive - wanted.arrive : wanted.miss - chance.miss;
    double doubt = TIE_SHARE * least(wanted.arrive, wanted.miss) + LEAST_CHANCE;
    return excess > doubt ? EXCEEDS : excess < -doubt ? FALLS_SHORT : TIES;
}

/* For a product that is too long to write out. This has more digits than a confidence may. */
static int compare_in_long_floats(const factor_t *factors, size_t count, const mpq_t allowed) {
    mpf_t product, term;
    mpf_init2(product, COMPARISON_BITS);
    mpf_init2(term, COMPARISON_BITS);
    mpf_set_ui(product, 1);
    for (size_t i = 0; i < count; i++) {
        mpf_set_q(term, factors[i].miss);
        mpf_pow_ui(term, term, factors[i].count);
        mpf_mul(product, product, term);
    }
    mpf_set_q(term, allowed);
    int order = mpf_cmp(product, term);
    mpf_clears(product, term, NULL);
    return order;
}

comparison_t compare_exactly(const factor_t *factors, size_t count, const mpq_t allowed_miss) {
    mpq_t miss;
    mpq_init(miss);
    int order = multiply_factors(factors, count, miss)
                    ? mpq_cmp(miss, allowed_miss)
                    : compare_in_long_floats(factors, count, allowed_miss);
    mpq_clear(miss);
    return order < 0 ? EXCEEDS : order > 0 ? FALLS_SHORT : TIES;
}
