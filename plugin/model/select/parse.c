/* Precedence climbing with PRISM's operators, checking types on the way. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "model/select/expression.h"
#include "support/number.h"

/* The depth keeps the recursion within a small stack. The levels place the prefix operators among
 * those of INFIXES. */
enum { MAX_DEPTH = 500, NOT_LEVEL = 5, UNARY_LEVEL = 10 };

/* Formulas that use each other twice can double in length at every step. */
enum { MAX_EXPANDED_INSTRUCTIONS = 200000 };

typedef enum { NUMBER, TRUTH, ALIKE } value_type_t;

typedef struct parser {
    pool_t *owner;
    const mssp_model *model;
    const definitions_t *of_properties;
    const struct parser *outer; /* that met the name whose body `text` is, or NULL */
    const char *text, *at;
    expression_t *expression;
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
    {"^", OP_POW, 9, NUMBER, NUMBER},      {"%", OP_REMAINDER, 9, NUMBER, NUMBER},
};

static const struct {
    const char *name;
    operation_t op;
} FUNCTIONS[] = {{"floor", OP_FLOOR}, {"ceil", OP_CEIL}, {"min", OP_MIN},     {"max", OP_MAX},
                 {"pow", OP_POW},     {"mod", OP_MOD},   {"round", OP_ROUND}, {"log", OP_LOG},
                 {"abs", OP_ABS},     {"sgn", OP_SIGN},  {"trc", OP_TRUNCATE}};

static mssp_status parse_at_level(parser_t *parser, int level, value_type_t *type);
static const infix_t *next_infix(parser_t *parser);

static bool comes_next(parser_t *parser, const char *spelling) {
    parser->at += strspn(parser->at, " \t\r\n");
    return strncmp(parser->at, spelling, strlen(spelling)) == 0;
}

static bool accept(parser_t *parser, const char *spelling) {
    bool found = comes_next(parser, spelling);
    parser->at += found ? strlen(spelling) : 0;
    return found;
}

static mssp_status expected(const parser_t *parser, const char *what) {
    return *parser->at
               ? FAIL(parser->err, MSSP_ERR_INPUT,
                      "expected %s at '%.30s' in the expression '%.200s'", what, parser->at,
                      parser->text)
               : FAIL(parser->err, MSSP_ERR_INPUT,
                      "expected %s at the end of the expression '%.200s'", what, parser->text);
}

static mssp_status emit(parser_t *parser, instruction_t instruction) {
    return VECTOR_PUSH(parser->owner, *parser->expression, instruction) ? MSSP_OK
                                                                        : FAIL_MEMORY(parser->err);
}

static mssp_status parse_typed(parser_t *parser, int level, value_type_t wanted) {
    const char *start = parser->at + strspn(parser->at, " ");
    value_type_t type = wanted;
    TRY(parse_at_level(parser, level, &type));
    parser->at = type == wanted ? parser->at : start;
    return type == wanted ? MSSP_OK
                          : expected(parser, wanted == TRUTH ? "a condition" : "a number");
}

/* Brackets, calls, prefix operators and branches nest. Between two of them, the parser recurses at
 * most once for each level of precedence. */
static mssp_status descend(parser_t *parser) {
    return ++parser->depth <= MAX_DEPTH
               ? MSSP_OK
               : FAIL(parser->err, MSSP_ERR_INPUT,
                      "an expression is nested deeper than the limit of %d", MAX_DEPTH);
}

/* Whether what follows a name makes it a number, as in "x<2" and "x=2". */
static bool is_used_as_number(parser_t *parser) {
    const infix_t *infix = next_infix(parser);
    if (!infix || infix->takes != ALIKE) {
        return infix && infix->takes == NUMBER;
    }
    const char *other = parser->at + strlen(infix->spelling);
    return strspn(other + strspn(other, " "), "-0123456789.") > 0;
}

static mssp_status parse_variable(parser_t *parser, uint32_t variable, value_type_t *type) {
    *type = mssp_model_variable_is_boolean(parser->model, variable) ? TRUTH : NUMBER;
    return emit(parser, (instruction_t){.op = OP_VARIABLE, .index = variable});
}

static mssp_status parse_label(parser_t *parser, const char *name, size_t length) {
    uint32_t label = names_find(&parser->model->label_names, name, length);
    return label == NONE ? refuse_unknown_name(parser->model, name, length,
                                               is_used_as_number(parser), parser->err)
                         : emit(parser, (instruction_t){.op = OP_LABEL, .index = label});
}

