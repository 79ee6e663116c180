#include "multiagent/search/replies.h"

/* One reply takes some tens of milliseconds at most, and so does the product of a profile's curves.
 */
enum { MAX_REPLY_WORK = 1 << 25, MAX_WINDOW = 1 << 13 };

/* With room for the late entries and for the plans. */
enum { BYTES_PER_ENTRY = 2 * sizeof(double) };

/* A pass keeps costs and columns for every tick, also those before anybody can arrive. */
enum { ENTRIES_PER_TICK = 2 };

/* Ticks may be far shorter than moves, and time and memory should keep in step with them. */
enum { MAX_TIMED_WORK = 1 << 28, MAX_TIMED_WINDOW = 1 << 18 };

backward_size_t reply_size(const problem_t *problem, uint32_t horizon) {
    backward_size_t total = {0};
    for (uint32_t t = 0; t < problem->team_count; t++) {
        backward_size_t size = backward_size(&problem->teams[t].quotient.mdp, horizon);
        size.entries += (size_t)ENTRIES_PER_TICK * horizon;
        total = (backward_size_t){total.work + size.work, total.entries + size.entries};
    }
    return total;
}

window_t affordable_window(const problem_t *problem, size_t horizon) {
    bool is_timed = problem_is_timed(problem);
    uint32_t first = earliest_arrival(problem);
    uint32_t length = (uint32_t)MIN(MAX(horizon, (size_t)first + 1) - first,
                                    is_timed ? MAX_TIMED_WINDOW : MAX_WINDOW);
    size_t max_work = is_timed ? MAX_TIMED_WORK : MAX_REPLY_WORK;
    while (length > 1 && reply_size(problem, first + length).work > max_work) {
        length -= (length + 7) / 8;
    }
    return (window_t){first, first + length};
}

/* A smaller window would change the answer, which a limit may only do as a limit. */
bool window_fits(problem_t *problem, window_t window) {
    if (reply_size(problem, window.horizon).entries > problem->budget->memory / BYTES_PER_ENTRY) {
        budget_stop(problem->budget, STOPPED_BY_MEMORY);
        return false;
    }
    return true;
}

mssp_status replies_open(replies_t *replies, problem_t *problem, window_t window, mssp_error *err) {
    *replies = (replies_t){.problem = problem, .window = window};
    pool_t *owner = &replies->memory;
    if (!window_fits(problem, window)) {
        return MSSP_OK;
    }
    replies->teams = POOL_NEW(owner, reply_t, problem->team_count);
    replies->joint.survival = POOL_NEW(owner, double, window_size(window));
    replies->others.weights.at = POOL_NEW(owner, double, window_size(window));
    replies->others.base = POOL_NEW(owner, double, window_size(window));
    replies->others.slope = POOL_NEW(owner, double, window_size(window));
    replies->found.curve.survival = POOL_NEW(owner, double, window_size(window));
    for (uint32_t t = 0; t < problem->team_count && !owner->failed; t++) {
        const team_t *team = &problem->teams[t];
        replies->teams[t] =
            reply_new(owner, &team->quotient, &team->optimum, window, problem->budget);
    }
    return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}

double best_reply_cost(replies_t *replies, uint32_t group) {
    problem_t *problem = replies->problem;
    reply_t *reply = &replies->teams[problem->groups[group].team];
    double cost = reply_cost(reply, &replies->others.weights, problem->groups[group].start);
    size_t work = backward_work(reply->backward) + window_size(replies->window);
    replies->work += work;
    budget_progress(problem->budget)->work = (double)++replies->count;
    budget_spend(problem->budget, window_size(replies->window));
    return cost;
}

void best_reply_plan(replies_t *replies, uint32_t group) {
    const group_t *agents = &replies->problem->groups[group];
    reply_plan(&replies->teams[agents->team], agents->start, NULL, NULL, &replies->found);
}

double best_reply(replies_t *replies, uint32_t group) {
    double cost = best_reply_cost(replies, group);
    best_reply_plan(replies, group);
    return cost;
}

void own_optimum_reply(replies_t *replies, uint32_t group) {
    const group_t *agents = &replies->problem->groups[group];
    reply_with_optimum(&replies->teams[agents->team], agents->start, &replies->found);
}
