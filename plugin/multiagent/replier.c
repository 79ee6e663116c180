#include "multiagent/replier.h"

enum { MAX_EDGES = 1 << 25, BYTES_PER_EDGE = 24, MAX_WINDOW = 1 << 13 };

static size_t total_edges(const problem_t *problem, uint32_t horizon) {
    size_t edges = 0;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        edges += timeline_edges(&problem->teams[t].mdp, horizon);
    }
    return edges;
}

window_t affordable_window(const problem_t *problem, size_t horizon) {
    uint32_t first = earliest_arrival(problem);
    uint32_t length = (uint32_t)fewer(more(horizon, (size_t)first + 1) - first, MAX_WINDOW);
    while (length > 1 && total_edges(problem, first + length) > MAX_EDGES) {
        length -= (length + 7) / 8;
    }
    return (window_t){first, first + length};
}

mssp_status replier_open(replier_t *desk, problem_t *problem, window_t span, mssp_error *err) {
    *desk = (replier_t){.problem = problem, .span = span};
    /* A smaller window would change the answer, which a limit may only do as a limit. */
    if (total_edges(problem, span.horizon) > problem->budget.memory / BYTES_PER_EDGE) {
        problem->budget.stopped = STOPPED_BY_MEMORY;
        return MSSP_OK;
    }
    desk->lines = POOL_NEW(&desk->memory, timeline_t, problem->team_count);
    desk->others.survival = POOL_NEW(&desk->memory, double, window_size(span));
    desk->found.survival = POOL_NEW(&desk->memory, double, window_size(span));
    if (desk->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t t = 0; t < problem->team_count; t++) {
        TRY(timeline_build(&desk->memory, &problem->teams[t], span, &desk->lines[t], err));
    }
    return MSSP_OK;
}

double best_reply(replier_t *desk, uint32_t group_index) {
    group_t group = desk->problem->groups[group_index];
    timeline_t *line = &desk->lines[group.team];
    timeline_optimise(line, &desk->others);
    timeline_trace(&desk->memory, line, group.start, &desk->found);
    size_t work = line->next.count + line->moments.count + window_size(desk->span);
    desk->work += work;
    desk->problem->budget.progress.work = (double)++desk->replies;
    budget_spend(&desk->problem->budget, work);
    return line->cost[group.start];
}

void own_reply(replier_t *desk, uint32_t group_index) {
    group_t group = desk->problem->groups[group_index];
    timeline_forget(&desk->lines[group.team]);
    timeline_trace(&desk->memory, &desk->lines[group.team], group.start, &desk->found);
}
