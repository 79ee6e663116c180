#include <mssp/dimacs.h>

#include "io/output.h"
#include "support/error.h"

static void write_number(output *file, int64_t number) {
    output_integer(file, number);
    output_char(file, ' ');
}

/* One line for each run of like quantifiers, as QDIMACS demands. */
static void write_prefix(output *file, const mssp_formula *formula) {
    uint32_t count = mssp_formula_quantifiers(formula);
    for (uint32_t i = 0; i < count;) {
        bool universal = mssp_formula_quantifier(formula, i).universal;
        output_text(file, universal ? "a " : "e ");
        for (; i < count && mssp_formula_quantifier(formula, i).universal == universal; i++) {
            write_number(file, mssp_formula_quantifier(formula, i).variable);
        }
        output_text(file, "0\n");
    }
}

mssp_status mssp_formula_write(const mssp_formula *formula, const char *path, mssp_error *err) {
    output *file = NULL;
    TRY(output_open(path, &file, err));
    output_text(file, "p cnf ");
    write_number(file, mssp_formula_variables(formula));
    output_integer(file, mssp_formula_clauses(formula));
    output_char(file, '\n');
    write_prefix(file, formula);
    for (uint32_t index = 0; index < mssp_formula_clauses(formula); index++) {
        mssp_clause clause = mssp_formula_clause(formula, index);
        for (uint32_t i = 0; i < clause.count; i++) {
            write_number(file, clause.literals[i]);
        }
        output_text(file, "0\n");
    }
    mssp_status status = output_commit(file, err);
    output_free(file);
    return status;
}
