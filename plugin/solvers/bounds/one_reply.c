#include "solvers/bounds/one_reply.h"

/* The floor's bound already counts each term with this agent at its floor, so what its best reply
 * costs beyond that is a gain. Times outside the window keep the floor's terms. */
double one_reply_gain(replies_t *replies, const floors_t *floors, uint32_t group) {
    const problem_t *problem = replies->problem;
    window_t window = replies->window;
    double at_floor = 0, total_weight = 0;
    replies->others.remaining = 0;
    for (uint32_t time = window.first; time <= window.horizon; time++) {
        double own = floor_at(floors, group, time), weight = 0;
        if (time < window.horizon && time < floors->horizon) {
            weight = floor_product(problem, floors, group, time) *
                     power(own, problem->groups[group].count - 1);
        }
        replies->others.survival[time - window.first] = weight;
        at_floor += weight * own;
        total_weight += weight;
    }
    double cost = best_reply_cost(replies, group) - window_rounding(window) * total_weight;
    return problem->groups[group].count * most(cost - at_floor, 0);
}
