/* PRISM-style conditions on a model's variables and labels, compiled for a stack machine. */
#ifndef MSSP_MODEL_SELECT_EXPRESSION_H
#define MSSP_MODEL_SELECT_EXPRESSION_H

#include "model/model.h"
#include "model/select/definitions.h"
#include "support/error.h"
#include "support/wide.h"

typedef enum {
    /* Without operands */
    OP_CONSTANT,
    OP_VARIABLE,
    OP_LABEL,
    /* With one */
    OP_NOT,
    OP_NEGATE,
    OP_FLOOR,
    OP_ROUND,
    OP_CEIL,
    OP_TRUNCATE,
    OP_ABS,
    OP_SIGN,
    OP_CELL, /* of an array whose cells are `constant` variables in a row, from `index` on */
    /* With two */
    OP_IMPLIES,
    OP_OR,
    OP_AND,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_LESS,
    OP_AT_MOST,
    OP_GREATER,
    OP_AT_LEAST,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_MIN,
    OP_MAX,
    OP_POW,
    OP_LOG,
    OP_REMAINDER, /* with the sign of the dividend */
    OP_MOD,
    /* With three */
    OP_CHOOSE
} operation_t;

typedef struct {
    operation_t op;
    uint32_t index; /* of the variable or label */
    wide_t constant;
} instruction_t;

/* In postfix order. */
typedef VECTOR(instruction_t) expression_t;

/* Where names are looked up. */
typedef struct {
    const mssp_model *model;
    /* Those of a properties file; NULL outside a property. Within one, as for the checkers, a name
     * without quotes is a formula rather than the label of that name. */
    const definitions_t *of_properties;
} scope_t;

/* These parse a condition and a number. Constants and formulas are replaced by their bodies. */
mssp_status expression_parse(pool_t *owner, const scope_t *scope, const char *text,
                             expression_t *out, mssp_error *err);
mssp_status expression_parse_number(pool_t *owner, const scope_t *scope, const char *text,
                                    expression_t *out, mssp_error *err);

/* Appends the states in which the condition holds. Memory that runs out is left in `owner`. */
mssp_status select_by_condition(pool_t *owner, const scope_t *scope, const char *text,
                                state_list_t *found, mssp_error *err);

/* `name` points into the expression. `is_number` says that it is used as no label can be. */
mssp_status refuse_unknown_name(const mssp_model *model, const char *name, size_t length,
                                bool is_number, mssp_error *err);

typedef struct {
    wide_t number;
    bool is_known;
} operand_t;

/* False too if the answer depends on a value that the state lacks. `stack` has room for one operand
 * for each instruction. */
bool expression_holds(const expression_t *expression, const mssp_model *model, uint32_t state,
                      operand_t *stack);

/* False unless these instructions have one finite value in all states. */
bool expression_constant(pool_t *scratch, instruction_t *first, size_t count, double *value);

#endif
