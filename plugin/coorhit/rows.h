/* Collects joint choices into a coordinated strategy that falls back on the own optima. */
#ifndef MSSP_COORHIT_ROWS_H
#define MSSP_COORHIT_ROWS_H

#include "product/seating.h"
#include "solve/answer.h"

/* A zeroed list is empty. */
typedef struct {
    pool memory;
    size_t count;
    VECTOR(uint32_t) states, choices;
} row_list;

/* Takes arena states and arena choices by slot. Failure shows in rows_strategy(). */
void rows_add(row_list *rows, const seating *seats, const uint32_t *states,
              const uint32_t *choices);

/* Both release the list. The second values the strategy and keeps it if it is the better one. */
mssp_status rows_strategy(row_list *rows, const problem *task, mssp_strategy **out,
                          mssp_error *err);
mssp_status rows_offer(row_list *rows, problem *task, answer *best, mssp_error *err);

#endif
