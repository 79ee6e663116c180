/* PRISM's explicit and exact engines let a variable leave its range. Bounds are expressions, so it
 * takes PRISM to compare them with the values reached: a probe is a model of one state, with the
 * same constants, and a label for each range that holds if the range was left. */
#ifndef MSSP_CHECKER_RANGES_H
#define MSSP_CHECKER_RANGES_H

#include <mssp/model.h>

/* `listing` is the file from -exportprism, which spells out renamed modules and formulas. */
mssp_status ranges_write_probe(const mssp_model *model, const char *listing, const char *path,
                               mssp_error *err);

/* Fails if the built `probe` says that a variable of `model` left its range. */
mssp_status ranges_check(const mssp_model *model, const mssp_model *probe, mssp_error *err);

#endif
