#include "agent/pass/reply.h"

/* A departure may use up one part in so many of the spare gain that is left. */
static const double SPARE_PARTS = 256;

/* Most pairs of a state and a time are reached with a chance that cannot show in a sum. */
static const double NEGLIGIBLE_TICKS = 1e-15;

/* The work, some milliseconds of it, for which a plan is read on after the budget has stopped. */
enum { SHORT_PLAN_WORK = 1 << 22 };

/* When an agent was last in a state, and the choice that it took there. */
typedef struct last_visit {
    size_t plan;
    uint32_t time, choice;
    double exit_gain,
        most_exit_gain; /* what the state's exit has gained in that plan, and in any */
} last_visit_t;

reply_t reply_with_pass(pool_t *owner, const quotient_t *quotient, const optimum_t *optimum,
                        window_t window, backward_t *pass, budget_t *budget) {
    const mdp_t *mdp = &quotient->mdp;
    return (reply_t){.quotient = quotient,
                     .optimum = optimum,
                     .window = window,
                     .backward = pass,
                     .scratch = forward_scratch_new(owner, mdp->states, budget),
                     .visits = mdp->duration ? POOL_NEW(owner, last_visit_t, mdp->states) : NULL};
}

reply_t reply_new(pool_t *owner, const quotient_t *quotient, const optimum_t *optimum,
                  window_t window, budget_t *budget) {
    backward_t *pass = backward_new(owner, &quotient->mdp, window.horizon, FROM_STARTS, budget);
    return reply_with_pass(owner, quotient, optimum, window, pass, budget);
}

double reply_with_costs(reply_t *reply, const costs_t *costs, uint32_t start) {
    reply->has_values = backward_run(reply->backward, costs);
    return reply->has_values ? backward_value(reply->backward, start, reply->window.horizon) : 0;
}

double reply_cost(reply_t *reply, const weights_t *weights, uint32_t start) {
    costs_t costs = {.weight = weights->at,
                     .first_weighted = reply->window.first,
                     .late_cost = weights->most_beyond,
                     .overtime_weight = weights->at[window_size(reply->window) - 1],
                     .rule_value = reply->optimum->value,
                     .bans = reply->bans};
    return reply_with_costs(reply, &costs, start);
}

/* A plan while the forward pass writes it down. */
typedef struct {
    reply_t *reply;
    plan_t *plan;
    reading_t reading;
} reader_t;

/* Among the choices of a state that come before `end` and are not banned. */
static uint32_t best_choice_before(const reply_t *reply, uint32_t state, uint32_t end,
                                   uint32_t left) {
    uint32_t best = NONE;
    double best_cost = INFINITY;
    for (uint32_t c = reply->quotient->mdp.first_choice[state]; c < end; c++) {
        double cost = backward_choice_cost(reply->backward, c, left);
        if ((best == NONE || cost < best_cost) && !is_banned(reply->bans, reply->forward.time, c)) {
            best = c;
            best_cost = cost;
        }
    }
    return best;
}

/* The best choice if it gains enough over the `usual` one, and otherwise that. */
static uint32_t worthwhile_choice(reader_t *reader, uint32_t state, uint32_t usual, uint32_t left,
                                  double mass) {
    const reply_t *reply = reader->reply;
    reading_t *reading = &reader->reading;
    const uint32_t *first = &reply->quotient->mdp.first_choice[state];
    if (reading->best_choice) {
        return reading->best_choice(reading->context, state, left);
    }
    if (!reply->has_values || first[1] - first[0] == 1) {
        return usual;
    }
    if (is_banned(reply->bans, reply->forward.time, usual)) {
        return best_choice_before(reply, state, first[1], left);
    }
    if (mass * backward_cost_range(reply->backward, left) <= reading->least_gain) {
        return usual;
    }
    double usual_cost = backward_choice_cost(reply->backward, usual, left);
    double least_cost = backward_value(reply->backward, state, left);
    double gain = mass * (usual_cost - least_cost);
    if (isinf(least_cost) || gain <= reading->least_gain ||
        gain <= mass * backward_rounding(reply->backward, least_cost, left)) {
        return usual;
    }
    if (gain <= reading->spare_gain / SPARE_PARTS) {
        reading->spare_gain -= gain;
        return usual;
    }
    uint32_t best = best_choice_before(reply, state, first[1], left);
    return backward_choice_cost(reply->backward, best, left) < usual_cost ? best : usual;
}

/* A plan speaks of the model, so in an instant end component every member may have to depart. It
 * cannot take an exit, and keeps to its rule there. */
static void depart(const reader_t *reader, uint32_t time, state_choice_t decision) {
    const quotient_t *quotient = reader->reply->quotient;
    const uint32_t *rule = reader->reply->optimum->rule;
    if (quotient->part.whole) {
        decision = (state_choice_t){quotient->part.state[decision.state],
                                    quotient->part.choice[decision.choice]};
        rule = quotient->part.rule;
        quotient = quotient->part.whole;
    }
    if (decision.choice == NONE) {
        return;
    }
    const mdp_t *mdp = quotient->original;
    bool is_proper = quotient_is_proper(quotient);
    for (uint32_t i = is_proper ? quotient_lift(quotient, decision.choice) : 1; i-- > 0;) {
        state_choice_t taken = is_proper ? quotient->lifted[i] : decision;
        if (taken.choice != rule[taken.state]) {
            (void)VECTOR_PUSH(reader->reply->scratch.owner, reader->plan->departures,
                              (mssp_departure){time, mdp->model_state[taken.state],
                                               taken.choice - mdp->first_choice[taken.state]});
        }
    }
}

