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

static double bits_of_product(const factor_t *factors, size_t count) {
    double bits = 0;
    for (size_t i = 0; i < count; i++) {
        bits +=
            (double)factors[i].count * (double)(mpz_sizeinbase(mpq_denref(factors[i].miss), 2) - 1);
    }
    return bits;
}

/* Unless `is_exact`, it is rounded to more digits than a confidence may have. */
static void raise_to(mpq_t out, const mpq_t base, uint64_t exponent, bool is_exact) {
    if (is_exact) {
        mpz_pow_ui(mpq_numref(out), mpq_numref(base), exponent);
        mpz_pow_ui(mpq_denref(out), mpq_denref(base), exponent);
        return;
    }
    mpf_t rounded;
    mpf_init2(rounded, COMPARISON_BITS);
    mpf_set_q(rounded, base);
    mpf_pow_ui(rounded, rounded, exponent);
    mpq_set_f(out, rounded);
    mpf_clear(rounded);
}

/* As in tally.h: the chance of each count of arrivals, or of late agents, below `size`. */
typedef struct {
    uint32_t size;
    bool counts_late, is_exact;
    mpq_ptr exactly, among_like;
} exact_tally_t;

static void complement(mpq_t chance) {
    mpz_sub(mpq_numref(chance), mpq_denref(chance), mpq_numref(chance));
}

static void add_factor(exact_tally_t *tally, factor_t agents) {
    RATIONAL(counted);
    RATIONAL(other);
    RATIONAL(term);
    mpq_set(counted, agents.miss);
    mpq_set(other, agents.miss);
    complement(tally->counts_late ? other : counted);
    uint32_t end = (uint32_t)MIN(agents.count + 1, tally->size);
    for (uint32_t k = 0; k < end; k++) {
        raise_to(term, counted, k, tally->is_exact);
        raise_to(tally->among_like + k, other, agents.count - k, tally->is_exact);
        mpq_mul(tally->among_like + k, tally->among_like + k, term);
        mpq_set_ui(term, 1, 1);
        mpz_bin_uiui(mpq_numref(term), agents.count, k);
        mpq_mul(tally->among_like + k, tally->among_like + k, term);
    }
    for (uint32_t k = tally->size; k-- > 0;) {
        for (uint32_t more = 1; more < end && k + more < tally->size; more++) {
            mpq_mul(term, tally->exactly + k, tally->among_like + more);
            mpq_add(tally->exactly + k + more, tally->exactly + k + more, term);
        }
        mpq_mul(tally->exactly + k, tally->exactly + k, tally->among_like);
    }
}

static bool are_enough_sure(quorum_t quorum, const factor_t *factors, size_t count) {
    uint64_t sure = 0;
    for (size_t i = 0; i < count; i++) {
        sure += mpq_sgn(factors[i].miss) == 0 ? factors[i].count : 0;
    }
    return sure >= quorum.needed;
}

/* Fails if the digits would be too many, unless it `may_round`. */
static mssp_status joint_miss(quorum_t quorum, const factor_t *factors, size_t count,
                              bool may_round, mpq_t out, mssp_error *err) {
    CLOSED_BY(number_pool_release) number_pool_t numbers = {0};
    uint32_t size = (uint32_t)MIN(quorum.needed, quorum.agents - quorum.needed + 1);
    exact_tally_t tally = {size, size < quorum.needed,
                           size * bits_of_product(factors, count) <= MAX_PRODUCT_BITS,
                           new_rationals(&numbers, size), new_rationals(&numbers, size)};
    TRY(numbers.memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    mpq_set_ui(out, 0, 1);
    if (are_enough_sure(quorum, factors, count)) {
        return MSSP_OK;
    }
    if (!tally.is_exact && !may_round) {
        return FAIL(err, MSSP_ERR_TOO_LARGE,
                    "the exact chance would have millions of digits. Ask for that of one agent%s",
                    quorum.needed == 1 ? ": the chance that like agents all miss is its power"
                                       : "");
    }
    mpq_set_ui(tally.exactly, 1, 1);
    for (size_t i = 0; i < count; i++) {
        add_factor(&tally, factors[i]);
    }
    for (uint32_t k = 0; k < size; k++) {
        mpq_add(out, out, tally.exactly + k);
    }
    if (tally.counts_late) {
        complement(out);
    }
    return MSSP_OK;
}

mssp_status exact_miss(quorum_t quorum, const factor_t *factors, size_t count, mpq_t out,
                       mssp_error *err) {
    return joint_miss(quorum, factors, count, false, out, err);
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

mssp_status compare_exactly(quorum_t quorum, const factor_t *factors, size_t count,
                            const mpq_t allowed_miss, comparison_t *out, mssp_error *err) {
    RATIONAL(miss);
    TRY(joint_miss(quorum, factors, count, true, miss, err));
    int order = mpq_cmp(miss, allowed_miss);
    *out = order < 0 ? EXCEEDS : order > 0 ? FALLS_SHORT : TIES;
    return MSSP_OK;
}
