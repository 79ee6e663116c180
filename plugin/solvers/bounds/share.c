/* A plan's share of time t is y(t) = (1 - S(t)) / (1 - v_t): the part that it attains of the best
 * possible chance of arriving by t. The value falls with the sum of the agents' shares, by less and
 * less, while no plan has a full share of every time.
 *
 * This is a Lagrangian relaxation of that trade-off. Give each time a price. One best reply finds
 * the plan whose shares are worth most, and any prices then yield a bound; prices of 0 yield the
 * floor. Good prices come from column generation: the program of share_program.h mixes the plans
 * seen so far, its dual values are the next prices, and their best reply is its next column. The
 * bound is computed apart from the program, and so does not depend on its accuracy.
 *
 * A price is kept as the weight that it gives its time in the reply: the price over 1 - v_t. */
#include "solvers/bounds/share.h"

#include <string.h>

#include "solvers/bounds/share_program.h"

static const struct {
    uint32_t rows;
    double rounds, work;
    double patience; /* it goes on while the program promises more than this share of the gap */
} LIMITS[] = {[SHARES_QUICKLY] = {64, 40, 1e8, 0.02}, [SHARES_THOROUGHLY] = {400, 300, 1e9, 0.002}};

/* In corridors, so many times the prices are tried on the whole MDP at most, and again only if that
 * has cost this share of the gap. */
enum { MAX_CHECKS = 3 };
static const double TOLERATED_LOSS = 0.05;

/* The dual values of a program with few columns swing wildly. So the next prices lie this share of
 * the way from those towards the best so far. */
static const double SMOOTHING = 0.5;

typedef struct {
    pool_t memory;
    share_effort_t effort;
    share_program_t program;
    double gap;       /* of the incumbent over the floor */
    double *proposed; /* by the program */
    double *best;     /* the weights with the highest gain, as far as the replies can tell */
    double best_gain, best_cost;
    double rounds_left, most_work;
} pricing_t;

/* The least that a time's term and the shares bought for it cost, above the floor's term and the
 * price of a full share for each agent. */
static double priced_term(const share_program_t *program, uint32_t t, double weight) {
    double own = program->floor[t], term = program->others[t];
    uint32_t shares = 0;
    for (uint32_t step = 1U << (31 - __builtin_clz(program->agents)); step > 0; step /= 2) {
        shares += shares + step <= program->agents && term * power(own, shares + step - 1) > weight
                      ? step
                      : 0;
    }
    return term * (power(own, shares) - power(own, program->agents)) -
           weight * (1 - own) * (program->agents - shares);
}

/* The gain over the floor, if no plan costs less than `cost` under these weights. */
static double gain_at(const share_program_t *program, const double *weights, double cost) {
    double gain = 0, at_floor = 0, total_weight = 0;
    for (uint32_t t = 0; t < program->times; t++) {
        gain += priced_term(program, t, weights[t]);
        at_floor += weights[t] * program->floor[t];
        total_weight += weights[t];
    }
    /* The subtraction cancels, so it is given room for the rounding of its operands. */
    return gain + program->agents *
                      (cost - at_floor - window_rounding(program->replies->window) * total_weight);
}

/* Makes the reply's weights a mixture of the best and the proposed ones. */
static double *set_weights(const pricing_t *pricing, double share_of_best) {
    const share_program_t *program = &pricing->program;
    weights_t *weights = &program->replies->others.weights;
    weights->most_beyond = 0;
    for (uint32_t t = 0; t < window_size(program->replies->window); t++) {
        weights->at[t] = t < program->times ? share_of_best * pricing->best[t] +
                                                  (1 - share_of_best) * pricing->proposed[t]
                                            : 0;
    }
    return weights->at;
}

