#include "agent/reply.h"

#include "support/tolerances.h"

/* When an agent was last in a state, and the choice that it took there. */
typedef struct last_visit {
    size_t trace;
    uint32_t time, choice;
} last_visit_t;

reply_t reply_new(pool_t *owner, const quotient_t *quotient, const optimum_t *optimum,
                  window_t window) {
    const mdp_t *mdp = &quotient->mdp;
    reply_t reply = {.quotient = quotient,
                     .optimum = optimum,
                     .window = window,
                     .backward = backward_new(owner, mdp, window.horizon, FROM_STARTS),
                     .scratch = forward_scratch_new(owner, mdp->states),
                     .visits = mdp->duration ? POOL_NEW(owner, last_visit_t, mdp->states) : NULL};
    backward_cover(&reply.backward, window.horizon + 1);
    return reply;
}

/* A plan while the forward pass writes it down. */
typedef struct {
    reply_t *reply;
    plan_t *plan;
    bool may_depart;
    double least_gain; /* a departure that gains less is rounding, or not worth storing */
} trace_t;

/* The best choice that is not banned. */
static uint32_t best_allowed_choice(const reply_t *reply, uint32_t state, uint32_t left) {
    const uint32_t *first = &reply->backward.mdp->first_choice[state];
    uint32_t best = NONE;
    double best_cost = INFINITY;
    for (uint32_t c = first[0]; c < first[1]; c++) {
        double cost = backward_choice_cost(&reply->backward, c, left);
        if ((best == NONE || cost < best_cost) && !is_banned(reply->bans, reply->forward.time, c)) {
            best = c;
            best_cost = cost;
        }
    }
    return best;
}

/* The best choice if it gains enough over the `usual` one, and otherwise that. */
static uint32_t worthwhile_choice(const trace_t *trace, uint32_t state, uint32_t usual,
                                  uint32_t left, double mass) {
    const backward_t *backward = &trace->reply->backward;
    const uint32_t *first = &backward->mdp->first_choice[state];
    if (is_banned(trace->reply->bans, trace->reply->forward.time, usual)) {
        return best_allowed_choice(trace->reply, state, left);
    }
    double highest_cost = backward->cost_until_horizon[left] + backward->objective.late_cost;
    if (!trace->may_depart || first[1] - first[0] == 1 ||
        mass * highest_cost <= trace->least_gain) {
        return usual;
    }
    double usual_cost = backward_choice_cost(backward, usual, left);
    double least_cost = *backward_entry(backward, state, left);
    if (isinf(least_cost) || mass * (usual_cost - least_cost) <= trace->least_gain / 2) {
        return usual;
    }
    uint32_t best = best_allowed_choice(trace->reply, state, left);
    double best_cost = backward_choice_cost(backward, best, left);
    return isinf(usual_cost) || mass * (usual_cost - best_cost) > trace->least_gain ? best : usual;
}

static void add_departure(const trace_t *trace, const mdp_t *mdp, uint32_t time,
                          state_choice_t decision) {
    mssp_departure departure = {time, mdp->model_state[decision.state],
                                decision.choice - mdp->first_choice[decision.state]};
    (void)VECTOR_PUSH(trace->reply->scratch.owner, trace->plan->departures, departure);
}

/* A plan speaks of the model, so in an instant end component every member may have to depart. */
static void depart(const trace_t *trace, uint32_t time, state_choice_t decision) {
    const quotient_t *quotient = trace->reply->quotient;
    if (!quotient_is_proper(quotient)) {
        add_departure(trace, &quotient->mdp, time, decision);
        return;
    }
    for (uint32_t i = quotient_lift(quotient, decision.choice); i-- > 0;) {
        state_choice_t lifted = quotient->lifted[i];
        if (lifted.choice != trace->reply->optimum->rule[lifted.state]) {
            add_departure(trace, quotient->original, time, lifted);
        }
    }
}

/* With durations an agent is in a state at scattered times. Files list departures over ranges of
 * ticks, so a departure is kept up while it loses nothing, also at the times in between. */
