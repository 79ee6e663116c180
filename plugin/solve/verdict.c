#include <math.h>
#include <mssp/verdict.h>
#include <string.h>

#include "support/rational.h"
#include "support/tolerances.h"

const char *mssp_verdict_name(mssp_verdict verdict) {
    static const char *const names[] = {"unknown", "yes", "no"};
    return names[verdict];
}

/* "n" or "n/d" in plain digits, which may be far longer than a probability. */
static bool parse_plain(mpq_t out, const char *text) {
    if (text[strspn(text, "0123456789/")] != '\0' || mpq_set_str(out, text, 10) != 0 ||
        mpz_sgn(mpq_denref(out)) == 0) {
        return false;
    }
    mpq_canonicalize(out);
    return true;
}

static mssp_status parse_bound(mpq_t out, const char *text, mssp_error *err) {
    size_t length = strlen(text);
    if (length > MSSP_MAX_BOUND_LENGTH) {
        return FAIL(err, MSSP_ERR_INPUT, "the bound is longer than the limit of %d characters",
                    MSSP_MAX_BOUND_LENGTH);
    }
    if (parse_plain(out, text)) {
        return MSSP_OK;
    }
    mpq_set_ui(out, 0, 1);
    return rational_parse(out, text, length, err);
}

static bool exceeds(double value, const mpq_t bound) {
    if (isinf(value)) {
        return value > 0;
    }
    mpq_t exact;
    mpq_init(exact);
    mpq_set_d(exact, value);
    bool above = mpq_cmp(exact, bound) > 0;
    mpq_clear(exact);
    return above;
}

/* `exact` is NULL if the result has no fraction. */
static mssp_verdict decide(const mssp_result *result, mpq_srcptr exact, const mpq_t bound) {
    if (result->outcome == MSSP_INFINITE) {
        return MSSP_VERDICT_NO;
    }
    if (exact ? mpq_cmp(exact, bound) <= 0
              : !exceeds(result->value * (1 + VERDICT_MARGIN), bound)) {
        return MSSP_VERDICT_YES;
    }
    bool is_optimum = exact && result->outcome == MSSP_OPTIMAL;
    return is_optimum || exceeds(result->lower_bound * (1 - VERDICT_MARGIN), bound)
               ? MSSP_VERDICT_NO
               : MSSP_VERDICT_UNKNOWN;
}

mssp_status mssp_result_verdict(const mssp_result *result, const char *bound, mssp_verdict *out,
                                bool *too_close, mssp_error *err) {
    mpq_t limit, exact;
    mpq_inits(limit, exact, NULL);
    mssp_status status = parse_bound(limit, bound, err);
    if (isnan(result->value) || isnan(result->lower_bound) ||
        (result->exact && !parse_plain(exact, result->exact))) {
        status = FAIL(err, MSSP_ERR_ARGUMENT, "the result holds something that is not a number");
    }
    *out = status == MSSP_OK ? decide(result, result->exact ? exact : NULL, limit)
                             : MSSP_VERDICT_UNKNOWN;
    if (too_close) {
        *too_close = status == MSSP_OK && *out == MSSP_VERDICT_UNKNOWN &&
                     (result->outcome == MSSP_OPTIMAL ||
                      !exceeds(result->value * (1 - VERDICT_MARGIN), limit));
    }
    mpq_clears(limit, exact, NULL);
    return status;
}
