/* What a result says in words about how it came about. */
#ifndef MSSP_SOLVE_NOTE_H
#define MSSP_SOLVE_NOTE_H

#include "solve/result.h"

/* Writes an empty text if there is nothing to say. */
void write_note(const problem_t *problem, const answer_t *answer, const history_t *history,
                char note[MSSP_MESSAGE_SIZE]);

#endif