static const definition_t *find_definition(const parser_t *parser, const char *name,
                                           size_t length) {
    const definition_t *found = definitions_find(parser->of_properties, name, length);
    return found ? found : definitions_find(parser->model->definitions, name, length);
}

/* Why the body cannot stand for its name here, or NULL. */
static const char *obstacle_to(const parser_t *parser, const definition_t *definition) {
    if (!definition->body) {
        return "is a constant without a value; give it one with --const";
    }
    for (const parser_t *open = parser; open; open = open->outer) {
        if (open->text == definition->body) {
            return "is defined in terms of itself";
        }
    }
    return parser->expression->count > MAX_EXPANDED_INSTRUCTIONS ? "makes the expression too long"
                                                                 : NULL;
}

static mssp_status parse_defined(parser_t *parser, const char *name, size_t length,
                                 value_type_t *type) {
    const definition_t *definition = find_definition(parser, name, length);
    const char *obstacle = obstacle_to(parser, definition);
    int shown = (int)MIN(length, LONGEST_QUOTED_NAME);
    if (obstacle) {
        return FAIL(parser->err, MSSP_ERR_INPUT, "%.*s %s", shown, name, obstacle);
    }
    parser_t inner = *parser;
    inner.outer = parser;
    inner.text = inner.at = definition->body;
    size_t first = parser->expression->count;
    TRY(descend(&inner));
    TRY(parse_at_level(&inner, 0, type));
    TRY(*inner.at == '\0' ? MSSP_OK : expected(&inner, "an operator"));
    /* Of "const int half = 5/2", one checker makes an error and the other a number. */
    double value = 0;
    if (definition->is_integer &&
        !(expression_constant(parser->owner, parser->expression->at + first,
                              parser->expression->count - first, &value) &&
          value == floor(value))) {
        return parser->owner->failed
                   ? FAIL_MEMORY(parser->err)
                   : FAIL(parser->err, MSSP_ERR_INPUT,
                          "the constant %.*s is declared an integer, but is %.100s", shown, name,
                          definition->body);
    }
    return MSSP_OK;
}

/* Quotes are for labels, as in PRISM, and for variables whose names are no identifiers. */
static mssp_status parse_quoted(parser_t *parser, value_type_t *type) {
    const char *name = parser->at;
    size_t length = strcspn(name, "\"");
    parser->at += length;
    if (!accept(parser, "\"")) {
        return expected(parser, "a closing quote");
    }
    if (find_definition(parser, name - 1, length + 2)) {
        return parse_defined(parser, name - 1, length + 2, type);
    }
    uint32_t variable = names_find(&parser->model->variable_names, name, length);
    bool is_label =
        names_find(&parser->model->label_names, name, length) != NONE && !is_used_as_number(parser);
    return variable == NONE || is_label ? parse_label(parser, name, length)
                                        : parse_variable(parser, variable, type);
}

static mssp_status parse_call(parser_t *parser, operation_t op) {
    TRY(descend(parser));
    TRY(parse_typed(parser, 0, NUMBER));
    if (op < OP_IMPLIES) {
        TRY(emit(parser, (instruction_t){.op = op}));
    } else {
        do {
            TRY(accept(parser, ",") ? parse_typed(parser, 0, NUMBER) : expected(parser, "a comma"));
            TRY(emit(parser, (instruction_t){.op = op}));
        } while ((op == OP_MIN || op == OP_MAX) && comes_next(parser, ","));
    }
    parser->depth--;
    return accept(parser, ")") ? MSSP_OK : expected(parser, "a closing bracket");
}

static bool spells(const char *name, size_t length, const char *word) {
    return strlen(word) == length && strncmp(name, word, length) == 0;
}

static bool is_name_byte(char c) {
    return (unsigned)((c | 0x20) - 'a') < 26 || (unsigned)(c - '0') < 10 || c == '_' || (c & 0x80);
}

static size_t take_name(parser_t *parser, const char **name) {
    parser->at += strspn(parser->at, " \t\r\n");
    for (*name = parser->at; is_name_byte(*parser->at);) {
        parser->at++;
    }
    return (size_t)(parser->at - *name);
}

static bool find_function(const char *name, size_t length, operation_t *op) {
    for (size_t i = 0; i < sizeof FUNCTIONS / sizeof *FUNCTIONS; i++) {
        if (spells(name, length, FUNCTIONS[i].name)) {
            *op = FUNCTIONS[i].op;
            return true;
        }
    }
    return false;
}

