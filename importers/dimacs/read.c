/* "p cnf VARIABLES CLAUSES", then lines of quantifiers, then clauses that each end with 0. */
#include <inttypes.h>
#include <mssp/dimacs.h>

#include "io/lines.h"
#include "support/error.h"
#include "support/pool.h"

typedef struct {
    mssp_formula *formula;
    uint64_t promised; /* clauses */
    pool_t memory;
    VECTOR(int32_t) open; /* the literals of a clause whose 0 is still to come */
} dimacs_import;

/* Passes over comments. SATLIB's files end their data with a line "%". */
static mssp_status next_line(line_reader *lines, span *line, mssp_error *err) {
    do {
        TRY(lines_next(lines, line, err));
    } while (!span_is_empty(*line) && *line->at == 'c');
    if (span_is(*line, "%")) {
        line->at = line->end;
    }
    return MSSP_OK;
}

static mssp_status parse_header(dimacs_import *import, span line, mssp_error *err) {
    span rest = line;
    uint64_t variables = 0;
    if (!span_is(span_take_word(&rest), "p") || !span_is(span_take_word(&rest), "cnf") ||
        !span_take_count(&rest, &variables) || !span_take_count(&rest, &import->promised) ||
        !span_is_empty(rest)) {
        return FAIL_EXPECTED(err, "the header \"p cnf VARIABLES CLAUSES\"", line);
    }
    return mssp_formula_new(variables < UINT32_MAX ? (uint32_t)variables : UINT32_MAX,
                            &import->formula, err);
}

static mssp_status parse_quantifiers(dimacs_import *import, span line, mssp_error *err) {
    bool universal = *line.at++ == 'a';
    for (;;) {
        span rest = line;
        uint64_t variable = 0;
        if (!span_take_count(&line, &variable) || variable > UINT32_MAX) {
            return FAIL_EXPECTED(err, "a variable or the closing 0", span_take_word(&rest));
        }
        if (variable == 0) {
            span_skip_blanks(&line);
            return span_is_empty(line) ? MSSP_OK : FAIL_EXPECTED(err, "nothing after the 0", line);
        }
        mssp_quantifier quantifier = {(uint32_t)variable, universal};
        TRY(mssp_formula_add_quantifier(import->formula, quantifier, err));
    }
}

static mssp_status close_clause(dimacs_import *import, mssp_error *err) {
    if (mssp_formula_clauses(import->formula) == import->promised) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "this is clause %" PRIu64 ", but the header promises only %" PRIu64,
                    import->promised + 1, import->promised);
    }
    TRY(mssp_formula_add_clause(import->formula, import->open.at, import->open.count, err));
    import->open.count = 0;
    return MSSP_OK;
}

static mssp_status parse_literals(dimacs_import *import, span line, mssp_error *err) {
    while (!span_is_empty(line)) {
        span word = span_take_word(&line);
        int64_t literal = 0;
        if (!span_to_integer(word, &literal) || literal < -INT32_MAX || literal > INT32_MAX) {
            return FAIL_EXPECTED(err, "a literal or the 0 that ends a clause", word);
        }
        if (literal == 0) {
            TRY(close_clause(import, err));
        } else if (import->open.count == MSSP_MAX_FORMULA_LITERALS) {
            return FAIL(err, MSSP_ERR_TOO_LARGE, "the clause is past the limit of %d literals",
                        MSSP_MAX_FORMULA_LITERALS);
        } else if (!VECTOR_PUSH(&import->memory, import->open, (int32_t)literal)) {
            return FAIL_MEMORY(err);
        }
    }
    return MSSP_OK;
}

static mssp_status parse_line(dimacs_import *import, span line, mssp_error *err) {
    if (*line.at != 'a' && *line.at != 'e') {
        return parse_literals(import, line, err);
    }
    if (import->open.count > 0 || mssp_formula_clauses(import->formula) > 0) {
        return FAIL_EXPECTED(err, "a clause, since quantifiers come before all clauses", line);
    }
    return parse_quantifiers(import, line, err);
}

static mssp_status check_complete(const dimacs_import *import, mssp_error *err) {
    uint32_t clauses = mssp_formula_clauses(import->formula);
    if (import->open.count > 0) {
        return FAIL(err, MSSP_ERR_INPUT, "clause %u does not end with 0", clauses + 1);
    }
    return clauses == import->promised
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT,
                      "the header promises %" PRIu64 " clauses, but the file ends after %u",
                      import->promised, clauses);
}

static mssp_status parse_formula(line_reader *lines, void *context, mssp_error *err) {
    span line;
    TRY(next_line(lines, &line, err));
    TRY(parse_header(context, line, err));
    for (;;) {
        TRY(next_line(lines, &line, err));
        if (span_is_empty(line)) {
            return check_complete(context, err);
        }
        TRY(parse_line(context, line, err));
    }
}

mssp_status mssp_formula_read(const char *path, mssp_formula **out, mssp_error *err) {
    dimacs_import import = {0};
    mssp_status status = lines_parse_file(path, parse_formula, &import, err);
    pool_release(&import.memory);
    if (status != MSSP_OK) {
        mssp_formula_free(import.formula);
    }
    *out = status == MSSP_OK ? import.formula : NULL;
    return status;
}
