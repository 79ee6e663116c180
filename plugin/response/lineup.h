/* A profile as counts of agents on plans, valued from the plans' survival curves alone. */
#ifndef MSSP_RESPONSE_LINEUP_H
#define MSSP_RESPONSE_LINEUP_H

#include "response/timeline.h"

typedef struct {
    uint32_t squad, count;
    const reply *plan;
} posting;

typedef VECTOR(posting) lineup;

/* What the lineup's agents make of a further agent's lateness. */
void lineup_weights(const lineup *agents, window span, weights *out);

/* The value with `count` further agents on `plan`, given the others' weights. Past the horizon it
 * uses the paper's tail bound, so it is never below the true value. */
double value_with(const weights *others, const reply *plan, uint32_t count, window span);

/* Adds agents, to a posting with the same curve if there is one. Otherwise `plan` is copied into
 * `owner`. False if memory ran out. */
bool lineup_post(pool *owner, lineup *agents, uint32_t squad_index, uint32_t count,
                 const reply *plan, window span);

/* Drops the postings without agents. */
void lineup_tidy(lineup *agents);
bool lineup_copy(pool *owner, lineup *to, const lineup *from);

mssp_status lineup_profile(const problem *task, const lineup *agents, mssp_strategy **out,
                           mssp_error *err);

#endif
