#include "solvers/bounds/one_reply.h"

#include "objective/tally.h"

/* The weight of one agent of `group`, with all others at their floors. */
static double weight_at_floors(const problem_t *problem, const floors_t *floors, uint32_t group,
                               uint32_t time) {
    tally_t tally;
    tally_start(&tally, &problem->objective);
    for (uint32_t g = 0; g < problem->group_count; g++) {
        tally_add(&tally, problem->groups[g].team, floor_at(floors, g, time),
                  problem->groups[g].count - (g == group));
    }
    return tally_weight(&tally, problem->groups[group].team);
}

/* The floor's bound already counts each term with this agent at its floor, so what its best reply
 * costs beyond that is a gain. Times outside the window keep the floor's terms. */
static double gain_of_one_agent(replies_t *replies, const floors_t *floors, uint32_t group) {
    window_t window = replies->window;
    weights_t *weights = &replies->others.weights;
    double at_floor = 0, total_weight = 0;
    weights->most_beyond = 0;
    for (uint32_t time = window.first; time <= window.horizon; time++) {
        bool counts = time < window.horizon && time < floors->horizon;
        double weight = counts ? weight_at_floors(replies->problem, floors, group, time) : 0;
        weights->at[time - window.first] = weight;
        at_floor += weight * floor_at(floors, group, time);
        total_weight += weight;
    }
    return MAX(best_reply_cost(replies, group) - window_rounding(window) * total_weight - at_floor,
               0);
}

bound_t one_reply_bound(replies_t *replies, const floors_t *floors, uint32_t groups) {
    const problem_t *problem = replies->problem;
    bound_t bound = {floors->bound, MSSP_SCOPE_AUTONOMOUS, BY_ONE_REPLY, .window = replies->window};
    for (uint32_t g = 0; g < groups && !problem_is_stopped(problem); g++) {
        bound.value += problem->groups[g].count * gain_of_one_agent(replies, floors, g);
        bound.group = g;
    }
    return bound;
}