static uint32_t choose_in_ranges(const trace_t *trace, uint32_t state, uint32_t left, double mass) {
    reply_t *reply = trace->reply;
    last_visit_t *last = &reply->visits[state];
    uint32_t time = reply->forward.time, own = reply->optimum->choice[state];
    uint32_t usual = last->trace == reply->traces ? last->choice : own;
    uint32_t choice = worthwhile_choice(trace, state, usual, left, mass);
    if (choice != own) {
        for (uint32_t t = choice == usual ? last->time + 1 : time; t <= time; t++) {
            depart(trace, t, (state_choice_t){state, choice});
        }
    }
    *last = (last_visit_t){reply->traces, time, choice};
    return choice;
}

static inline uint32_t choose(void *context, uint32_t state, double mass) {
    trace_t *trace = context;
    reply_t *reply = trace->reply;
    const mdp_t *mdp = reply->forward.mdp;
    uint32_t left = reply->window.horizon - reply->forward.time,
             own = reply->optimum->choice[state];
    if (mass == 0) {
        return NONE;
    }
    if (left < mdp->distance[state]) {
        trace->plan->curve.remaining += mass * (reply->optimum->value[state] - left);
        return NONE;
    }
    uint32_t choice = mdp->duration ? choose_in_ranges(trace, state, left, mass)
                                    : worthwhile_choice(trace, state, own, left, mass);
    if (reply->watch) {
        reply->watch(reply->watch_context, (ban_t){reply->forward.time, state, choice}, mass);
    }
    if (choice != own && !mdp->duration) {
        depart(trace, reply->forward.time, (state_choice_t){state, choice});
    }
    return choice;
}

/* What the agents that were under way at the horizon add to the sum from there on. */
static double remaining_under_way(const reply_t *reply) {
    const forward_t *pass = &reply->forward;
    double sum = 0;
    for (size_t i = 0; i < pass->now.states.count; i++) {
        sum += weigh(pass->now.mass.at[i], reply->optimum->value[pass->now.states.at[i]]);
    }
    for (size_t i = 0; i < pass->calendar.moves.count; i++) {
        pending_move_t move = pass->calendar.moves.at[i];
        if (move.choice != NONE) {
            sum += weigh(move.mass, move.end - pass->time +
                                        mdp_expect(pass->mdp, move.choice, reply->optimum->value));
        }
    }
    return sum;
}

static void trace_plan(trace_t trace, uint32_t start) {
    reply_t *reply = trace.reply;
    forward_t *pass = &reply->forward;
    curve_t *curve = &trace.plan->curve;
    double survival = 1;
    trace.plan->departures.count = 0;
    curve->remaining = 0;
    reply->traces++;
    forward_start(pass, &reply->scratch, reply->backward.mdp, start);
    for (uint32_t time = 0; time <= reply->window.horizon; time++) {
        survival =
            forward_step(pass, &reply->scratch, &(policy_t){.choose = choose, .context = &trace});
        if (time >= reply->window.first) {
            curve->survival[time - reply->window.first] = least(survival, 1);
        }
    }
    if (pass->mdp->duration) {
        curve->remaining += most(survival - pass->set_aside, 0) + remaining_under_way(reply);
    }
}

double reply_cost(reply_t *reply, const curve_t *others, uint32_t start) {
    window_t window = reply->window;
    /* What lies past the horizon is priced by the paper's tail bound. */
    objective_t objective = {.weight = others->survival,
                             .first_weighted = window.first,
                             .late_cost = others->remaining,
                             .overtime_weight = others->survival[window_size(window) - 1],
                             .rule_value = reply->optimum->value,
                             .bans = reply->bans};
    reply->was_stopped = !backward_run_within(&reply->backward, &objective, reply->budget);
    return reply->was_stopped ? 0 : backward_value(&reply->backward, start, window.horizon);
}

void reply_plan(reply_t *reply, uint32_t start, plan_t *out) {
    if (reply->was_stopped) {
        reply_with_optimum(reply, start, out);
        return;
    }
    double cost = backward_value(&reply->backward, start, reply->window.horizon);
    trace_plan((trace_t){reply, out, .may_depart = true, .least_gain = NEGLIGIBLE_SHARE * cost},
               start);
}

void reply_with_optimum(reply_t *reply, uint32_t start, plan_t *out) {
    trace_plan((trace_t){.reply = reply, .plan = out}, start);
}
