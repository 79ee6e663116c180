#include "model/question.h"

#include <stdlib.h>
#include <string.h>

#include "model/model.h"
#include "support/rational.h"
#include "support/sort.h"

/* The passes drop vanishing chances, which a smaller share of a cvar would magnify. */
static const double LEAST_SHARE = 0.99e-50;

const char *mssp_question_name(mssp_question_kind kind) {
    static const char *const names[] = {"time", "cap", "deadline", "confidence", "cvar"};
    return names[kind];
}

static mssp_status read_number(mssp_question_kind kind, const char *text, mpq_t out,
                               mssp_error *err) {
    bool is_number = rational_parse(out, text, strlen(text), NULL) == MSSP_OK;
    bool is_share = is_number && mpq_cmp_ui(out, 1, 1) <= 0 && mpq_sgn(out) > 0;
    if (kind == MSSP_QUESTION_CONFIDENCE) {
        return is_share
                   ? MSSP_OK
                   : FAIL(err, MSSP_ERR_INPUT,
                          "a confidence must be above 0 and at most 1, such as 0.99, not \"%.40s\"",
                          text);
    }
    if (kind == MSSP_QUESTION_CVAR) {
        return is_share && mpq_get_d(out) >= LEAST_SHARE
                   ? MSSP_OK
                   : FAIL(err, MSSP_ERR_INPUT,
                          "the share of a cvar must be %s and at most 1, such as 0.05, not "
                          "\"%.40s\"",
                          is_share ? "at least 1e-50" : "above 0", text);
    }

    return is_number && mpq_sgn(out) >= 0 && mpq_get_d(out) <= LARGEST_REWARD
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "a %s must be a time of 0 or more%s, not \"%.40s\"",
                      mssp_question_name(kind), kind == MSSP_QUESTION_DEADLINE ? ", or inf" : "",
                      text);
}

static mssp_status copy_number(pool_t *owner, const mssp_question *given, mssp_question *out,
                               double *number, mssp_error *err) {
    if (given->kind == MSSP_QUESTION_DEADLINE && strcmp(given->number, "inf") == 0) {
        out->number = "inf";
        *number = INFINITY;
        return MSSP_OK;
    }
    RATIONAL(exact);
    TRY(read_number(given->kind, given->number, exact, err));
    char *text = rational_text(exact);
    out->number = text ? pool_copy(owner, text, strlen(text) + 1, 1) : NULL;
    *number = rational_nearest(exact);

    free(text);
    return out->number ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status question_copy(pool_t *owner, const mssp_model *model, const mssp_question *given,
                          mssp_question *out, double *number, mssp_error *err) {
    if (given->kind > MSSP_QUESTION_CVAR || (given->kind == MSSP_QUESTION_TIME) != !given->number) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "every kind of question but the time needs a number");
    }
    uint32_t *avoided = pool_copy(owner, given->avoided, given->avoided_count, sizeof *avoided);
    if (!avoided) {
        return FAIL_MEMORY(err);
    }
    *out = (mssp_question){given->kind, NULL, avoided,
                           (uint32_t)sort_distinct(avoided, given->avoided_count)};
    *number = 0;
    TRY(out->avoided_count > 0 ? check_choice(model, avoided[out->avoided_count - 1], 0, err)
                               : MSSP_OK);
    return given->number ? copy_number(owner, given, out, number, err) : MSSP_OK;
}
