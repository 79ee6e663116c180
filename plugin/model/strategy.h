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

/* Tells strategies for one model apart. Cache keys hold it. */
void strategy_hash(const mssp_strategy *strategy, char hash[MSSP_HASH_SIZE]);

/* The position of a randomised rule's weight. */
static inline size_t weight_index(const mssp_rule *rule, size_t choice, uint32_t now,
                                  uint32_t next) {
    return (choice * rule->memory + now) * rule->memory + next;
}

#endif
