#include "objective/chance.h"

#include <float.h>

#include "support/arithmetic.h"
#include "support/rational.h"

/* Far more than the rounding of any pass that ends in reasonable time. */
static const double TIE_SHARE = 1e-9;

enum { MAX_PRODUCT_BITS = 1 << 24, COMPARISON_BITS = 1 << 16 };

bool chances_agree(chance_t a, chance_t b, double share) {
    return fabs(a.miss - b.miss) <= share * MIN(a.miss, b.miss) &&
           fabs(a.arrive - b.arrive) <= share * MIN(a.arrive, b.arrive);
}

/* False if the digits would be too many. */
static bool multiply_factors(const factor_t *factors, size_t count, mpq_t out) {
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
    RATIONAL(power);
    mpq_set_ui(out, 1, 1);
    for (size_t i = 0; i < count; i++) {
        mpz_pow_ui(mpq_numref(power), mpq_numref(factors[i].miss), factors[i].count);
        mpz_pow_ui(mpq_denref(power), mpq_denref(factors[i].miss), factors[i].count);
        mpq_mul(out, out, power);
    }
    return true;
}

mssp_status exact_miss(const factor_t *factors, size_t count, mpq_t out, mssp_error *err) {
    return multiply_factors(factors, count, out)
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_TOO_LARGE,
                      "the exact chance would have millions of digits. Ask for that of one agent: "
                      "the chance that like agents all miss is its power");
}

chance_t chance_of_rational(const mpq_t miss) {
    RATIONAL(arrive);
    mpq_set_ui(arrive, 1, 1);
    mpq_sub(arrive, arrive, miss);
    return (chance_t){rational_nearest(miss), rational_nearest(arrive)};
}

comparison_t compare_chances(chance_t chance, chance_t wanted) {
    bool is_small = wanted.arrive < wanted.miss;
    double excess = is_small ? chance.arrive - wanted.arrive : wanted.miss - chance.miss;
    double doubt = TIE_SHARE * MIN(wanted.arrive, wanted.miss) + LEAST_CHANCE;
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
    RATIONAL(miss);
    int order = multiply_factors(factors, count, miss)
                    ? mpq_cmp(miss, allowed_miss)
                    : compare_in_long_floats(factors, count, allowed_miss);
    return order < 0 ? EXCEEDS : order > 0 ? FALLS_SHORT : TIES;
}
