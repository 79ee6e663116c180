#include "model/select/expression.h"

static bool is_true(wide_t a) {
    return narrow(a) != 0;
}

static bool is_whole(wide_t a) {
    return wide_is_finite(a) && wide_equal(a, wide_floor(a));
}

static wide_t apply_unary(operation_t op, wide_t a) {
    switch (op) {
    case OP_NOT:
        return widen(!is_true(a));
    case OP_NEGATE:
        return wide_negate(a);
    case OP_FLOOR:
        return wide_floor(a);
    case OP_ROUND:
        return is_whole(a) ? a : wide_floor(wide_add(a, widen(0.5)));
    case OP_TRUNCATE:
        return apply_unary(narrow(a) < 0 ? OP_CEIL : OP_FLOOR, a);
    case OP_ABS:
        return narrow(a) < 0 ? wide_negate(a) : a;
    case OP_SIGN:
        return widen((narrow(a) > 0) - (narrow(a) < 0));
    default:
        return wide_negate(wide_floor(wide_negate(a)));
    }
}

static bool compare(operation_t op, wide_t a, wide_t b) {
    switch (op) {
    case OP_IMPLIES:
        return !is_true(a) || is_true(b);
    case OP_OR:
        return is_true(a) || is_true(b);
    case OP_AND:
        return is_true(a) && is_true(b);
    case OP_EQUAL:
        return wide_equal(a, b);
    case OP_UNEQUAL:
        return !wide_equal(a, b);
    case OP_LESS:
        return wide_less(a, b);
    case OP_AT_MOST:
        return wide_less(a, b) || wide_equal(a, b);
    case OP_GREATER:
        return wide_less(b, a);
    default:
        return wide_less(b, a) || wide_equal(a, b);
    }
}

/* Exact wherever the result is an integer of 64 bits. */
static wide_t raise_to(wide_t base, wide_t exponent) {
    double times = narrow(exponent);
    if (!is_whole(base) || !is_whole(exponent) || times < 0 || times > 64) {
        return widen(pow(narrow(base), times));
    }
    wide_t result = widen(1);
    for (int i = 0; i < (int)times; i++) {
        result = wide_multiply(result, base);
    }
    return result;
}

static wide_t modulo(wide_t a, wide_t b) {
    wide_t rest = wide_subtract(a, wide_multiply(b, wide_floor(wide_divide(a, b))));
    return wide_equal(rest, b) ? widen(0) : rest; /* a whole quotient may have rounded down */
}

/* Integers keep all their bits. Other numbers are doubles, as in PRISM: 1/10 = 0.1, 0.1*10 = 1. */
static wide_t calculate(operation_t op, wide_t a, wide_t b) {
    bool whole = is_whole(a) && is_whole(b);
    switch (op) {
    case OP_ADD:
        return whole ? wide_add(a, b) : widen(narrow(a) + narrow(b));
    case OP_SUBTRACT:
        return whole ? wide_subtract(a, b) : widen(narrow(a) - narrow(b));
    case OP_MULTIPLY:
        return whole ? wide_multiply(a, b) : widen(narrow(a) * narrow(b));
    case OP_DIVIDE:
        return widen(narrow(a) / narrow(b));
    case OP_MIN:
        return wide_least(a, b);
    case OP_MAX:
        return wide_less(a, b) ? b : a;
    case OP_POW:
        return raise_to(a, b);
    case OP_LOG:
        return widen(log(narrow(a)) / log(narrow(b)));
    case OP_REMAINDER: {
        wide_t rest = modulo(apply_unary(OP_ABS, a), apply_unary(OP_ABS, b));
        return narrow(a) < 0 ? wide_negate(rest) : rest;
    }
    default:
        return modulo(a, b);
    }
}

static wide_t apply_binary(operation_t op, wide_t a, wide_t b) {
    return op < OP_ADD ? widen(compare(op, a, b)) : calculate(op, a, b);
}

static bool is_surely(operand_t side, bool truth) {
    return side.is_known && is_true(side.number) == truth;
}

/* Kleene's logic: one side can settle a connective although the other is unknown. */
static bool is_decided(operation_t op, operand_t a, operand_t b) {
    return (a.is_known && b.is_known) ||
           (op == OP_AND && (is_surely(a, false) || is_surely(b, false))) ||
           (op == OP_OR && (is_surely(a, true) || is_surely(b, true))) ||
           (op == OP_IMPLIES && (is_surely(a, false) || is_surely(b, true)));
}

static operand_t read_variable(const mssp_model *model, uint32_t variable, uint32_t state) {
    return (operand_t){widen_signed(mssp_model_value(model, variable, state)),
                       mssp_model_has_value(model, variable, state)};
}

/* A cell outside the array has no value. */
static operand_t read_cell(const mssp_model *model, const instruction_t *array, operand_t index,
                           uint32_t state) {
    double place = narrow(index.number);
    return index.is_known && is_whole(index.number) && place >= 0 && place < narrow(array->constant)
               ? read_variable(model, array->index + (uint32_t)place, state)
               : (operand_t){widen(0), false};
}

bool expression_holds(const expression_t *expression, const mssp_model *model, uint32_t state,
                      operand_t *stack) {
    operand_t *top = stack;
    for (const instruction_t *instruction = expression->at;
         instruction < expression->at + expression->count; instruction++) {
        if (instruction->op == OP_CONSTANT) {
            *top++ = (operand_t){instruction->constant, true};
        } else if (instruction->op == OP_VARIABLE) {
            *top++ = read_variable(model, instruction->index, state);
        } else if (instruction->op == OP_CELL) {
            top[-1] = read_cell(model, instruction, top[-1], state);
        } else if (instruction->op == OP_LABEL) {
            *top++ =
                (operand_t){widen(mssp_model_has_label(model, instruction->index, state)), true};
        } else if (instruction->op < OP_IMPLIES) {
            top[-1].number = apply_unary(instruction->op, top[-1].number);
        } else if (instruction->op < OP_CHOOSE) {
            top--;
            top[-1] = (operand_t){apply_binary(instruction->op, top[-1].number, top[0].number),
                                  is_decided(instruction->op, top[-1], top[0])};
        } else {
            top -= 2;
            operand_t chosen = is_true(top[-1].number) ? top[0] : top[1];
            top[-1] = (operand_t){chosen.number, chosen.is_known && top[-1].is_known};
        }
    }
    return is_surely(stack[0], true);
}

bool expression_constant(pool_t *scratch, instruction_t *first, size_t count, double *value) {
    for (size_t i = 0; i < count; i++) {
        if (first[i].op == OP_VARIABLE || first[i].op == OP_LABEL || first[i].op == OP_CELL) {
            return false;
        }
    }
    operand_t *stack = POOL_NEW(scratch, operand_t, count);
    if (!stack) {
        return false;
    }
    (void)expression_holds(&(expression_t){.at = first, .count = count}, NULL, 0, stack);
    *value = narrow(stack[0].number);
    pool_drop(scratch, stack);
    return isfinite(*value);
}
