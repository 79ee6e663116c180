#include <mssp/dimacs.h>
#include <mssp/generate.h>

#include "harness.h"

static void build_gadgets(const mssp_formula *formula) {
    mssp_error err;
    for (int kind = 0; kind < 3; kind++) {
        mssp_gadget *gadget = NULL;
        if (kind < 2 || mssp_formula_clauses(formula) <= 1) {
            accepted(kind == 0 ? mssp_generate_sat(formula, &gadget, &err)
                               : mssp_generate_qbf(formula, kind == 1, &gadget, &err),
                     &err);
        }
        mssp_gadget_free(gadget);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    mssp_error err = {""};
    mssp_formula *formula = NULL, *copy = NULL;
    if (accepted(mssp_formula_read(file_with(INPUT_FILE, bytes, size), &formula, &err), &err)) {
        const char *path = file_with(OTHER_FILE, "", 0);
        REQUIRE(mssp_formula_write(formula, path, &err) == MSSP_OK);
        REQUIRE(mssp_formula_read(path, &copy, &err) == MSSP_OK);
        REQUIRE(mssp_formula_clauses(copy) == mssp_formula_clauses(formula));
        if (mssp_formula_variables(formula) <= 4 && mssp_formula_clauses(formula) <= 4) {
            build_gadgets(formula);
        }
    }
    mssp_formula_free(copy);
    mssp_formula_free(formula);
    return 0;
}
