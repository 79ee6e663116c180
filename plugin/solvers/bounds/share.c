/* A plan's share of time t is y(t) = (1 - S(t)) / (1 - v_t): the part that it attains of the best
 * possible chance of arriving by t. The value falls with the sum of the agents' shares, by less and
 * less, while no plan has a full share of every time.
 *
 * This is a Lagrangian relaxation of that trade-off. Give each time a price. One best reply finds
 * the plan whose shares are worth most, and any prices then yield a bound; prices of 0 yield the
 * floor. Good prices come from column generation: a small linear program mixes the plans seen so
 * far, its dual values are the next prices, and their best reply is its next column. The bound is
 * computed apart from the program, and so does not depend on its accuracy. */
#include "solvers/bounds/share.h"

#include "numeric/linear_program.h"

/* The program has a row for each priced time, and for each a column for every single share up to
 * SINGLE_SHARES, after which the columns lengthen. */
enum { MAX_PRICED = 400, SINGLE_SHARES = 24 };

/* A quick round takes a millisecond, and on a large model with durations there are only a few. */
static const struct {
    uint32_t priced;
    double rounds, timed_work;
} LIMITS[] = {[SHARES_QUICKLY] = {48, 40, 1e8}, [SHARES_THOROUGHLY] = {MAX_PRICED, 150, 1e9}};

typedef struct {
    share_effort_t effort;
    /* For each time of the window that the program does not price: the weight of the one-reply
     * bound, and 0 for the others. An agent at its floor would pay `fixed_floor` for these. */
    double *fixed_weight, fixed_floor;
    replies_t *replies;
    uint32_t group, agents;
    uint32_t priced, time[MAX_PRICED];
    double floor[MAX_PRICED];     /* of one agent of the group */
    double others[MAX_PRICED];    /* the product of the floors of all agents outside it */
    double price[MAX_PRICED + 1]; /* after the times comes the price of one more agent */
    linear_program_t program;
} pricing_t;

/* Prices the first times at which an agent can visibly arrive, and the incumbent can visibly not.
 */
static void choose_times(pricing_t *pricing, const floors_t *floors, const profile_t *incumbent) {
    replies_t *replies = pricing->replies;
    window_t window = replies->window;
    profile_curve(replies->problem, incumbent, window, &replies->joint);
    uint32_t end = (uint32_t)MIN(window.horizon, floors->horizon);
    for (uint32_t time = window.first; time < end; time++) {
        double own = floor_at(floors, pricing->group, time);
        bool matters =
            time == window.first || replies->joint.survival[time - window.first - 1] > 1e-7;
        double others = joint_floor(replies->problem, floors, pricing->group, time);
        if (own < 1 - 1e-6 && matters && pricing->priced < LIMITS[pricing->effort].priced) {
            pricing->floor[pricing->priced] = own;
            pricing->others[pricing->priced] = others;
            pricing->time[pricing->priced++] = time;
        } else {
            pricing->fixed_weight[time - window.first] = others * power(own, pricing->agents - 1);
            pricing->fixed_floor += pricing->fixed_weight[time - window.first] * own;
        }
    }
}

/* Adds columns for what each further share of a time saves, until the savings have faded. */
static void add_savings(pricing_t *pricing, uint32_t row) {
    linear_program_t *program = &pricing->program;
    double own = pricing->floor[row];
    for (uint32_t shares = 0, column = 0; shares < pricing->agents; column++) {
        uint32_t length =
            (uint32_t)MIN(column < SINGLE_SHARES ? 1 : shares / 2, pricing->agents - shares);
        double saving = pricing->others[row] * power(own, shares) * (1 - power(own, length));
        if (saving < 1e-10) {
            break;
        }
        program_add_entry(program, row, program->objective.count, 1);
        program_add_column(program, saving / length, length);
        shares += length;
    }
}

/* Adds a column for the number of agents on a plan, who supply its shares. */
static void add_plan(pricing_t *pricing, const curve_t *curve) {
    linear_program_t *program = &pricing->program;
    size_t column = program->objective.count;
    for (uint32_t row = 0; row < pricing->priced; row++) {
        double survival = curve->survival[pricing->time[row] - pricing->replies->window.first];
        double share = (1 - survival) / (1 - pricing->floor[row]);
        if (share > 1e-9) {
            program_add_entry(program, row, column, -share);
        }
    }
    program_add_entry(program, pricing->priced, column, 1);
    double loss = -pricing->fixed_floor;
    for (uint32_t t = 0; t < window_size(pricing->replies->window); t++) {
        loss += pricing->fixed_weight[t] * curve->survival[t];
    }
    program_add_column(program, -MAX(loss, 0), INFINITY);
}

