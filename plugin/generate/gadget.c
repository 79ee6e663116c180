#include "generate/gadget.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/rational.h"

mssp_status refuse_clause(const mssp_formula *formula, uint32_t index, const char *fault,
                          mssp_error *err) {
    enum { QUOTED = 8 };
    mssp_clause clause = mssp_formula_clause(formula, index);
    char text[QUOTED * sizeof " -2147483648"] = "";
    size_t used = 0;
    for (uint32_t i = 0; i < clause.count && i < QUOTED; i++) {
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%d", i > 0 ? " " : "",
                                 clause.literals[i]);
    }
    return FAIL(err, MSSP_ERR_INPUT, "clause %u (%s%s) %s", index + 1, text,
                clause.count > QUOTED ? " ..." : "", fault);
}

static const char *exactly_one_fault(mssp_clause clause) {
    if (clause.count != 3) {
        return clause.count < 3 ? "is too short" : "is too long";
    }
    const int32_t *at = clause.literals;
    if (at[0] < 0 || at[1] < 0 || at[2] < 0) {
        return "has a negation";
    }
    return at[0] == at[1] || at[0] == at[2] || at[1] == at[2] ? "repeats a variable" : NULL;
}

mssp_status check_exactly_one(const mssp_formula *formula, mssp_error *err) {
    if (mssp_formula_clauses(formula) == 0) {
        return FAIL(err, MSSP_ERR_INPUT, "the formula has no clauses, and a gadget needs one");
    }
    for (uint32_t index = 0; index < mssp_formula_clauses(formula); index++) {
        const char *fault = exactly_one_fault(mssp_formula_clause(formula, index));
        if (fault) {
            char text[MSSP_MESSAGE_SIZE];
            snprintf(text, sizeof text,
                     "%s: an exactly-one clause is three different variables, none negated", fault);
            return refuse_clause(formula, index, text, err);
        }
    }
    return MSSP_OK;
}

mssp_status check_gadget_size(uint64_t states, mssp_error *err) {
    return states <= MSSP_MAX_GADGET_STATES
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_TOO_LARGE,
                      "the gadget would have %" PRIu64 " states, which is past the limit of %d",
                      states, MSSP_MAX_GADGET_STATES);
}

bool clause_has(mssp_clause clause, int32_t literal) {
    for (uint32_t i = 0; i < clause.count; i++) {
        if (clause.literals[i] == literal) {
            return true;
        }
    }
    return false;
}

mssp_status gadget_finish(construction_t *construction, const mpq_t bound, mssp_gadget **out) {
    mssp_model *model = NULL;
    TRY(construction_finish(construction, &model));
    mssp_gadget *gadget = malloc(sizeof *gadget);
    char *text = rational_text(bound);
    if (!gadget || !text) {
        mssp_model_free(model);
        free(gadget);
        free(text);
        return FAIL_MEMORY(construction->err);
    }
    *gadget = (mssp_gadget){model, text};
    *out = gadget;
    return MSSP_OK;
}

void mssp_gadget_free(mssp_gadget *gadget) {
    if (gadget) {
        mssp_model_free(gadget->model);
        free(gadget->bound);
        free(gadget);
    }
}
