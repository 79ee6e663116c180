/* A profile as counts of agents on plans, valued from the plans' survival curves alone. */
#ifndef MSSP_MULTIAGENT_LINEUP_H
#define MSSP_MULTIAGENT_LINEUP_H

#include "agent/timeline.h"

typedef struct {
    uint32_t group, count;
    const reply_t *plan;
} posting_t;

typedef VECTOR(posting_t) lineup_t;

/* What the lineup's agents make of a further agent's lateness. */
void lineup_weights(const lineup_t *agents, window_t span, weights_t *out);

/* The value with `count` further agents on `plan`, given the others' weights. Past the horizon it
 * uses the paper's tail bound, so it is never below the true value. */
double value_with(const weights_t *others, const reply_t *plan, uint32_t count, window_t span);

/* Adds agents, to a posting with the same curve if there is one. Otherwise `plan` is copied into
 * `owner`. False if memory ran out. */
bool lineup_post(pool_t *owner, lineup_t *agents, uint32_t group_index, uint32_t count,
                 const reply_t *plan, window_t span);

/* Drops the postings without agents. */
void lineup_tidy(lineup_t *agents);
bool lineup_copy(pool_t *owner, lineup_t *to, const lineup_t *from);

mssp_status lineup_profile(const problem_t *problem, const lineup_t *agents, mssp_strategy **out,
                           mssp_error *err);

#endif
