#include "multiagent/search/replies.h"

/* One reply takes some tens of milliseconds at most, and so does the product of a profile's curves.
 */
enum { MAX_REPLY_WORK = 1 << 25, MAX_WINDOW = 1 << 13 };

/* In a corridor, reading the plan takes longer than finding its cost. */
enum { FORWARD_EDGE_WORK = 8 };

/* With room for the late entries and for the plans. */
enum { BYTES_PER_ENTRY = 2 * sizeof(double) };

/* Ticks may be far shorter than moves, and time and memory should keep in step with them. */
enum { MAX_TIMED_WORK = 1 << 28, MAX_TIMED_WINDOW = 1 << 18 };

window_t affordable_window(const problem_t *problem, size_t horizon) {
    bool is_timed = problem_is_timed(problem);
    uint32_t first = earliest_arrival(problem);
    uint32_t length = (uint32_t)MIN(MAX(horizon, (size_t)first + 1) - first,
                                    is_timed ? MAX_TIMED_WINDOW : MAX_WINDOW);
    size_t max_work = is_timed ? MAX_TIMED_WORK : MAX_REPLY_WORK;
    while (length > 1 && pass_size(problem, first + length).work > max_work) {
        length -= (length + 7) / 8;
    }
    return (window_t){first, first + length};
}

/* A smaller window would change the answer, which a limit may only do as a limit. */
bool window_fits(problem_t *problem, window_t window) {
    if (pass_size(problem, window.horizon).entries > problem->budget->memory / BYTES_PER_ENTRY) {
        budget_stop(problem->budget, STOPPED_BY_MEMORY);
        return false;
    }
    return true;
}

window_t window_within(const problem_t *problem, const corridors_t *corridors, size_t horizon) {
    if (!corridors || !corridors->teams) {
        return affordable_window(problem, horizon);
    }
    size_t first = corridors->window.first,
           longest = problem_is_timed(problem) ? MAX_TIMED_WINDOW : MAX_WINDOW;
    return (window_t){(uint32_t)first, (uint32_t)MIN(MAX(horizon, first + 1), first + longest)};
}

/* Failure shows in replies->memory. */
static void open_teams(replies_t *replies) {
    const problem_t *problem = replies->problem;
    pool_t *owner = replies->corridors ? &replies->team_memory : &replies->memory;
    pool_release(&replies->team_memory);
    replies->found = (plan_t){.curve = replies->found.curve}; /* its departures were in there */
    for (uint32_t t = 0; t < problem->team_count && !owner->failed; t++) {
        const team_t *team = &problem->teams[t];
        const passage_t *inner =
            replies->corridors ? corridor_cut(owner, &replies->corridors->teams[t], NULL) : NULL;
        replies->teams[t] =
            reply_new(owner, inner ? &inner->quotient : &team->quotient,
                      inner ? &inner->optimum : &team->optimum, replies->window, problem->budget);
    }
    replies->widenings = replies->corridors ? replies->corridors->widenings : 0;
    replies->memory.failed |= owner->failed;
}

void replies_close(replies_t *replies) {
    pool_release(&replies->team_memory);
    pool_release(&replies->memory);
}

mssp_status replies_open(replies_t *replies, problem_t *problem, window_t window,
                         corridors_t *corridors, mssp_error *err) {
    *replies = (replies_t){.problem = problem,
                           .window = window,
                           .corridors = corridors && corridors->teams ? corridors : NULL};
    pool_t *owner = &replies->memory;
    if (!replies->corridors && !window_fits(problem, window)) {
        return MSSP_OK;
    }
    replies->teams = POOL_NEW(owner, reply_t, problem->team_count);
    replies->joint.survival = POOL_NEW(owner, double, window_size(window));
    replies->others.weights.at = POOL_NEW(owner, double, window_size(window));
    replies->others.base = POOL_NEW(owner, double, window_size(window));
    replies->others.slope = POOL_NEW(owner, double, window_size(window));
    replies->found.curve.survival = POOL_NEW(owner, double, window_size(window));
    if (!owner->failed) {
        open_teams(replies);
    }
    return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}

double best_reply_cost(replies_t *replies, uint32_t group) {
    problem_t *problem = replies->problem;
    if (replies->corridors && replies->widenings < replies->corridors->widenings) {
        open_teams(replies);
    }
    if (replies->memory.failed) {
        return 0;
    }
    reply_t *reply = &replies->teams[problem->groups[group].team];
    double cost = reply_cost(reply, &replies->others.weights, problem->groups[group].start);
    size_t work = backward_work(reply->backward) + window_size(replies->window);
    replies->work += work;
    budget_progress(problem->budget)->work = (double)++replies->count;
    budget_spend(problem->budget, window_size(replies->window));
    replies->memory.failed |= replies->team_memory.failed;
    return cost;
}

double least_reply_cost(replies_t *replies, uint32_t group, double known) {
    known = isnan(known) ? best_reply_cost(replies, group) : known;
    if (!replies->corridors || replies->memory.failed) {
        return known;
    }
    double cost = reply_on_whole(replies->corridors, &replies->problem->groups[group],
                                 replies->others.weights.at, replies->window, known);
    replies->memory.failed |= replies->corridors->memory.failed;
    return cost;
}

void best_reply_plan(replies_t *replies, uint32_t group) {
    if (replies->memory.failed) {
        return;
    }
    const group_t *agents = &replies->problem->groups[group];
    reply_plan(&replies->teams[agents->team], agents->start, NULL, NULL, &replies->found);
    if (replies->corridors) {
        replies->work += FORWARD_EDGE_WORK * replies->teams[agents->team].scratch.work;
    }
    replies->memory.failed |= replies->team_memory.failed;
}

double best_reply(replies_t *replies, uint32_t group) {
    double cost = best_reply_cost(replies, group);
    best_reply_plan(replies, group);
    return cost;
}

void own_optimum_reply(replies_t *replies, uint32_t group) {
    if (replies->memory.failed) {
        return;
    }
    const group_t *agents = &replies->problem->groups[group];
    reply_with_optimum(&replies->teams[agents->team], agents->start, &replies->found);
    replies->memory.failed |= replies->team_memory.failed;
}
