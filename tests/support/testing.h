/* cmocka, with the headers that it needs first, and the assertions that it lacks. */
#ifndef MSSP_TESTS_TESTING_H
#define MSSP_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <mssp/status.h>

/* Both need an `mssp_error err` in scope, which `call` fills. */
#define assert_ok(call) check_ok(call, &err, __FILE__, __LINE__)
#define assert_fails(call, status, words) check_fails(call, status, words, &err, __FILE__, __LINE__)

/* Tolerances are relative, and infinity equals only itself. */
#define assert_close(got, expected, tolerance)                                                     \
    check_close(got, expected, tolerance, __FILE__, __LINE__)
#define assert_at_most(low, high, tolerance) check_at_most(low, high, tolerance, __FILE__, __LINE__)

void check_ok(mssp_status status, const mssp_error *err, const char *file, int line);
void check_fails(mssp_status status, mssp_status expected, const char *words, const mssp_error *err,
                 const char *file, int line);
void check_close(double got, double expected, double tolerance, const char *file, int line);
void check_at_most(double low, double high, double tolerance, const char *file, int line);

#endif
