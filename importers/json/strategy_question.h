/* The members "question", "reward" and "resolution" of a strategy file. */
#ifndef MSSP_JSON_STRATEGY_QUESTION_H
#define MSSP_JSON_STRATEGY_QUESTION_H

#include <jansson.h>
#include <mssp/files.h>

/* Leaves *out NULL if the file has none. Otherwise it is one block, to release with free(). */
mssp_status strategy_read_question(const json_t *root, uint32_t version, const mssp_model *model,
                                   mssp_saved_question **out, mssp_error *err);

#endif