static bool is_exit(const reply_t *reply, uint32_t choice) {
    return reply->quotient->part.whole && reply->quotient->part.choice[choice] == NONE;
}

/* Notes what a state's exit gains over its other choices, and returns the choice to follow. */
static uint32_t meet_exit(const reader_t *reader, state_choice_t exit, uint32_t left, double mass) {
    const reply_t *reply = reader->reply;
    const backward_t *pass = reply->backward;
    last_visit_t *last = &reply->visits[exit.state];
    uint32_t inside = best_choice_before(reply, exit.state, exit.choice, left);
    double gain = inside == NONE ? backward_cost_range(pass, left)
                                 : backward_choice_cost(pass, inside, left) -
                                       backward_choice_cost(pass, exit.choice, left);
    last->exit_gain += mass * gain;
    last->most_exit_gain = MAX(last->most_exit_gain, last->exit_gain);
    return reader->reading.passes_exits && inside != NONE ? inside : exit.choice;
}

double reply_exit_gain(const reply_t *reply, uint32_t state) {
    return reply->visits[state].most_exit_gain;
}

/* With durations an agent is in a state at scattered times. Files list departures over ranges of
 * ticks, so a departure is kept up while it loses nothing, also at the times in between. */
static inline uint32_t choose(void *context, uint32_t state, double mass) {
    reader_t *reader = context;
    reply_t *reply = reader->reply;
    uint32_t time = reply->forward.time, left = reply->window.horizon - time;
    if (mass == 0 && !reader->reading.best_choice) {
        return NONE;
    }
    double expected = reply->optimum->value[state];
    if (left < reply->forward.mdp->distance[state] ||
        mass * (expected + 1) < reader->reading.least_ticks) {
        reader->plan->curve.remaining +=
            weigh(mass, left < reply->forward.mdp->distance[state] ? expected - left : expected);
        return NONE;
    }
    last_visit_t *last = reply->visits ? &reply->visits[state] : NULL;
    uint32_t own = reply->optimum->choice[state];
    if (last && last->plan != reply->plans) {
        *last = (last_visit_t){reply->plans, time, own, 0, last->most_exit_gain};
    }
    uint32_t usual = last ? last->choice : own;
    uint32_t choice = worthwhile_choice(reader, state, usual, left, mass);
    if (last && is_exit(reply, choice)) {
        choice = meet_exit(reader, (state_choice_t){state, choice}, left, mass);
    }
    for (uint32_t t = last && choice == usual ? last->time + 1 : time; choice != own && t <= time;
         t++) {
        depart(reader, t, (state_choice_t){state, choice});
    }
    if (last) {
        last->time = time;
        last->choice = choice;
    }
    if (reader->reading.watch) {
        reader->reading.watch(reader->reading.context, (ban_t){time, state, choice}, mass);
    }
    return choice;
}

/* For mass that was under way at the horizon. It also counts in the horizon's own term. */
static void add_remaining(void *context, double mass, uint32_t state, uint32_t ticks) {
    const reader_t *reader = context;
    double rest = state == NONE ? 0 : reader->reply->optimum->value[state];
    reader->plan->curve.remaining += weigh(mass, ticks + rest);
}

bool reply_read_plan(reply_t *reply, uint32_t start, reading_t reading, plan_t *out) {
    reader_t reader = {reply, out, reading};
    forward_t *pass = &reply->forward;
    forward_scratch_t *scratch = &reply->scratch;
    double survival = 1;
    bool is_stopped = false;
    out->departures.count = scratch->work = 0;
    out->curve.remaining = 0;
    reply->plans++;
    forward_start(pass, scratch, &reply->quotient->mdp, start);
    for (uint32_t time = 0; time <= reply->window.horizon; time++) {
        size_t work = scratch->work;
        if (!is_stopped) {
            survival =
                forward_step(pass, scratch, &(policy_t){.choose = choose, .context = &reader});
            if (out->departures.count > scratch->budget->memory / 2 / sizeof(mssp_departure)) {
                budget_stop(scratch->budget, STOPPED_BY_MEMORY);
            }
            is_stopped =
                budget_spend(scratch->budget, ++scratch->work - work) && work > SHORT_PLAN_WORK;
        }
        if (time >= reply->window.first) {
            out->curve.survival[time - reply->window.first] = MIN(survival, 1);
        }
    }
    if (is_stopped || scratch->was_cut_short) {
        out->curve.remaining = INFINITY;
        return false;
    }
    if (pass->mdp->duration) {
        out->curve.remaining += MAX(survival - pass->set_aside, 0);
        forward_visit_mass(pass, add_remaining, &reader);
    }
    return true;
}

void reply_plan(reply_t *reply, uint32_t start, move_watcher_t *watch, void *context, plan_t *out) {
    double cost =
        reply->has_values ? backward_value(reply->backward, start, reply->window.horizon) : 0;
    reply_read_plan(reply, start,
                    (reading_t){NEGLIGIBLE_SHARE * cost,
                                .least_ticks = NEGLIGIBLE_TICKS / reply->window.horizon,
                                .watch = watch, .context = context},
                    out);
}

void reply_with_optimum(reply_t *reply, uint32_t start, plan_t *out) {
    reply->has_values = false;
    reply_plan(reply, start, NULL, NULL, out);
}
