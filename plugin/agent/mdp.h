/* The MDP of one team: the states of a model that its agents can reach before they arrive.
 *
 * Targets are not states of it. A choice's chance of entering one is `arrive`, and with the
 * probabilities of its edges that sums to 1. States are renumbered breadth first from the starts,
 * and keep their choices in order. The choices of state s run from first_choice[s] up to, but
 * without, first_choice[s + 1], and likewise the edges of a choice.
 *
 * The outcomes of a move may differ in duration. Each edge of its choice then has a spread, and so
 * has its arrival. Only outcomes that take no time are split off, into an instant choice: if the
 * move does not end at once, the agent is in an extra state that is "under way", whose only choice
 * is the rest of the move.
 *
 * The product of several agents needs each choice to have one duration. So an MDP can also be built
 * *in stages*, in which a move is split in that way at every time at which it may end. */
#ifndef MSSP_AGENT_MDP_H
#define MSSP_AGENT_MDP_H

#include <mssp/instance.h>

#include "agent/spread.h"

/* A move of the model that has begun. */
typedef struct {
    uint32_t choice;  /* its position in its state */
    uint32_t elapsed; /* the ticks that it has run without ending */
} under_way_t;

typedef struct {
    uint32_t states, choices, edges;
    uint32_t starts; /* the states in which agents begin are numbered first */
    /* If several arrivals are needed, 1 + the dead end in which the product keeps an agent that has
     * arrived. No edge leads there. Otherwise 0. */
    uint32_t arrived;
    uint32_t *first_choice; /* states + 1 */
    uint32_t *first_edge;   /* choices + 1 */
    uint32_t *successor;
    double *probability;
    double *arrive;        /* for each choice */
    uint32_t *model_state; /* each state's number in the model */
    uint32_t *mdp_state;   /* each model state's number here, or NONE */
    uint32_t *earliest;    /* the least time from a start; without durations, ascending */
    uint32_t *distance;    /* the least time to a target, or NONE */

    /* These are NULL if every choice takes one tick. */
    /* Of each choice, or of its quickest outcome. Never 0 in a state without a distance. */
    uint32_t *duration;
    /* What a lone agent expects to pay for each choice, or NULL if that is its duration. */
    double *cost;
    under_way_t *under_way;          /* for each state; `elapsed` is NONE in those of the model */
    uint32_t *shortest_choice;       /* for each state: see shortest_path_choice() */
    const struct instants *instants; /* NULL too if no choice is instant */
    uint32_t longest_duration;       /* of any outcome; at least 1 */

    /* These are NULL if each choice has one duration. */
    uint32_t *latest;  /* for each choice, the ticks of its slowest outcome; 0 without a spread */
    spread_t *spreads; /* see mdp_spread() */
} mdp_t;

typedef enum { WITH_SPREADS, IN_STAGES } mdp_form_t;

/* An empty MDP with room for this much. It has no `model_state` and no `mdp_state`. Failure is
 * reported in owner->failed. */
mdp_t mdp_allocate(pool_t *owner, size_t states, size_t choices, size_t edges);

/* The same with durations, but without `under_way`. */
mdp_t mdp_allocate_timed(pool_t *owner, size_t states, size_t choices, size_t edges);

/* Adds room for spreads to an empty MDP with durations, unless it has that. */
void mdp_allow_spreads(pool_t *owner, mdp_t *mdp, size_t choices, size_t edges);

/* Room for this much, with durations, costs and spreads if `like` has them. */
mdp_t mdp_allocate_like(pool_t *owner, const mdp_t *like, size_t states, size_t choices,
                        size_t edges);

/* Appends a choice of another MDP, with each successor s renumbered to s * factor + offset. */
void mdp_copy_choice(mdp_t *to, const mdp_t *from, uint32_t choice, uint32_t factor,
                     uint32_t offset);

/* Marks the targets in `mdp_state` while the MDP is built. */
#define TARGET_MARK (NONE - 1)

/* The number of a state of the model, which is the next one if it has none yet. */
uint32_t mdp_discover(mdp_t *mdp, uint32_t model_state);

/* Appends a choice whose edges and spreads have been written, and sums those up. */
void mdp_end_spread_choice(mdp_t *mdp);

