/* The layout of a strategy, and the checks that its parts share. */
#ifndef MSSP_MODEL_STRATEGY_H
#define MSSP_MODEL_STRATEGY_H

#include <mssp/instance.h>
#include <mssp/strategy.h>

#include "model/model.h"
#include "support/error.h"

struct mssp_strategy {
    pool_t memory;
    atomic_size_t references;
    mssp_model *model;
    uint32_t agents;
    VECTOR(mssp_rule) rules;
    VECTOR(mssp_plan) plans;
    uint32_t *plan_of;
    mssp_clock clock;   /* without a `tick` if it counts steps */
    mssp_table table;   /* without `teams` in an autonomous profile */
    uint32_t *progress; /* of the table's cells; NULL unless it is timed */
    uint32_t *times;    /* of its rows; NULL unless it depends on the time */
    uint32_t *by_team;  /* the agents in order of their teams in the table */
};

/* Fails unless the strategy is complete, and is for this model and these agents. */
mssp_status strategy_check_fit(const mssp_strategy *strategy, const mssp_instance *instance,
                               mssp_error *err);

/* Whether it has departures or rows, which depend on what a tick is. */
bool strategy_needs_clock(const mssp_strategy *strategy);

/* Part of strategy_check_fit(). */
mssp_status strategy_check_clock(const mssp_strategy *strategy, const mssp_instance *instance,
                                 mssp_error *err);

/* Gives a solver's strategy the clock of its instance, if it needs one. */
mssp_status strategy_adopt_clock(mssp_strategy *strategy, const mssp_instance *instance,
                                 mssp_error *err);

/* Of the plans that some agent other than a timer follows, and of the table. */
typedef struct {
    uint32_t plans, randomised_plans;
    size_t departures, rows;
} strategy_size_t;

strategy_size_t strategy_size(const mssp_strategy *strategy);

/* Gives the agents of `to` the plans that the same agents have in `from`, all but `except`, which
 * may be NONE. Only the plans and rules in use are copied. The model of `to` may have further
 * states with one choice each, or lack such states. */
mssp_status strategy_copy_plans(mssp_strategy *to, const mssp_strategy *from, uint32_t except,
                                mssp_error *err);

/* Adds a plan that takes the first choice of each state. */
mssp_status strategy_add_first_choices(mssp_strategy *strategy, uint32_t *plan, mssp_error *err);

/* Returns `status`. If that is a failure, it frees *strategy and sets it to NULL. */
static inline mssp_status strategy_drop_unless(mssp_status status, mssp_strategy **strategy) {
    if (status != MSSP_OK) {
        mssp_strategy_free(*strategy);
        *strategy = NULL;
    }
    return status;
}

/* Tells strategies for one model apart. Cache keys hold it. */
void strategy_hash(const mssp_strategy *strategy, char hash[MSSP_HASH_SIZE]);

/* The position of a randomised rule's weight. */
static inline size_t weight_index(const mssp_rule *rule, size_t choice, uint32_t now,
                                  uint32_t next) {
    return (choice * rule->memory + now) * rule->memory + next;
}

/* For CLOSED_BY. */
static inline void strategy_let_go(mssp_strategy **strategy) {
    mssp_strategy_free(*strategy);
}

#endif
