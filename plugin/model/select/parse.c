/* Precedence climbing with PRISM's operators, checking types on the way. */
#include <string.h>

#include "model/select/expression.h"
#include "support/number.h"

enum { MAX_DEPTH = 500, NOT_LEVEL = 5, UNARY_LEVEL = 9 };

typedef enum { NUMBER, TRUTH, ALIKE } value_type_t;

typedef struct {
    pool_t *owner;
    const mssp_model *model;
    const char *text, *at;
    expression_t *code;
    int depth;
    mssp_error *err;
} parser_t;

typedef struct {
    const char *spelling;
    operation_t op;
    int level;
    value_type_t takes, gives;
} infix_t;

/* A spelling comes before any that is its prefix. */
static const infix_t INFIXES[] = {
    {"<=>", OP_EQUAL, 2, TRUTH, TRUTH},    {"=>", OP_IMPLIES, 1, TRUTH, TRUTH},
    {"|", OP_OR, 3, TRUTH, TRUTH},         {"&", OP_AND, 4, TRUTH, TRUTH},
    {"!=", OP_UNEQUAL, 5, ALIKE, TRUTH},   {"=", OP_EQUAL, 5, ALIKE, TRUTH},
    {"<=", OP_AT_MOST, 6, NUMBER, TRUTH},  {">=", OP_AT_LEAST, 6, NUMBER, TRUTH},
    {"<", OP_LESS, 6, NUMBER, TRUTH},      {">", OP_GREATER, 6, NUMBER, TRUTH},
    {"+", OP_ADD, 7, NUMBER, NUMBER},      {"-", OP_SUBTRACT, 7, NUMBER, NUMBER},
    {"*", OP_MULTIPLY, 8, NUMBER, NUMBER}, {"/", OP_DIVIDE, 8, NUMBER, NUMBER},
};

static const struct {
    const char *name;
    operation_t op;
} FUNCTIONS[] = {{"floor", OP_FLOOR}, {"ceil", OP_CEIL}, {"min", OP_MIN},
                 {"max", OP_MAX},     {"pow", OP_POW},   {"mod", OP_MOD}};

static mssp_status parse_at_level(parser_t *p, int level, value_type_t *type);
static const infix_t *next_infix(parser_t *p);

static bool comes_next(parser_t *p, const char *spelling) {
    p->at += strspn(p->at, " \t\r\n");
    return strncmp(p->at, spelling, strlen(spelling)) == 0;
}

static bool accept(parser_t *p, const char *spelling) {
    bool found = comes_next(p, spelling);
    p->at += found ? strlen(spelling) : 0;
    return found;
}

static mssp_status expected(const parser_t *p, const char *what) {
    return *p->at ? FAIL(p->err, MSSP_ERR_INPUT,
                         "expected %s at '%.30s' in the expression '%.200s'", what, p->at, p->text)
                  : FAIL(p->err, MSSP_ERR_INPUT,
                         "expected %s at the end of the expression '%.200s'", what, p->text);
}

static mssp_status emit(parser_t *p, instruction_t step) {
    return VECTOR_PUSH(p->owner, *p->code, step) ? MSSP_OK : FAIL_MEMORY(p->err);
}

static mssp_status parse_typed(parser_t *p, int level, value_type_t wanted) {
    const char *start = p->at + strspn(p->at, " ");
    value_type_t type = wanted;
    TRY(parse_at_level(p, level, &type));
    p->at = type == wanted ? p->at : start;
    return type == wanted ? MSSP_OK : expected(p, wanted == TRUTH ? "a condition" : "a number");
}

/* Brackets, calls, prefix operators and branches nest. Between two of them, the parser recurses at
 * most once for each level of precedence. */
static mssp_status descend(parser_t *p) {
    return ++p->depth <= MAX_DEPTH
               ? MSSP_OK
               : FAIL(p->err, MSSP_ERR_INPUT, "an expression is nested deeper than the limit of %d",
                      MAX_DEPTH);
}

/* Whether what follows a name makes it a number, as in "x<2" and "x=2". */
static bool is_used_as_number(parser_t *p) {
    const infix_t *sign = next_infix(p);
    if (!sign || sign->takes != ALIKE) {
        return sign && sign->takes == NUMBER;
    }
    const char *other = p->at + strlen(sign->spelling);
    return strspn(other + strspn(other, " "), "-0123456789.") > 0;
}

static mssp_status parse_variable(parser_t *p, uint32_t variable, value_type_t *type) {
    *type = mssp_model_variable_is_boolean(p->model, variable) ? TRUTH : NUMBER;
    return emit(p, (instruction_t){.op = OP_VARIABLE, .index = variable});
}

static mssp_status parse_label(parser_t *p, const char *name, size_t length) {
    uint32_t label = names_find(&p->model->label_names, name, length);
    return label == NONE ? refuse_unknown_name(p->model, name, length, is_used_as_number(p), p->err)
                         : emit(p, (instruction_t){.op = OP_LABEL, .index = label});
}

/* Quotes are for labels, as in PRISM, and for variables whose names are no identifiers. */
static mssp_status parse_quoted(parser_t *p, value_type_t *type) {
    const char *name = p->at;
    size_t length = strcspn(name, "\"");
    p->at += length;
    if (!accept(p, "\"")) {
        return expected(p, "a closing quote");
    }
    uint32_t variable = names_find(&p->model->variable_names, name, length);
    bool is_label =
        names_find(&p->model->label_names, name, length) != NONE && !is_used_as_number(p);
    return variable == NONE || is_label ? parse_label(p, name, length)
                                        : parse_variable(p, variable, type);
}

