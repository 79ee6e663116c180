/* Collects joint choices into a coordinated strategy that falls back on the own optima. */
#ifndef MSSP_MULTIAGENT_SEARCH_ROWS_H
#define MSSP_MULTIAGENT_SEARCH_ROWS_H

#include "multiagent/product/explorer.h"
#include "multiagent/search/answer.h"

/* A zeroed list is empty. */
typedef struct {
    pool_t memory;
    size_t count;
    VECTOR(uint32_t) states, choices;
    VECTOR(uint32_t) progress; /* empty without durations */
} row_list_t;

/* Sets the joint choice of an explorer that is visiting configuration `number`. False if the agents
 * are left to their own optima there. */
typedef bool joint_policy_t(void *context, uint32_t number);

/* Adds a row for each configuration that `policy` reaches from the start, which is number 0. The
 * explorer may be on the quotients. Failure shows in rows_strategy(). */
void rows_add_reached(row_list_t *rows, explorer_t *explorer, joint_policy_t *policy,
                      void *context);

/* Both release the list. The second values the strategy and keeps it if it is the better one. */
mssp_status rows_strategy(row_list_t *rows, const problem_t *problem, mssp_strategy **out,
                          mssp_error *err);
mssp_status rows_offer(row_list_t *rows, problem_t *problem, answer_t *answer, mssp_error *err);

#endif
