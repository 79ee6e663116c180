/* What the agents do.
 *
 * Each agent follows a plan: a rule, and the moments at which it departs from that rule. A
 * coordinated strategy adds a table from configurations to joint choices. The agents obey the table
 * until they first reach a configuration that it lacks, and follow their plans from then on.
 *
 * The functions that add to a strategy copy and check their arguments. */
#ifndef MSSP_STRATEGY_H
#define MSSP_STRATEGY_H

#include <mssp/instance.h>

MSSP_BEGIN_API

enum { MSSP_MAX_MEMORY_STATES = 64 };

typedef struct mssp_strategy mssp_strategy;

/* Exactly one of `choices` and `weights` is set. */
typedef struct {
    uint32_t memory; /* the number of memory states; an agent starts in memory state 0 */
    /* Deterministic, with memory 1: the choice for each state. */
    const uint32_t *choices;
    /* Randomised: with c = mssp_model_first_choice(state) + choice, the chance of taking that
     * choice in memory state `now` and moving to memory state `next` is
     * weights[(c * memory + now) * memory + next]. */
    const double *weights;
} mssp_rule;

/* An agent that is in `state` after `step` steps takes `choice` instead of its rule's. */
typedef struct {
    uint32_t step, state, choice;
} mssp_departure;

typedef struct {
    uint32_t rule; /* deterministic if there are departures */
    size_t departure_count;
    const mssp_departure *departures; /* kept sorted by step, then state */
} mssp_plan;

/* Agents of one team are interchangeable, so a row stands for all of their permutations. A table
 * with rows needs deterministic plans without departures, the same one throughout a team. */
typedef struct {
    size_t rows;
    const uint32_t *teams;   /* one for each agent, each below the number of agents */
    const uint32_t *states;  /* rows x agents; kept ascending within a team, and rows in order */
    const uint32_t *choices; /* rows x agents */
} mssp_table;

/* In a timed table, the choice of an agent that makes no move yet. */
#define MSSP_WAIT UINT32_MAX

/* Every agent starts out assigned to plan 0. The strategy retains `model`. */
MSSP_API mssp_status mssp_strategy_new(const mssp_model *model, uint32_t agents,
                                       mssp_strategy **out, mssp_error *err);
/* Strategies are reference-counted, and must not be changed once they are shared. */
MSSP_API mssp_strategy *mssp_strategy_retain(const mssp_strategy *strategy);
MSSP_API void mssp_strategy_free(mssp_strategy *strategy);

/* The weights of each state and memory state must sum to 1 within 1e-9. */
MSSP_API mssp_status mssp_strategy_add_rule(mssp_strategy *strategy, const mssp_rule *rule,
                                            uint32_t *index, mssp_error *err);
MSSP_API mssp_status mssp_strategy_add_plan(mssp_strategy *strategy, const mssp_plan *plan,
                                            uint32_t *index, mssp_error *err);
MSSP_API mssp_status mssp_strategy_assign(mssp_strategy *strategy, uint32_t agent, uint32_t plan,
                                          mssp_error *err);
/* Makes the strategy a coordinated one. Call it last. */
MSSP_API mssp_status mssp_strategy_set_table(mssp_strategy *strategy, const mssp_table *table,
                                             mssp_error *err);

/* The same for moves with durations. `progress` is rows x agents. It is 0 for an agent that is in
 * its state and is to choose. Otherwise the agent is under way: the move choices[cell] that it
 * began in states[cell] has run progress - 1 ticks without ending.
 *
 * In a row, either one agent makes a move that may end at once and the others that are to choose
 * have MSSP_WAIT, or none of those waits. An agent that has come to a state from which the model
 * has no path to its targets is idle: rows show it in that state for good, with progress 0 and
 * MSSP_WAIT, and it is never to choose.
 *
 * The table is consulted at the start, after each move that may end at once, and at every moment at
 * which some agent's move may end, whether or not it does. A configuration in which nobody is to
 * choose needs no row, and does not leave the table. Off the table, the agents finish the moves
 * that are under way and then follow their rules. A table that makes instant moves for ever keeps
 * the others waiting for ever. */