/* No agent of the team may start on a target. Leaves `distance` to find_distances(). */
mssp_status mdp_build(pool_t *owner, const mssp_instance *instance, uint32_t team, mdp_form_t form,
                      mdp_t *out, mssp_error *err);

/* The same for the first team, with every state but its targets as a start. */
mssp_status mdp_build_everywhere(pool_t *owner, const mssp_instance *instance, mdp_t *out,
                                 mssp_error *err);

/* The MDP in which an agent also chooses its next memory state (the paper's Theorem 5). State s
 * with memory m becomes s * memory + m, and its choice c with next memory n becomes its choice
 * c * memory + n. The result has no `model_state` and no `mdp_state`. */
mssp_status mdp_with_memory(pool_t *owner, const mdp_t *plain, uint32_t memory, mdp_t *out,
                            mssp_error *err);

static inline uint32_t mdp_duration(const mdp_t *mdp, uint32_t choice) {
    return mdp->duration ? mdp->duration[choice] : 1;
}

static inline double mdp_cost(const mdp_t *mdp, uint32_t choice) {
    return mdp->cost ? mdp->cost[choice] : mdp_duration(mdp, choice);
}

static inline bool mdp_has_spread(const mdp_t *mdp, uint32_t choice) {
    return mdp->latest && mdp->latest[choice] > 0;
}

static inline uint32_t mdp_latest(const mdp_t *mdp, uint32_t choice) {
    return mdp_has_spread(mdp, choice) ? mdp->latest[choice] : mdp_duration(mdp, choice);
}

static inline double mdp_mean_ticks(const mdp_t *mdp, uint32_t choice) {
    return mdp_has_spread(mdp, choice) ? mdp->cost[choice] : mdp_duration(mdp, choice);
}

/* The *ways* of a choice are its edges and, numbered first_edge[choice + 1], its arrival. This is
 * the state that one leads to, or NONE for a target. */
static inline uint32_t mdp_end_of_way(const mdp_t *mdp, uint32_t choice, uint32_t way) {
    return way < mdp->first_edge[choice + 1] ? mdp->successor[way] : NONE;
}

/* The outcomes that take a way, for any choice. There are none for an arrival that cannot happen.
 */
static inline spread_t mdp_spread(const mdp_t *mdp, uint32_t choice, uint32_t way) {
    static const uint32_t one_step = 1;
    if (mdp_has_spread(mdp, choice)) {
        return mdp->spreads[(size_t)way + choice];
    }
    bool is_edge = way < mdp->first_edge[choice + 1];
    return (spread_t){mdp->duration ? &mdp->duration[choice] : &one_step,
                      is_edge ? &mdp->probability[way] : &mdp->arrive[choice], NULL,
                      is_edge || mdp->arrive[choice] > 0};
}

/* The ticks of the quickest outcome of a way that has some. */
static inline uint32_t mdp_soonest(const mdp_t *mdp, uint32_t choice, uint32_t way) {
    return mdp_spread(mdp, choice, way).ticks[0];
}

/* Of all ways of the choices from `first` up to, but without, `end`, as far as they have spreads.
 */
size_t mdp_count_outcomes(const mdp_t *mdp, uint32_t first, uint32_t end);

static inline bool mdp_is_under_way(const mdp_t *mdp, uint32_t state) {
    return mdp->under_way && mdp->under_way[state].elapsed != NONE;
}

/* Stops short of NONE, at a time that no pass reaches. */
static inline uint32_t add_ticks(uint32_t time, uint32_t duration) {
    return (uint32_t)MIN((size_t)time + duration, NONE - 1);
}

/* The expectation of `values` after `choice`, where a target has the value 0. */
static inline double mdp_expect(const mdp_t *mdp, uint32_t choice, const double *values) {
    double sum = 0;
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        sum += mdp->probability[e] * values[mdp->successor[e]];
    }
    return sum;
}

/* The same as mdp->arrived, where each state has so many memory states. */
static inline uint32_t arrived_with_memory(const mdp_t *mdp, uint32_t memory) {
    return mdp->arrived ? (mdp->arrived - 1) * memory + 1 : 0;
}

#endif
