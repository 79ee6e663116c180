/* Moves with durations: the part of mdp_build() that is about time. */
#ifndef MSSP_AGENT_MDP_TIMED_H
#define MSSP_AGENT_MDP_TIMED_H

#include "agent/mdp.h"
#include "model/durations.h"
#include "support/error.h"

/* Of a model's choice, the branches that last `end` ticks end with this stage. Those that last
 * longer go on together, along the last edge of the MDP's choice. Shorter ones are over. */
typedef struct {
    uint32_t first_branch, end_branch;
    uint32_t end;
} stage_t;

/* The stage that follows `elapsed` ticks of a move, or its first if that is NONE. */
stage_t stage_after(const mssp_model *model, const durations_t *durations, uint32_t model_choice,
                    uint32_t elapsed);

/* The stage that a choice of the instance's MDP stands for. */
stage_t stage_of_choice(const mssp_instance *instance, const mdp_t *mdp, uint32_t state,
                        uint32_t choice);

typedef struct {
    mdp_t *mdp;
    const mssp_model *model;
    const durations_t *durations; /* NULL if every move takes one tick */
    mdp_form_t form;
    spread_writer_t outcomes;
} timed_builder_t;

/* At least what the MDP needs. */
typedef struct {
    size_t later_stages; /* those that are not a move's first */
    size_t edges;
    size_t outcomes; /* of spreads */
} timed_size_t;

timed_size_t measure_timed_moves(const timed_builder_t *builder);

/* Appends the choices of a state, and numbers the new states that they lead to. */
void add_timed_choices(timed_builder_t *builder, uint32_t state);

/* Fills in mdp->earliest by Dijkstra's algorithm. */
mssp_status find_earliest_times(mdp_t *mdp, mssp_error *err);

#endif