/* PRISM's older spelling of a call, func(max, x, 2), after its bracket. */
static mssp_status parse_func(parser_t *parser) {
    const char *name = NULL;
    size_t length = take_name(parser, &name);
    operation_t op = OP_MAX;
    if (!find_function(name, length, &op)) {
        parser->at = name;
        return expected(parser, "the name of a function");
    }
    return accept(parser, ",") ? parse_call(parser, op) : expected(parser, "a comma");
}

enum { CELL_NAME_SIZE = 256 };

/* Storm makes a variable of each cell of a JANI array: a[1][2] becomes a_at_1_at_2. */
static size_t name_cell(char name[CELL_NAME_SIZE], size_t array_length, double index) {
    snprintf(name + array_length, CELL_NAME_SIZE - array_length, "_at_%.0f", index);
    return strlen(name);
}

/* The cell that the index, which is on the stack, picks in each state. */
static mssp_status emit_varying_cell(parser_t *parser, char name[CELL_NAME_SIZE], size_t length,
                                     value_type_t *type) {
    const name_table_t *variables = &parser->model->variable_names;
    uint32_t first = names_find(variables, name, name_cell(name, length, 0)), count = 0, next = 0;
    while ((next = names_find(variables, name, name_cell(name, length, count))) != NONE &&
           next == first + count) {
        count++;
    }
    if (count == 0 || next != NONE) {
        return FAIL(parser->err, MSSP_ERR_INPUT,
                    "the model has no array %.*s whose cells a varying index could pick",
                    (int)length, name);
    }
    *type = mssp_model_variable_is_boolean(parser->model, first) ? TRUTH : NUMBER;
    return emit(parser, (instruction_t){.op = OP_CELL, .index = first, .constant = widen(count)});
}

static mssp_status parse_cell(parser_t *parser, const char *array, size_t length,
                              value_type_t *type) {
    char name[CELL_NAME_SIZE];
    length = MIN(length, CELL_NAME_SIZE - 1);
    memcpy(name, array, length);
    expression_t *code = parser->expression;
    while (accept(parser, "[")) {
        size_t first = code->count;
        double index = 0;
        TRY(descend(parser));
        TRY(parse_typed(parser, 0, NUMBER));
        parser->depth--;
        TRY(accept(parser, "]") ? MSSP_OK : expected(parser, "a closing square bracket"));
        if (!expression_constant(parser->owner, code->at + first, code->count - first, &index) ||
            index != floor(index)) {
            return emit_varying_cell(parser, name, length, type);
        }
        code->count = first;
        length = name_cell(name, length, index);
    }
    uint32_t variable = names_find(&parser->model->variable_names, name, length);
    if (variable == NONE && find_definition(parser, name, length)) {
        return parse_defined(parser, name, length, type);
    }
    return variable == NONE ? refuse_unknown_name(parser->model, name, length, true, parser->err)
                            : parse_variable(parser, variable, type);
}

static mssp_status parse_name(parser_t *parser, value_type_t *type) {
    const char *name = NULL;
    size_t length = take_name(parser, &name);
    operation_t op = OP_MAX;
    bool is_function = find_function(name, length, &op);
    if ((is_function || spells(name, length, "func")) && accept(parser, "(")) {
        *type = NUMBER;
        return is_function ? parse_call(parser, op) : parse_func(parser);
    }
    if (comes_next(parser, "[")) {
        return parse_cell(parser, name, length, type);
    }
    uint32_t variable = names_find(&parser->model->variable_names, name, length);
    if (variable != NONE) {
        return parse_variable(parser, variable, type);
    }
    *type = TRUTH;
    if (spells(name, length, "true") || spells(name, length, "false")) {
        return emit(parser, (instruction_t){.op = OP_CONSTANT, .constant = widen(*name == 't')});
    }
    bool prefers_label = !parser->of_properties && !parser->outer && !is_used_as_number(parser) &&
                         names_find(&parser->model->label_names, name, length) != NONE;
    return !prefers_label && find_definition(parser, name, length)
               ? parse_defined(parser, name, length, type)
               : parse_label(parser, name, length);
}

static mssp_status parse_number(parser_t *parser) {
    size_t length = strspn(parser->at, "0123456789.");
    if ((parser->at[length] | 0x20) == 'e') {
        length += 1 + (parser->at[length + 1] == '-' || parser->at[length + 1] == '+');
        length += strspn(parser->at + length, "0123456789");
    }
    decimal_t number;
    if (!decimal_scan(parser->at, length, &number)) {
        return expected(parser, "a number");
    }
    wide_t value = number.exponent == 0 ? widen_unsigned(number.digits)
                                        : widen(decimal_value(&number, parser->at, length));
    parser->at += length;
    return emit(parser, (instruction_t){.op = OP_CONSTANT, .constant = value});
}

