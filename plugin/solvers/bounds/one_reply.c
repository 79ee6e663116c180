#include "solvers/bounds/one_reply.h"

/* The values at risk that get replies of their own. For one agent, enough of them give the optimum.
 */
enum { THRESHOLDS = 8, THRESHOLDS_ALONE = 200 };

/* The floor's bound already counts each term with this agent at its floor, so what its best reply
 * costs beyond that is a gain. Times outside the window, and its first `threshold`, keep the
 * floor's terms. */
static double gain_of_one_agent(replies_t *replies, const floors_t *floors, uint32_t group,
                                uint32_t threshold) {
    window_t window = replies->window;
    weights_t *weights = &replies->others.weights;
    double at_floor = 0, total_weight = 0;
    weights->most_beyond = 0;
    for (uint32_t time = window.first; time <= window.horizon; time++) {
        bool counts =
            time >= window.first + threshold && time < window.horizon && time < floors->horizon;
        double weight = counts ? weight_at_floors(replies->problem, floors, group, time) : 0;
        weights->at[time - window.first] = weight;
        at_floor += weight * floor_at(floors, group, time);
        total_weight += weight;
    }
    return MAX(least_reply_cost(replies, group, NAN) - window_rounding(window) * total_weight -
                   at_floor,
               0);
}

static double gain_from(replies_t *replies, const floors_t *floors, uint32_t groups,
                        uint32_t threshold) {
    const problem_t *problem = replies->problem;
    double all = 0;
    for (uint32_t g = 0; g < groups && !problem_is_stopped(problem); g++) {
        double gain = gain_of_one_agent(replies, floors, g, threshold) / problem->objective.share;
        all = gains_add_up(&problem->objective) ? all + problem->groups[g].count * gain
                                                : MAX(all, gain);
    }
    return all;
}

/* What a profile with this value at risk must lose against the floor. */
typedef struct {
    double excess; /* if all attained their floors */
    double gain;   /* at least what they lose on top; it can only be more for an earlier time */
    bool is_tried;
} threshold_t;

static uint32_t list_thresholds(const replies_t *replies, const floors_t *floors,
                                threshold_t *list) {
    const objective_t *objective = &replies->problem->objective;
    window_t window = replies->window;
    uint32_t last =
        (uint32_t)MAX(MIN(window.horizon, floors->horizon), window.first) - window.first;
    double lacking = 0, surplus = 0;
    for (uint32_t t = 0; t < last; t++) {
        list[t + 1].excess = lacking += 1 - floor_term(replies->problem, floors, window.first + t);
    }
    for (uint32_t t = last; t-- > 0;) {
        double late = joint_floor(replies->problem, floors, NONE, window.first + t);
        list[t].excess += surplus += late / objective->share - objective_term(objective, late);
    }
    list[last].is_tried = true; /* it stands for all later ones too */
    return last + 1;
}

static uint32_t lowest_threshold(const threshold_t *list, uint32_t count, bool only_tried) {
    uint32_t lowest = count - 1;
    for (uint32_t t = count - 1; t-- > 0;) {
        bool is_lower = list[t].excess + list[t].gain <= list[lowest].excess + list[lowest].gain;
        lowest = is_lower && (list[t].is_tried || !only_tried) ? t : lowest;
    }
    return lowest;
}

/* A reply from one threshold on bounds the gain of all earlier ones. So the next is tried halfway
 * from the lowest to where those that are known, or that `room` rules out, begin. */
static double search_thresholds(replies_t *replies, const floors_t *floors, uint32_t groups,
                                double room, bound_t *bound) {
    threshold_t *list = POOL_NEW(&replies->memory, threshold_t, window_size(replies->window));
    uint32_t count = list ? list_thresholds(replies, floors, list) : 0;
    int tries = replies->problem->agents == 1 ? THRESHOLDS_ALONE : THRESHOLDS;
    for (; list; tries--) {
        uint32_t lowest = lowest_threshold(list, count, false), end = lowest;
        double least = list[lowest].excess + list[lowest].gain;
        if (tries == 0 || list[lowest].is_tried || least >= room ||
            problem_is_stopped(replies->problem)) {
            replies->likely_threshold = lowest_threshold(list, count, true);
            return least;
        }
        while (!list[end].is_tried && list[end].excess + list[end].gain < room) {
            end++;
        }
        uint32_t tried = bound->numbers.count == 0 ? end - 1 : (lowest + end) / 2;
        double gain = gain_from(replies, floors, groups, tried);
        for (uint32_t t = 0; t <= tried; t++) {
            list[t].gain = MAX(list[t].gain, gain);
        }
        list[tried].is_tried = true;
        room = replies->problem->agents == 1 ? MIN(room, list[tried].excess + gain) : room;
        bound_add_numbers(bound, &(double){replies->window.first + tried}, 1);
    }
    return 0;
}

bound_t one_reply_bound(replies_t *replies, const floors_t *floors, uint32_t groups,
                        double known_value) {
    bound_t bound = {floors->bound, MSSP_SCOPE_AUTONOMOUS, BY_ONE_REPLY, replies->window,
                     .group = groups - 1};
    double gain =
        is_tail_risk(&replies->problem->objective)
            ? search_thresholds(replies, floors, groups, known_value - floors->bound, &bound)
            : gain_from(replies, floors, groups, 0);
    bound.value += gain;
    return bound;
}
