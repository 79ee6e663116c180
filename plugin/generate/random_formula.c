#include "generate/random_formula.h"

#include <stdlib.h>

void shuffle(random_source_t *random, int32_t *items, uint32_t count) {
    for (; count > 1; count--) {
        uint32_t chosen = random_below(random, count);
        int32_t item = items[chosen];
        items[chosen] = items[count - 1];
        items[count - 1] = item;
    }
}

static int by_variable(const void *left, const void *right) {
    return abs(*(const int32_t *)left) - abs(*(const int32_t *)right);
}

mssp_status add_sorted_clause(mssp_formula *formula, int32_t literals[3], mssp_error *err) {
    qsort(literals, 3, sizeof *literals, by_variable);
    return mssp_formula_add_clause(formula, literals, 3, err);
}

mssp_status keep_if_ok(mssp_status status, mssp_formula **formula) {
    if (status != MSSP_OK) {
        mssp_formula_free(*formula);
        *formula = NULL;
    }
    return status;
}
