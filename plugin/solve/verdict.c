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

/* The sign of value - bound. */
static int compare(double value, const mpq_t bound) {
    if (isinf(value)) {
        return value > 0 ? 1 : -1;
    }
    RATIONAL(exact);
    mpq_set_d(exact, value);
    return mpq_cmp(exact, bound);
}

static bool is_within(int order, bool is_strict) {
    return is_strict ? order < 0 : order <= 0;
}

/* Whether the optimum is at most, or strictly below, the bound. `exact` is NULL if the result has
 * no fraction. */
static mssp_verdict decide(const mssp_result *result, mpq_srcptr exact, const mpq_t bound,
                           bool is_strict) {
    if (result->outcome == MSSP_INFINITE) {
        return MSSP_VERDICT_NO;
    }
    if (is_within(exact ? mpq_cmp(exact, bound)
                        : compare(result->value * (1 + VERDICT_MARGIN), bound),
                  is_strict)) {
        return MSSP_VERDICT_YES;
    }
    bool is_optimum = exact && result->outcome == MSSP_OPTIMAL;
    return is_optimum ||
                   !is_within(compare(result->lower_bound * (1 - VERDICT_MARGIN), bound), is_strict)
               ? MSSP_VERDICT_NO
               : MSSP_VERDICT_UNKNOWN;
}

static mssp_verdict decide_relation(const mssp_result *result, mpq_srcptr exact,
                                    mssp_relation relation, const mpq_t bound) {
    mssp_verdict is_less =
        decide(result, exact, bound, relation == MSSP_BELOW || relation == MSSP_AT_LEAST);
    if (relation == MSSP_BELOW || relation == MSSP_AT_MOST || is_less == MSSP_VERDICT_UNKNOWN) {
        return is_less;
    }
    return is_less == MSSP_VERDICT_YES ? MSSP_VERDICT_NO : MSSP_VERDICT_YES;
}

mssp_status mssp_result_compare(const mssp_result *result, mssp_relation relation,
                                const char *threshold, mssp_verdict *out, bool *too_close,
                                mssp_error *err) {
    RATIONAL(limit);
    RATIONAL(exact);
    mssp_status status = parse_bound(limit, threshold, err);
    if (isnan(result->value) || isnan(result->lower_bound) ||
        (result->exact && !parse_plain(exact, result->exact))) {
        status = FAIL(err, MSSP_ERR_ARGUMENT, "the result holds something that is not a number");
    } else if (relation < MSSP_BELOW || relation > MSSP_AT_LEAST) {
        status = FAIL(err, MSSP_ERR_ARGUMENT, "a comparison needs a relation");
    }
    *out = status == MSSP_OK
               ? decide_relation(result, result->exact ? exact : NULL, relation, limit)
               : MSSP_VERDICT_UNKNOWN;
    if (too_close) {
        *too_close = status == MSSP_OK && *out == MSSP_VERDICT_UNKNOWN &&
                     (result->outcome == MSSP_OPTIMAL ||
                      compare(result->value * (1 - VERDICT_MARGIN), limit) <= 0);
    }
    return status;
}

mssp_status mssp_result_verdict(const mssp_result *result, const char *bound, mssp_verdict *out,
                                bool *too_close, mssp_error *err) {
    return mssp_result_compare(result, MSSP_AT_MOST, bound, out, too_close, err);
}
