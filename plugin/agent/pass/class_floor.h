/* The floor of a class of plans: those that make none of some banned choices.
 *
 * With bans, the least chance of missing a deadline depends on the time and the deadline, and not
 * only on their difference. It still equals the free floor wherever the best plan for that deadline
 * meets no ban. So only the pairs of a state and a time whose floor changes are computed, for all
 * deadlines at once, by passing the changes backward from the bans. */
#ifndef MSSP_AGENT_PASS_CLASS_FLOOR_H
#define MSSP_AGENT_PASS_CLASS_FLOOR_H

#include "agent/cycles.h"
#include "agent/pass/reply.h"
#include "agent/reach.h"
#include "support/heap.h"

/* What all classes of one MDP share. It does not change once it is built. */
typedef struct {
    const mdp_t *mdp;
    window_t window;   /* the deadlines are its times, without the horizon */
    backward_t *floor; /* NULL if the budget stopped it */
    predecessors_t predecessors;
} free_floor_t;

mssp_status free_floor_build(pool_t *owner, const mdp_t *mdp, window_t window, budget_t *budget,
                             free_floor_t *out, mssp_error *err);

typedef struct {
    uint32_t state, time;
    size_t values; /* where its floors begin in the class's, from its first deadline in reach on */
    bool has_changed;
    bool is_solved; /* together with the other members of its cycle of instant moves */
} class_entry_t;

/* One thread's scratch, which holds the class that was computed last. */
typedef struct {
    pool_t *owner;
    const free_floor_t *free;
    size_t max_values;
    uint32_t *entry_of; /* 1 + the entry of each pair of the free floor, or 0 */
    VECTOR(class_entry_t) entries;
    VECTOR(double) values;
    heap_t queue;
    double *after; /* the floors after one choice */
    vectors_t vectors;
    cycle_solver_t cycles;
    VECTOR(double) cycle_costs; /* the floors after each choice of a cycle's members */
    size_t work;
} class_floor_t;

/* Like the next, this reports failure in owner->failed. Once a class has `max_values` floors, its
 * other pairs keep the free ones, which is still a lower bound. */
class_floor_t class_floor_new(pool_t *owner, const free_floor_t *free, size_t max_values,
                              budget_t *budget);

void class_floor_compute(class_floor_t *floor, bans_t bans);

/* Writes the floor of a start for each deadline. */
void class_floor_curve(const class_floor_t *floor, uint32_t start, double *out);

/* By how much taking `choice` raises the floors of a state and a time, summed over the deadlines
 * with a weight for each. */
double class_floor_regret(class_floor_t *floor, const double *weight, uint32_t state, uint32_t time,
                          uint32_t choice);

#endif