/* Returns how much the reply's plan would gain in the program. */
static double try_weights(pricing_t *pricing, double share_of_best) {
    share_program_t *program = &pricing->program;
    const double *weights = set_weights(pricing, share_of_best);
    double cost = best_reply(program->replies, program->group),
           gain = gain_at(program, weights, cost);
    if (gain > pricing->best_gain) {
        pricing->best_gain = gain;
        pricing->best_cost = cost;
        memcpy(pricing->best, weights, program->times * sizeof *weights);
    }
    pricing->rounds_left--;
    return share_program_add_plan(program, &program->replies->found.curve);
}

static bool may_go_on(const pricing_t *pricing) {
    const replies_t *replies = pricing->program.replies;
    return pricing->rounds_left > 0 && (double)replies->work < pricing->most_work &&
           !problem_is_stopped(replies->problem) && !replies->memory.failed;
}

/* Ends once no plan is worth visibly more than those that the program has. */
static mssp_status generate_columns(pricing_t *pricing, mssp_error *err) {
    pricing->best_gain = -INFINITY;
    try_weights(pricing, 1);
    for (bool has_gained = true; has_gained && may_go_on(pricing);) {
        mssp_status status = share_program_solve(&pricing->program, pricing->proposed, err);
        if (status != MSSP_OK || problem_is_stopped(pricing->program.replies->problem)) {
            return status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
        }
        double least =
            MAX(1e-6, LIMITS[pricing->effort].patience * (pricing->gap - pricing->best_gain));
        has_gained = try_weights(pricing, SMOOTHING) > least || try_weights(pricing, 0) > least;
    }
    return MSSP_OK;
}

static mssp_status find_prices(pricing_t *pricing, double floor, bound_t *out, mssp_error *err) {
    share_program_t *program = &pricing->program;
    for (uint32_t t = 0; t < program->times; t++) {
        pricing->best[t] = program->others[t] * power(program->floor[t], program->agents - 1);
    }
    for (int check = 0; check < MAX_CHECKS; check++) {
        TRY(generate_columns(pricing, err));
        const double *weights = set_weights(pricing, 1);
        double gain =
            gain_at(program, weights,
                    least_reply_cost(program->replies, program->group, pricing->best_cost));
        if (floor + gain > out->value) {
            out->value = floor + gain;
            out->numbers.count = 0;
            bound_add_numbers(out, weights, window_size(out->window));
        }
        if (pricing->best_gain - gain <= TOLERATED_LOSS * (pricing->gap - pricing->best_gain) ||
            !program->replies->corridors || problem_is_stopped(program->replies->problem)) {
            break;
        }
        pricing->rounds_left += LIMITS[pricing->effort].rounds / MAX_CHECKS;
    }
    return program->replies->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status share_bound(replies_t *replies, const floors_t *floors, uint32_t group,
                        const profile_t *incumbent, share_effort_t effort, bound_t *out,
                        mssp_error *err) {
    *out =
        (bound_t){floors->bound, MSSP_SCOPE_AUTONOMOUS, BY_SHARES, replies->window, .group = group};
    double scale = replies->problem->options->effort;
    pricing_t pricing = {.effort = effort,
                         .rounds_left = LIMITS[effort].rounds * scale,
                         .most_work = (double)replies->work + LIMITS[effort].work * scale};
    RELEASE_ON_RETURN(pricing.memory);
    profile_curve(replies->problem, incumbent, replies->window, &replies->joint);
    pricing.gap = curve_value(&replies->joint, replies->window) - floors->bound;
    pricing.program =
        share_program_new(&pricing.memory, replies, floors, group, LIMITS[effort].rows);
    pricing.proposed = POOL_NEW(&pricing.memory, double, pricing.program.times);
    pricing.best = POOL_NEW(&pricing.memory, double, pricing.program.times);
    for (size_t i = 0; i < incumbent->count && !pricing.memory.failed; i++) {
        if (incumbent->at[i].group == group) {
            share_program_add_plan(&pricing.program, &incumbent->at[i].plan->curve);
        }
    }
    mssp_status status =
        pricing.memory.failed ? FAIL_MEMORY(err) : find_prices(&pricing, floors->bound, out, err);
    program_free(&pricing.program.lp);
    return status;
}
