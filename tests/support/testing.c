#include "testing.h"

#include <math.h>
#include <string.h>

void check_ok(mssp_status status, const mssp_error *err, const char *file, int line) {
    if (status != MSSP_OK) {
        print_error("failed with status %d: %s\n", status, err->message);
        _fail(file, line);
    }
}

void check_fails(mssp_status status, mssp_status expected, const char *words, const mssp_error *err,
                 const char *file, int line) {
    if (status != expected || !strstr(err->message, words)) {
        print_error("expected status %d and \"%s\", got status %d and \"%s\"\n", expected, words,
                    status, status == MSSP_OK ? "" : err->message);
        _fail(file, line);
    }
}

void check_close(double got, double expected, double tolerance, const char *file, int line) {
    double allowed = isinf(expected) ? 0 : tolerance * fabs(expected);
    if (got != expected && !(fabs(got - expected) <= allowed)) {
        print_error("expected %.17g, got %.17g\n", expected, got);
        _fail(file, line);
    }
}

void check_at_most(double low, double high, double tolerance, const char *file, int line) {
    if (!(low <= high || low <= high + tolerance * fabs(high))) {
        print_error("%.17g is above %.17g\n", low, high);
        _fail(file, line);
    }
}
