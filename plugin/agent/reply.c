#include "agent/reply.h"

#include "support/tolerances.h"

reply_t reply_new(pool_t *owner, const mdp_t *mdp, const optimum_t *optimum, window_t window) {
    reply_t reply = {.optimum = optimum,
                     .window = window,
                     .backward = backward_new(owner, mdp, window.horizon, FROM_STARTS),
                     .scratch = forward_scratch_new(owner, mdp->states)};
    backward_cover(&reply.backward, window.horizon + 1);
    return reply;
}

/* A plan while the forward pass writes it down. */
typedef struct {
    reply_t *reply;
    plan_t *plan;
    bool may_depart;
    double least_gain; /* a departure that gains less is rounding, or not worth storing */
    double late_mass;  /* of the agents that can no longer arrive by the horizon */
} trace_t;

/* The best choice if it gains enough over the own optimum's, and otherwise that one. */
static uint32_t worthwhile_choice(const trace_t *trace, uint32_t state, uint32_t left,
                                  double mass) {
    const backward_t *backward = &trace->reply->backward;
    const uint32_t *first = &backward->mdp->first_choice[state];
    uint32_t own = trace->reply->optimum->choice[state], best = own;
    double highest_cost = backward->cost_until_horizon[left] + backward->objective.late_cost;
    if (!trace->may_depart || first[1] - first[0] == 1 ||
        mass * highest_cost <= trace->least_gain) {
        return own;
    }
    double own_cost = backward_after(backward, own, left), best_cost = own_cost;
    double least_cost = backward_value(backward, state, left) - backward->step_cost[left];
    if (isinf(least_cost) || mass * (own_cost - least_cost) <= trace->least_gain / 2) {
        return own;
    }
    for (uint32_t c = first[0]; c < first[1]; c++) {
        double cost = backward_after(backward, c, left);
        best = cost < best_cost ? c : best;
        best_cost = least(best_cost, cost);
    }
    return isinf(own_cost) || mass * (own_cost - best_cost) > trace->least_gain ? best : own;
}

static inline uint32_t choose(void *context, uint32_t state, double mass) {
    trace_t *trace = context;
    reply_t *reply = trace->reply;
    const mdp_t *mdp = reply->forward.mdp;
    uint32_t time = reply->forward.time, left = reply->window.horizon - time;
    if (mass == 0) {
        return NONE;
    }
    if (left < mdp->distance[state]) {
        trace->late_mass += mass;
        trace->plan->curve.remaining += mass * (reply->optimum->value[state] - left);
        return NONE;
    }
    uint32_t choice = worthwhile_choice(trace, state, left, mass);
    if (choice != reply->optimum->choice[state]) {
        mssp_departure departure = {time, mdp->model_state[state],
                                    choice - mdp->first_choice[state]};
        (void)VECTOR_PUSH(reply->scratch.owner, trace->plan->departures, departure);
    }
    return choice;
}

static void trace_plan(trace_t trace, uint32_t start) {
    reply_t *reply = trace.reply;
    forward_t *pass = &reply->forward;
    curve_t *curve = &trace.plan->curve;
    trace.plan->departures.count = 0;
    curve->remaining = 0;
    forward_start(pass, &reply->scratch, reply->backward.mdp, start);
    while (pass->time <= reply->window.horizon) {
        if (pass->time >= reply->window.first) {
            curve->survival[pass->time - reply->window.first] =
                least(pass->survival + trace.late_mass, 1);
        }
        forward_step(pass, &reply->scratch, &(policy_t){.choose = choose, .context = &trace});
    }
}

double reply_to(reply_t *reply, const curve_t *others, uint32_t start, plan_t *out) {
    window_t window = reply->window;
    /* What lies past the horizon is priced by the paper's tail bound. */
    objective_t objective = {.weight = others->survival,
                             .first_weighted = window.first,
                             .late_cost = others->remaining,
                             .overtime_weight = others->survival[window_size(window) - 1],
                             .rule_value = reply->optimum->value};
    backward_run(&reply->backward, &objective);
    double cost = backward_value(&reply->backward, start, window.horizon);
    trace_plan((trace_t){reply, out, .may_depart = true, .least_gain = NEGLIGIBLE_SHARE * cost},
               start);
    return cost;
}

void reply_with_optimum(reply_t *reply, uint32_t start, plan_t *out) {
    trace_plan((trace_t){.reply = reply, .plan = out}, start);
}
