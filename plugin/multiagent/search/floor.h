/* The lower bound that every answer carries.
 *
 * For a fixed t, no strategy makes the joint curve lower than that of the agents' floors v_t, even
 * if they coordinate. So the sum of that *joint floor* over t, or over any
 * of its terms, is below the value of every strategy. docs/proofs.md has the proof. */
#ifndef MSSP_MULTIAGENT_SEARCH_FLOOR_H
#define MSSP_MULTIAGENT_SEARCH_FLOOR_H

#include "agent/pass/backward.h"
#include "multiagent/value/profile.h"

typedef struct {
    uint32_t horizon;
    double *curves; /* v_t of each group's start: groups x horizon */
    double loss;    /* by which its second half goes on as a geometric series; 1 if it does not */
    double bound;
    bool is_cut;         /* whether terms below VISIBLE_TERM were left out, to save time */
    backward_t **tables; /* for each team, the pass that the curves are from; or NULL */
} floors_t;

/* `baseline` is the evaluation of any profile: it says how many terms matter. On a large problem
 * the floors are cut. They then keep their tables in `table_owner`, unless that is NULL or they are
 * too large. */
mssp_status find_floor(problem_t *problem, const evaluation_t *baseline, pool_t *table_owner,
                       floors_t *out, mssp_error *err);

/* What a backward pass from the starts takes for all teams. */
backward_size_t pass_size(const problem_t *problem, uint32_t horizon);

/* Only the curves, up to `horizon`. */
mssp_status find_floor_curves(problem_t *problem, uint32_t horizon, floors_t *out, mssp_error *err);

/* If not, there is only one strategy, and the bound is the lower end of its value. */
bool someone_has_a_choice(const problem_t *problem);

/* Past the horizon this is 0, which is still a lower bound. */
static inline double floor_at(const floors_t *floors, uint32_t group, uint32_t time) {
    return time < floors->horizon ? floors->curves[(size_t)group * floors->horizon + time] : 0;
}

/* The joint floor of all agents but those of the group `except`, which may be NONE. */
double joint_floor(const problem_t *problem, const floors_t *floors, uint32_t except,
                   uint32_t time);

/* The weight of one agent of `group`, with all others at their floors. */
double weight_at_floors(const problem_t *problem, const floors_t *floors, uint32_t group,
                        uint32_t time);

/* What a time adds to the bound. */
static inline double floor_term(const problem_t *problem, const floors_t *floors, uint32_t time) {
    return objective_term(&problem->objective, joint_floor(problem, floors, NONE, time));
}

#endif
