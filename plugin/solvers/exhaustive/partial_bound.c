#include "solvers/exhaustive/partial_bound.h"

#include <float.h>

#include "model/model.h"

/* On a slow model no window covers the value, and a short one keeps the search quick. */
enum { SLOW_WINDOW = 256 };

/* The curves of all places together take at most 256 MB. */
enum { MAX_CURVE_ENTRIES = 1 << 24 };

static double *curve_at(const partial_bound_t *bounds, double *table, uint32_t place) {
    return table + (size_t)place * window_size(bounds->window);
}

static uint32_t group_at(const partial_bound_t *bounds, uint32_t place) {
    return bounds->problem->group_of[bounds->order[place]];
}

static void multiply_floors(partial_bound_t *bounds, const floors_t *floors) {
    uint32_t last = bounds->problem->agents - 1;
    for (uint32_t t = 0; t < window_size(bounds->window); t++) {
        bounds->before[t] = curve_at(bounds, bounds->after, last)[t] = 1;
        for (uint32_t place = last; place > 0; place--) {
            curve_at(bounds, bounds->after, place - 1)[t] =
                curve_at(bounds, bounds->after, place)[t] *
                floor_at(floors, group_at(bounds, place), bounds->window.first + t);
        }
    }
}

/* The most roundings that lie on the way through one step of either pass: those of a probability,
 * which is a weight over the sum of a row, and those of a sum over edges that leave or enter. */
static double roundings_per_step(const mssp_model *model, const mdp_t *mdp, uint32_t *entering) {
    size_t widest_row = 0, most_entering = 0;
    for (uint32_t c = 0; c < model->choices; c++) {
        widest_row = MAX(widest_row, model->branches.first[c + 1] - model->branches.first[c]);
    }
    for (uint32_t e = 0; e < mdp->edges; e++) {
        most_entering = MAX(most_entering, ++entering[mdp->successor[e]]);
    }
    return (double)(widest_row + MAX(widest_row, most_entering) + 4);
}

static void open_team(partial_bound_t *bounds, const team_t *team, backward_t **pass) {
    *pass = backward_new(&bounds->memory, &team->mdp, bounds->window.horizon, FROM_STARTS,
                         bounds->problem->budget);

    uint32_t *entering = POOL_NEW(&bounds->memory, uint32_t, team->mdp.states);
    if (entering) {
        const mssp_model *model = mssp_instance_model(bounds->problem->instance);
        double moves = (bounds->window.horizon + 1.0) * (team->mdp.instants ? team->mdp.states : 1);
        double steps = moves * roundings_per_step(model, &team->mdp, entering);
        bounds->rounding += team->agents * (steps + team->mdp.states + 2) * DBL_EPSILON / 2;
    }
}

mssp_status partial_bound_open(partial_bound_t *bounds, problem_t *problem, const uint32_t *order,
                               const answer_t *answer, mssp_error *err) {
    size_t first = earliest_arrival(problem), states = 0;
    size_t horizon = answer->baseline.slow ? first + (size_t)SLOW_WINDOW * problem->ticks_per_move
                                           : horizon_past(&answer->baseline);
    horizon = MIN(horizon, first + MAX_CURVE_ENTRIES / problem->agents);
    *bounds = (partial_bound_t){
        .problem = problem, .order = order, .window = affordable_window(problem, horizon)};
    if (!window_fits(problem, bounds->window)) {
        return MSSP_OK;
    }
    pool_t *owner = &bounds->memory;
    size_t size = window_size(bounds->window);
    bounds->teams = POOL_NEW(owner, backward_t *, problem->team_count);
    for (uint32_t t = 0; t < problem->team_count && !owner->failed; t++) {
        open_team(bounds, &problem->teams[t], &bounds->teams[t]);
        states = MAX(states, problem->teams[t].mdp.states);
    }
    bounds->scratch = forward_scratch_new(owner, states, problem->budget);
    bounds->forward = POOL_NEW(owner, forward_t, problem->team_count);
    bounds->before = POOL_NEW(owner, double, (problem->agents + (size_t)1) * size);
    bounds->after = POOL_NEW(owner, double, problem->agents *size);
    bounds->weight = POOL_NEW(owner, double, size);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    multiply_floors(bounds, &answer->floors);
    return MSSP_OK;
}

double partial_bound(partial_bound_t *bounds, uint32_t place, const uint32_t *rule) {
    const group_t *group = &bounds->problem->groups[group_at(bounds, place)];
    const double *before = curve_at(bounds, bounds->before, place);
    const double *after = curve_at(bounds, bounds->after, place);
    window_t window = bounds->window;
    for (uint32_t t = 0; t < window_size(window); t++) {
        bounds->weight[t] = before[t] * after[t];
    }
    backward_t *pass = bounds->teams[group->team];
    if (!backward_run(pass, &(costs_t){bounds->weight, window.first, .rule = rule})) {
        return window.first;
    }
    bounds->work += backward_work(pass) + window_size(window);
    double cost = backward_value(pass, group->start, window.horizon);
    /* A move of several ticks costs a difference of sums, whose error is a share of those. */
    double size =
        problem_is_timed(bounds->problem) ? backward_cost_range(pass, window.horizon) : cost;

    cost = MAX(cost - bounds->rounding * size, 0);
    return nextafter(window.first + cost, 0);
}

typedef struct {
    const mdp_t *mdp;
    const uint32_t *rule;
} decided_t;

/* A state that the agent can reach and that was not decided has no choice that matters. */
static uint32_t choose_decided(void *context, uint32_t state, double mass) {
    (void)mass;
    const decided_t *decided = context;
    return decided->rule[state] != NONE ? decided->rule[state] : decided->mdp->first_choice[state];
}

void partial_bound_decide(partial_bound_t *bounds, uint32_t place, const uint32_t *rule) {
    const group_t *group = &bounds->problem->groups[group_at(bounds, place)];
    decided_t decided = {&bounds->problem->teams[group->team].mdp, rule};
    const double *before = curve_at(bounds, bounds->before, place);
    double *with_this = curve_at(bounds, bounds->before, place + 1);
    forward_t *pass = &bounds->forward[group->team];
    forward_start(pass, &bounds->scratch, decided.mdp, group->start);
    bool is_stopped = false;
    for (uint32_t time = 0; time < bounds->window.horizon; time++) {
        /* After a stop the rest of the curve counts as 0, which only lowers the bounds. */
        policy_t policy = {NULL, choose_decided, &decided};
        bounds->scratch.work = 0;
        double survival = is_stopped ? 0 : forward_step(pass, &bounds->scratch, &policy);
        survival = bounds->scratch.was_cut_short ? 0 : survival;
        is_stopped = budget_spend(bounds->problem->budget, bounds->scratch.work + 1);
        if (time >= bounds->window.first) {
            with_this[time - bounds->window.first] = before[time - bounds->window.first] * survival;
        }
    }
    bounds->work += backward_work(bounds->teams[group->team]) + window_size(bounds->window);
}