MSSP_API mssp_status mssp_strategy_set_timed_table(mssp_strategy *strategy, const mssp_table *table,
                                                   const uint32_t *progress, mssp_error *err);

/* The same for a table that depends on the time, as one for a cap does. `times` has a tick for each
 * row, at which alone the row holds, and rows are kept in order of it. Such a table can only be
 * followed under a cap. It is a timed one even if the instance counts steps, so agents may be idle
 * in it; NULL `progress` is all 0. At tick 0 a configuration needs a row even if nobody is to
 * choose. */
MSSP_API mssp_status mssp_strategy_set_clocked_table(mssp_strategy *strategy,
                                                     const mssp_table *table,
                                                     const uint32_t *progress,
                                                     const uint32_t *times, mssp_error *err);

/* Says what the departures and the table count, if that is not steps. A strategy that has neither
 * needs no clock, and can be followed under any reward. */
MSSP_API mssp_status mssp_strategy_set_clock(mssp_strategy *strategy, const mssp_clock *clock,
                                             mssp_error *err);
/* NULL if none was set. */
MSSP_API const mssp_clock *mssp_strategy_clock(const mssp_strategy *strategy);

MSSP_API const mssp_model *mssp_strategy_model(const mssp_strategy *strategy);
MSSP_API uint32_t mssp_strategy_agents(const mssp_strategy *strategy);
MSSP_API uint32_t mssp_strategy_rules(const mssp_strategy *strategy);
MSSP_API const mssp_rule *mssp_strategy_rule(const mssp_strategy *strategy, uint32_t index);
MSSP_API uint32_t mssp_strategy_plans(const mssp_strategy *strategy);
MSSP_API const mssp_plan *mssp_strategy_plan(const mssp_strategy *strategy, uint32_t index);
MSSP_API uint32_t mssp_strategy_plan_of(const mssp_strategy *strategy, uint32_t agent);
/* NULL for an autonomous profile. */
MSSP_API const mssp_table *mssp_strategy_table(const mssp_strategy *strategy);
/* NULL unless the table is timed. */
MSSP_API const uint32_t *mssp_strategy_progress(const mssp_strategy *strategy);
/* The tick of each row, or NULL unless the table depends on the time. */
MSSP_API const uint32_t *mssp_strategy_row_times(const mssp_strategy *strategy);

typedef struct {
    uint32_t choice, memory;
    double probability;
} mssp_move;

/* The likeliest move of an agent that follows its plan. */
MSSP_API mssp_move mssp_strategy_move(const mssp_strategy *strategy, uint32_t agent, uint32_t step,
                                      uint32_t state, uint32_t memory);

/* What each agent does when the agents are in `states`. If the table has that configuration, sets
 * *found and fills `choices`, one for each agent. */
MSSP_API mssp_status mssp_strategy_lookup(const mssp_strategy *strategy, const uint32_t *states,
                                          uint32_t *choices, bool *found, mssp_error *err);
/* The same where some agents are under way. `choices` holds their moves on entry. */
MSSP_API mssp_status mssp_strategy_lookup_timed(const mssp_strategy *strategy,
                                                const uint32_t *states, const uint32_t *progress,
                                                uint32_t *choices, bool *found, mssp_error *err);
/* The same at a given tick, which matters only if the rows have times. The two lookups above are
 * those at tick 0. `progress` may be NULL. */
MSSP_API mssp_status mssp_strategy_lookup_at(const mssp_strategy *strategy, uint32_t tick,
                                             const uint32_t *states, const uint32_t *progress,
                                             uint32_t *choices, bool *found, mssp_error *err);

MSSP_END_API
#endif