/* The least that a time's term and the shares bought for it cost, above the floor's term. */
static double priced_term(const pricing_t *pricing, uint32_t row) {
    double own = pricing->floor[row], price = pricing->price[row];
    double term = pricing->others[row], cost = term;
    for (uint32_t shares = 1; shares <= pricing->agents && term * (1 - own) > price; shares++) {
        term *= own;
        cost = term + price * shares;
    }
    return cost - pricing->others[row] * power(own, pricing->agents);
}

/* The gain over the floor at the current prices. Sets *worth to that of the best plan's shares. */
static double gain_at_prices(pricing_t *pricing, double *worth) {
    replies_t *replies = pricing->replies;
    double gain = 0, total_weight = 0, fixed_total = 0;
    replies->others.weights.most_beyond = 0;
    for (uint32_t t = 0; t < window_size(replies->window); t++) {
        replies->others.weights.at[t] = pricing->fixed_weight[t];
        fixed_total += pricing->fixed_weight[t];
    }
    for (uint32_t row = 0; row < pricing->priced; row++) {
        pricing->price[row] = MAX(pricing->price[row], 0);
        double weight = pricing->price[row] / (1 - pricing->floor[row]);
        replies->others.weights.at[pricing->time[row] - replies->window.first] = weight;
        total_weight += weight;
        gain += priced_term(pricing, row);
    }
    /* The subtraction cancels, so it is given room for the rounding of its operands. */
    *worth = total_weight + pricing->fixed_floor - best_reply(replies, pricing->group);
    return gain - pricing->agents *
                      (*worth + window_rounding(replies->window) * (total_weight + fixed_total));
}

static void write_program(pricing_t *pricing, const profile_t *incumbent) {
    for (uint32_t row = 0; row < pricing->priced; row++) {
        program_add_row(&pricing->program, 0);
        add_savings(pricing, row);
    }
    program_add_row(&pricing->program, pricing->agents);
    for (size_t i = 0; i < incumbent->count; i++) {
        if (incumbent->at[i].group == pricing->group) {
            add_plan(pricing, &incumbent->at[i].plan->curve);
        }
    }
}

/* Ends once no plan is worth visibly more than those that the program has. */
static mssp_status generate_columns(pricing_t *pricing, const floors_t *floors, bound_t *best,
                                    mssp_error *err) {
    problem_t *problem = pricing->replies->problem;
    double rounds = LIMITS[pricing->effort].rounds * problem->options->effort;
    size_t began = pricing->replies->work;
    double allowed = problem_is_timed(problem)
                         ? LIMITS[pricing->effort].timed_work * problem->options->effort
                         : INFINITY;
    for (int round = 0; round < rounds && (double)(pricing->replies->work - began) < allowed &&
                        !problem_is_stopped(problem);
         round++) {
        mssp_status status =
            program_solve(&pricing->program, problem->budget, NULL, pricing->price, err);
        if (status != MSSP_OK) {
            return status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
        }
        double worth = 0;
        double bound = floors->bound + gain_at_prices(pricing, &worth);
        if (bound > best->value) {
            best->value = bound;
            best->numbers.count = 0;
            bound_add_numbers(best, pricing->replies->others.weights.at, window_size(best->window));
        }
        if (pricing->agents * (worth - pricing->price[pricing->priced]) < 1e-6) {
            break;
        }
        add_plan(pricing, &pricing->replies->found.curve);
    }
    return MSSP_OK;
}

mssp_status share_bound(replies_t *replies, const floors_t *floors, uint32_t group,
                        const profile_t *incumbent, share_effort_t effort, bound_t *out,
                        mssp_error *err) {
    *out =
        (bound_t){floors->bound, MSSP_SCOPE_AUTONOMOUS, BY_SHARES, replies->window, .group = group};
    pricing_t pricing = {.effort = effort,
                         .fixed_weight =
                             POOL_NEW(&replies->memory, double, window_size(replies->window)),
                         .replies = replies,
                         .group = group,
                         .agents = replies->problem->groups[group].count};
    if (!pricing.fixed_weight) {
        return FAIL_MEMORY(err);
    }
    choose_times(&pricing, floors, incumbent);
    write_program(&pricing, incumbent);
    mssp_status status = generate_columns(&pricing, floors, out, err);
    program_free(&pricing.program);
    pool_drop(&replies->memory, pricing.fixed_weight);

    return status;
}