static mssp_status parse_operand(parser_t *parser, value_type_t *type) {
    if (accept(parser, "(")) {
        TRY(descend(parser));
        TRY(parse_at_level(parser, 0, type));
        /* A state as mssp prints it, such as (x=1, y=2), can be pasted. */
        while (*type == TRUTH && accept(parser, ",")) {
            TRY(parse_typed(parser, 0, TRUTH));
            TRY(emit(parser, (instruction_t){.op = OP_AND}));
        }
        parser->depth--;
        return accept(parser, ")") ? MSSP_OK : expected(parser, "a closing bracket");
    }
    *type = *parser->at == '!' || *parser->at == '"' ? TRUTH : NUMBER;
    if (accept(parser, "!") || accept(parser, "-")) {
        TRY(descend(parser));
        TRY(parse_typed(parser, *type == TRUTH ? NOT_LEVEL : UNARY_LEVEL, *type));
        parser->depth--;
        return emit(parser, (instruction_t){.op = *type == TRUTH ? OP_NOT : OP_NEGATE});
    }
    if (accept(parser, "\"")) {
        return parse_quoted(parser, type);
    }
    if (strspn(parser->at, "0123456789.") > 0) {
        return parse_number(parser);
    }
    return is_name_byte(*parser->at) ? parse_name(parser, type)
                                     : expected(parser, "a name or a number");
}

static const infix_t *next_infix(parser_t *parser) {
    for (size_t i = 0; i < sizeof INFIXES / sizeof *INFIXES; i++) {
        if (comes_next(parser, INFIXES[i].spelling)) {
            return &INFIXES[i];
        }
    }
    return NULL;
}

static mssp_status parse_branches(parser_t *parser, value_type_t *type) {
    if (*type != TRUTH) {
        return expected(parser, "a condition before the question mark");
    }
    accept(parser, "?");
    TRY(descend(parser));
    TRY(parse_at_level(parser, 0, type));
    TRY(accept(parser, ":") ? parse_typed(parser, 0, *type) : expected(parser, "a colon"));
    parser->depth--;
    return emit(parser, (instruction_t){.op = OP_CHOOSE});
}

/* Powers group to the right. */
static mssp_status parse_exponent(parser_t *parser, const infix_t *power) {
    TRY(descend(parser));
    TRY(parse_typed(parser, power->level, NUMBER));
    parser->depth--;
    return MSSP_OK;
}

static mssp_status parse_at_level(parser_t *parser, int level, value_type_t *type) {
    TRY(parse_operand(parser, type));
    for (const infix_t *infix = next_infix(parser); infix && infix->level >= level;
         infix = next_infix(parser)) {
        if (infix->takes != ALIKE && infix->takes != *type) {
            return expected(parser, *type == TRUTH ? "a number before the operator"
                                                   : "a condition before the operator");
        }
        accept(parser, infix->spelling);
        TRY(infix->op == OP_POW ? parse_exponent(parser, infix)
                                : parse_typed(parser, infix->level + 1, *type));
        TRY(emit(parser, (instruction_t){.op = infix->op}));
        *type = infix->gives;
        /* Checkers and their versions group "a => b => c" differently. */
        if (infix->op == OP_IMPLIES && next_infix(parser) == infix &&
            (parser->of_properties || parser->outer)) {
            return expected(parser, "brackets around one of the implications");
        }
    }
    return level == 0 && comes_next(parser, "?") ? parse_branches(parser, type) : MSSP_OK;
}

static mssp_status parse_whole(pool_t *owner, const scope_t *scope, const char *text,
                               value_type_t wanted, expression_t *out, mssp_error *err) {
    parser_t parser = {.owner = owner,
                       .model = scope->model,
                       .of_properties = scope->of_properties,
                       .text = text,
                       .at = text,
                       .expression = out,
                       .err = err};
    TRY(parse_typed(&parser, 0, wanted));
    return *parser.at == '\0' ? MSSP_OK : expected(&parser, "an operator");
}

mssp_status expression_parse(pool_t *owner, const scope_t *scope, const char *text,
                             expression_t *out, mssp_error *err) {
    return parse_whole(owner, scope, text, TRUTH, out, err);
}

mssp_status expression_parse_number(pool_t *owner, const scope_t *scope, const char *text,
                                    expression_t *out, mssp_error *err) {
    return parse_whole(owner, scope, text, NUMBER, out, err);
}
