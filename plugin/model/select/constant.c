#include "model/select/constant.h"

/* Keeps the fractions short: GMP ends the process when it runs out of memory. */
enum { MAX_EXACT_INSTRUCTIONS = 128 };

static bool apply_exactly(operation_t op, mpq_t left, const mpq_t right) {
    if (op == OP_ADD) {
        mpq_add(left, left, right);
    } else if (op == OP_SUBTRACT) {
        mpq_sub(left, left, right);
    } else if (op == OP_MULTIPLY) {
        mpq_mul(left, left, right);
    } else if (op == OP_DIVIDE && mpq_sgn(right) != 0) {
        mpq_div(left, left, right);
    } else {
        return false;
    }
    return true;
}

/* False if the expression needs more than the four rules of arithmetic. */
static bool evaluate_exactly(const expression_t *expression, mpq_t out) {
    mpq_t stack[MAX_EXACT_INSTRUCTIONS];
    size_t height = 0;
    bool is_exact = expression->count <= MAX_EXACT_INSTRUCTIONS;
    for (size_t i = 0; is_exact && i < expression->count; i++) {
        const instruction_t *instruction = &expression->at[i];
        if (instruction->op == OP_CONSTANT && wide_is_finite(instruction->constant)) {
            mpq_init(stack[height]);
            rational_set_double(stack[height++], narrow(instruction->constant));
        } else if (instruction->op == OP_NEGATE && height >= 1) {
            mpq_neg(stack[height - 1], stack[height - 1]);
        } else if (height >= 2 &&
                   apply_exactly(instruction->op, stack[height - 2], stack[height - 1])) {
            mpq_clear(stack[--height]);
        } else {
            is_exact = false;
        }
    }
    while (height > 0) {
        mpq_swap(out, stack[--height]);
        mpq_clear(stack[height]);
    }
    return is_exact;
}

mssp_status constant_evaluate(pool_t *scratch, const scope_t *scope, const char *text, mpq_t out,
                              mssp_error *err) {
    expression_t expression = {0};
    TRY(expression_parse_number(scratch, scope, text, &expression, err));
    double value = 0;
    if (!expression_constant(scratch, expression.at, expression.count, &value)) {
        return scratch->failed
                   ? FAIL_MEMORY(err)
                   : FAIL(err, MSSP_ERR_INPUT, "'%.200s' is not a finite constant", text);
    }
    if (!evaluate_exactly(&expression, out)) {
        rational_set_double(out, value);
    }
    return MSSP_OK;
}
