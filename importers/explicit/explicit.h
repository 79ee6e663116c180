/* The explicit files of PRISM and Storm: .tra, .lab, .sta and rewards, or all in one .pexp. */
#ifndef MSSP_EXPLICIT_EXPLICIT_H
#define MSSP_EXPLICIT_EXPLICIT_H

#include "model/import.h"

/* Reads the transitions, and whichever other parts follow them in the same file. */
mssp_status explicit_parse(line_reader *lines, model_import *import, mssp_error *err);

/* Each is a line_parser whose context is a model_import. */
mssp_status explicit_parse_label_file(line_reader *lines, void *context, mssp_error *err);
mssp_status explicit_parse_valuation_file(line_reader *lines, void *context, mssp_error *err);

/* Adds a structure for the reward files of each number that lie beside the .tra at `path`. */
mssp_status explicit_read_reward_files(const char *path, model_import *import, mssp_error *err);

/* Labels the initial states that the transitions named, which must agree with a label "init". */
mssp_status explicit_mark_initial(model_import *import, mssp_error *err);

#endif
