/* A small problem whose bounds hold for a large one: its corridors, with exits.
 *
 * An exit stands for all the choices of a state that leave the corridor. It ends the trip, and
 * arrives at least as early as any plan that makes one of them. So each profile of the whole
 * problem has one here that is no worse. docs/proofs.md has the proof. */
#ifndef MSSP_MULTIAGENT_SEARCH_RELAXATION_H
#define MSSP_MULTIAGENT_SEARCH_RELAXATION_H

#include "agent/pass/floor_plans.h"
#include "multiagent/search/bound.h"
#include "multiagent/search/corridors.h"

typedef struct {
    pool_t memory, cut_memory;
    problem_t *whole;
    corridors_t *corridors; /* NULL if `problem` is the whole one */
    floor_table_t *floors;  /* of each team's whole MDP */
    problem_t *problem; /* to bound. Only its quotients and own optima differ from the whole's. */
} relaxation_t;

/* Bounds hold for the times up to `horizon`. With NULL for `corridors` the problem stays whole;
 * otherwise they must be open, and moves have durations. The relaxation needs relaxation_close()
 * even after a failure, and is unusable if this stops the budget. */
mssp_status relaxation_open(relaxation_t *relaxation, problem_t *problem, corridors_t *corridors,
                            uint32_t horizon, mssp_error *err);
void relaxation_close(relaxation_t *relaxation);

/* Makes relaxation->problem anew. First it widens the corridors until no exit gains a reply to the
 * others' floors more than `least_gain`. */
mssp_status relaxation_cut(relaxation_t *relaxation, const floors_t *floors, window_t window,
                           double least_gain, mssp_error *err);

/* Adds to the corridors the choices behind each exit by which some plan of `replies`, one for each
 * team, has gained more than `least_gain`. Returns whether there was one. */
bool relaxation_widen(relaxation_t *relaxation, const reply_t *replies, double least_gain);

/* For a bound that was found in relaxation->problem. */
void relaxation_add_to_witness(const relaxation_t *relaxation, bound_t *bound);

#endif