static mssp_status parse_call(parser_t *p, operation_t op) {
    TRY(descend(p));
    TRY(parse_typed(p, 0, NUMBER));
    if (op == OP_FLOOR || op == OP_CEIL) {
        TRY(emit(p, (instruction_t){.op = op}));
    } else {
        do {
            TRY(accept(p, ",") ? parse_typed(p, 0, NUMBER) : expected(p, "a comma"));
            TRY(emit(p, (instruction_t){.op = op}));
        } while ((op == OP_MIN || op == OP_MAX) && comes_next(p, ","));
    }
    p->depth--;
    return accept(p, ")") ? MSSP_OK : expected(p, "a closing bracket");
}

static bool spells(const char *name, size_t length, const char *word) {
    return strlen(word) == length && strncmp(name, word, length) == 0;
}

static bool is_name_byte(char c) {
    return (unsigned)((c | 0x20) - 'a') < 26 || (unsigned)(c - '0') < 10 || c == '_' || (c & 0x80);
}

static mssp_status parse_name(parser_t *p, value_type_t *type) {
    const char *name = p->at;
    while (is_name_byte(*p->at)) {
        p->at++;
    }
    size_t length = (size_t)(p->at - name);
    for (size_t i = 0; i < sizeof FUNCTIONS / sizeof *FUNCTIONS; i++) {
        if (spells(name, length, FUNCTIONS[i].name) && accept(p, "(")) {
            *type = NUMBER;
            return parse_call(p, FUNCTIONS[i].op);
        }
    }
    uint32_t variable = names_find(&p->model->variable_names, name, length);
    if (variable != NONE) {
        return parse_variable(p, variable, type);
    }
    *type = TRUTH;
    if (spells(name, length, "true") || spells(name, length, "false")) {
        return emit(p, (instruction_t){.op = OP_CONSTANT, .constant = widen(*name == 't')});
    }
    return parse_label(p, name, length);
}

static mssp_status parse_number(parser_t *p) {
    size_t length = strspn(p->at, "0123456789.");
    if ((p->at[length] | 0x20) == 'e') {
        length += 1 + (p->at[length + 1] == '-' || p->at[length + 1] == '+');
        length += strspn(p->at + length, "0123456789");
    }
    decimal_t number;
    if (!decimal_scan(p->at, length, &number)) {
        return expected(p, "a number");
    }
    wide_t value = number.exponent == 0 ? widen_unsigned(number.digits)
                                        : widen(decimal_value(&number, p->at, length));
    p->at += length;
    return emit(p, (instruction_t){.op = OP_CONSTANT, .constant = value});
}

static mssp_status parse_operand(parser_t *p, value_type_t *type) {
    if (accept(p, "(")) {
        TRY(descend(p));
        TRY(parse_at_level(p, 0, type));
        p->depth--;
        return accept(p, ")") ? MSSP_OK : expected(p, "a closing bracket");
    }
    *type = *p->at == '!' || *p->at == '"' ? TRUTH : NUMBER;
    if (accept(p, "!") || accept(p, "-")) {
        TRY(descend(p));
        TRY(parse_typed(p, *type == TRUTH ? NOT_LEVEL : UNARY_LEVEL, *type));
        p->depth--;
        return emit(p, (instruction_t){.op = *type == TRUTH ? OP_NOT : OP_NEGATE});
    }
    if (accept(p, "\"")) {
        return parse_quoted(p, type);
    }
    if (strspn(p->at, "0123456789.") > 0) {
        return parse_number(p);
    }
    return is_name_byte(*p->at) ? parse_name(p, type) : expected(p, "a name or a number");
}

static const infix_t *next_infix(parser_t *p) {
    for (size_t i = 0; i < sizeof INFIXES / sizeof *INFIXES; i++) {
        if (comes_next(p, INFIXES[i].spelling)) {
            return &INFIXES[i];
        }
    }
    return NULL;
}

static mssp_status parse_branches(parser_t *p, value_type_t *type) {
    if (*type != TRUTH) {
        return expected(p, "a condition before the question mark");
    }
    accept(p, "?");
    TRY(descend(p));
    TRY(parse_at_level(p, 0, type));
    TRY(accept(p, ":") ? parse_typed(p, 0, *type) : expected(p, "a colon"));
    p->depth--;
    return emit(p, (instruction_t){.op = OP_CHOOSE});
}

static mssp_status parse_at_level(parser_t *p, int level, value_type_t *type) {
    TRY(parse_operand(p, type));
    for (const infix_t *sign = next_infix(p); sign && sign->level >= level; sign = next_infix(p)) {
        if (sign->takes != ALIKE && sign->takes != *type) {
            return expected(p, *type == TRUTH ? "a number before the operator"
                                              : "a condition before the operator");
        }
        accept(p, sign->spelling);
        TRY(parse_typed(p, sign->level + 1, *type));
        TRY(emit(p, (instruction_t){.op = sign->op}));
        *type = sign->gives;
    }
    return level == 0 && comes_next(p, "?") ? parse_branches(p, type) : MSSP_OK;
}

mssp_status expression_parse(pool_t *owner, const mssp_model *model, const char *text,
                             expression_t *out, mssp_error *err) {
    parser_t p = {
        .owner = owner, .model = model, .text = text, .at = text, .code = out, .err = err};
    TRY(parse_typed(&p, 0, TRUTH));
    return *p.at == '\0' ? MSSP_OK : expected(&p, "an operator");
}
