#include "select/expression.h"

static long double apply_unary(operation op, long double a) {
    switch (op) {
    case OP_NOT:
        return a == 0;
    case OP_NEGATE:
        return -a;
    case OP_FLOOR:
        return floorl(a);
    default:
        return ceill(a);
    }
}

static long double apply_binary(operation op, long double a, long double b) {
    switch (op) {
    case OP_IMPLIES:
        return a == 0 || b != 0;
    case OP_OR:
        return a != 0 || b != 0;
    case OP_AND:
        return a != 0 && b != 0;
    case OP_EQUAL:
        return a == b;
    case OP_UNEQUAL:
        return a != b;
    case OP_LESS:
        return a < b;
    case OP_AT_MOST:
        return a <= b;
    case OP_GREATER:
        return a > b;
    case OP_AT_LEAST:
        return a >= b;
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return (double)a / (double)b; /* in doubles, as PRISM does: 1/10 = 0.1 */
    case OP_MIN:
        return fminl(a, b);
    case OP_MAX:
        return fmaxl(a, b);
    case OP_POW:
        return powl(a, b);
    default:
        return a - b * floorl(a / b);
    }
}

bool expression_holds(const expression *code, const mssp_model *model, uint32_t state,
                      long double *stack) {
    long double *top = stack;
    for (const instruction *step = code->at; step < code->at + code->count; step++) {
        if (step->op == OP_CONSTANT) {
            *top++ = step->constant;
        } else if (step->op == OP_VARIABLE) {
            *top++ = (long double)mssp_model_value(model, step->index, state);
        } else if (step->op == OP_LABEL) {
            *top++ = mssp_model_has_label(model, step->index, state);
        } else if (step->op < OP_IMPLIES) {
            top[-1] = apply_unary(step->op, top[-1]);
        } else if (step->op < OP_CHOOSE) {
            top--;
            top[-1] = apply_binary(step->op, top[-1], top[0]);
        } else {
            top -= 2;
            top[-1] = top[-1] != 0 ? top[0] : top[1];
        }
    }
    return stack[0] != 0;
}
