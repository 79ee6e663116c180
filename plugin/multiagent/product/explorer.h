/* Explores the product: the MDP of all agents together, whose states are configurations.
 *
 * An explorer numbers configurations as it meets them, and stands on one configuration and one
 * joint choice at a time. Counting up to the growing number of configurations is a breadth-first
 * search:
 *
 *     explorer_add_start(explorer);
 *     for (uint32_t number = 0; number < explorer_count(explorer); number++) {
 *         explorer_visit(explorer, number);
 *         explorer_first_choice(explorer);
 *         do {
 *             FOR_EACH_OUTCOME(explorer) {
 *                 edge(number, explorer_add_outcome(explorer), explorer->outcomes.probability);
 *             }
 *         } while (explorer_next_choice(explorer));
 *     }
 *
 * To follow a strategy instead, use explorer_look_up_row(), or fill `choices` directly and call
 * explorer_join_choices().
 *
 * With durations a step goes from one event to the next: see positions.h and timed_choices.h. Only
 * the moves that end then have outcomes. */
#ifndef MSSP_MULTIAGENT_PRODUCT_EXPLORER_H
#define MSSP_MULTIAGENT_PRODUCT_EXPLORER_H

#include "multiagent/product/choices.h"
#include "multiagent/product/configurations.h"
#include "multiagent/product/outcomes.h"
#include "multiagent/product/slot_rows.h"
#include "multiagent/product/timed_choices.h"

typedef struct {
    pool_t memory; /* for the caller's own use too */
    slots_t slots;
    const mdp_t **moving; /* each slot's MDP, with the edges that outcomes.h asks for */
    bool is_timed;
    configuration_set_t configurations;
    uint32_t *states;    /* the current configuration: a position for each slot, then the clock */
    uint32_t *choices;   /* the current joint choice: an MDP choice or STAYS for each slot */
    outcomes_t outcomes; /* the current outcome of that joint choice */
    uint32_t *going_on;  /* the next position of each slot whose move does not end */
    uint32_t *row_states, *row_progress, *row_choices; /* scratch for a row of a table */
} explorer_t;

/* Fails if the positions in the MDP are too many to number. */
mssp_status check_positions(const mdp_t *mdp, mssp_error *err);

/* Opens a zeroed explorer, which needs explorer_free() even after a failure. `slots` should come
 * from slots_new(&explorer->memory, ...), whose failure is then reported here. Each configuration
 * gets a zeroed record of `record_bytes` for the caller.
 *
 * A strategy may depend on more than the agents' states. If `clock_limit` is not 0, a configuration
 * also holds a number below it, its clock, whose meaning is the caller's. */
mssp_status explorer_open(explorer_t *explorer, slots_t slots, uint32_t clock_limit,
                          size_t record_bytes, mssp_error *err);
void explorer_free(explorer_t *explorer);

/* Whether memory has run out. */
static inline bool explorer_failed(const explorer_t *explorer) {
    return explorer->memory.failed || explorer->configurations.memory.failed;
}

static inline uint32_t explorer_count(const explorer_t *explorer) {
    return explorer->configurations.count;
}

/* Valid until the next configuration is added. */
static inline void *explorer_record(const explorer_t *explorer, uint32_t number) {
    return configurations_record(&explorer->configurations, number);
}

/* Numbers the configuration in which the agents start, with clock 0. NONE if memory ran out. */
uint32_t explorer_add_start(explorer_t *explorer);

static inline void explorer_visit(explorer_t *explorer, uint32_t number) {
    configurations_states(&explorer->configurations, number, explorer->states);
}

static inline uint32_t explorer_clock(const explorer_t *explorer) {
    return explorer->states[explorer->slots.count];
}

/* Sets the clock that outcomes have from now on. */
static inline void explorer_set_next_clock(explorer_t *explorer, uint32_t clock) {
    explorer->outcomes.states[explorer->slots.count] = clock;
}

static inline void explorer_first_choice(explorer_t *explorer) {
    if (explorer->is_timed) {
        first_timed_joint_choice(&explorer->slots, explorer->states, explorer->choices);
    } else {
        reset_joint_choice(&explorer->slots, explorer->states, explorer->choices, 0);
    }
}

/* False after the last. */
static inline bool explorer_next_choice(explorer_t *explorer) {
    return explorer->is_timed
               ? next_timed_joint_choice(&explorer->slots, explorer->states, explorer->choices)
               : next_joint_choice(&explorer->slots, explorer->states, explorer->choices);
}

/* Whether the slot needs a choice before explorer_join_choices(). If so, it holds a state. */
static inline bool explorer_is_to_choose(const explorer_t *explorer, uint32_t slot) {
    return position_given_choice(explorer->slots.mdp[slot], explorer->states[slot]) == NONE;
}

/* See join_choices(). */
static inline void explorer_join_choices(explorer_t *explorer) {
    if (explorer->is_timed) {
        join_choices(&explorer->slots, explorer->states, explorer->choices);
    }
}

/* If the strategy's table has a row for the current configuration, makes that row the current joint
 * choice. Where nobody is to choose, the only joint choice counts as found. */
mssp_status explorer_look_up_row(explorer_t *explorer, const mssp_strategy *strategy, bool *found,
                                 mssp_error *err);

/* Part of explorer_first_outcome(). */
void explorer_choose_timed_moves(explorer_t *explorer);

/* Takes the current joint choice. False if it has no outcome, because the run surely ends. */
static inline bool explorer_first_outcome(explorer_t *explorer) {
    if (explorer->is_timed) {
        explorer_choose_timed_moves(explorer);
    } else {
        outcomes_choose(&explorer->outcomes, explorer->moving, explorer->choices);
    }
    return outcomes_first(&explorer->outcomes);
}

#define FOR_EACH_OUTCOME(explorer)                                                                 \
    for (bool has_outcome = explorer_first_outcome(explorer); has_outcome;                         \
         has_outcome = outcomes_next(&(explorer)->outcomes))

/* The number of the current outcome, which may be new; NONE if memory ran out. */
static inline uint32_t explorer_add_outcome(explorer_t *explorer) {
    return configurations_add(&explorer->configurations, explorer->outcomes.states);
}

/* The number of the current outcome, or NONE if it has none yet. */
static inline uint32_t explorer_find_outcome(explorer_t *explorer) {
    return configurations_find(&explorer->configurations, explorer->outcomes.states);
}

/* Whether the slot's move ends in the current outcome. */
static inline bool explorer_move_ends(const explorer_t *explorer, uint32_t slot) {
    return explorer->outcomes.moves[slot].successor != &explorer->going_on[slot];
}

/* The chance that the run ends under the joint choice that was last taken. */
static inline double explorer_arrival(const explorer_t *explorer) {
    return outcomes_arrival(&explorer->outcomes);
}

/* The ticks that the current joint choice adds to the value. */
static inline uint32_t explorer_step_cost(const explorer_t *explorer) {
    return explorer->is_timed
               ? joint_duration(&explorer->slots, explorer->states, explorer->choices)
               : 1;
}

#endif
