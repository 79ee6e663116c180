/* Take the n agents of one group, and hold all others at their floor, whose product is c_t.
 *
 * Write an agent's survival as S(t) = 1 - y(t) (1 - v_t), so that its share y(t) lies in [0, 1].
 * The group's product is then the mean of v_t^m over a random count m whose mean is the sum of the
 * shares. For any prices p_t >= 0, every profile therefore costs at least
 *
 *     sum over t of (min over m <= n of c_t v_t^m + p_t m)  -  n max over plans of (p . y),
 *
 * and the maximum is one best reply. Prices of 0 give the floor. A small linear program over the
 * replies seen so far proposes prices; the bound is computed apart from it, and so does not depend
 * on its accuracy. */
#include "solvers/bounds/share.h"

#include "numeric/linear_program.h"

enum { MAX_PRICED = 48, MAX_PIECES = 24, MAX_ROUNDS = 40, MAX_GROUPS = 8 };

typedef struct {
    replier_t *desk;
    const floors_t *floors;
    uint32_t group, agents;
    uint32_t priced, steps[MAX_PRICED];
    double floor[MAX_PRICED], others[MAX_PRICED], prices[MAX_PRICED + 1];
    linear_program_t master;
} market_t;

static double floor_of_others(const market_t *deal, uint32_t step) {
    const problem_t *problem = deal->desk->problem;
    double product = 1;
    for (uint32_t q = 0; q < problem->group_count; q++) {
        product *=
            q == deal->group ? 1 : power(floor_at(deal->floors, q, step), problem->groups[q].count);
    }
    return product;
}

/* Prices the first steps at which the incumbent is visibly above the floor, and those before. */
static void choose_steps(market_t *deal, const lineup_t *incumbent) {
    replier_t *desk = deal->desk;
    lineup_weights(incumbent, desk->span, &desk->others);
    uint32_t end = (uint32_t)fewer(desk->span.horizon, deal->floors->horizon + 1);
    for (uint32_t step = desk->span.first; step < end && deal->priced < MAX_PRICED; step++) {
        double lowest = floor_at(deal->floors, deal->group, step);
        bool matters =
            step == desk->span.first || desk->others.survival[step - desk->span.first - 1] > 1e-7;
        if (lowest < 1 - 1e-6 && matters && step < deal->floors->horizon) {
            deal->floor[deal->priced] = lowest;
            deal->others[deal->priced] = floor_of_others(deal, step);
            deal->steps[deal->priced++] = step;
        }
    }
}

/* What each further share of a step saves, in pieces that lengthen as the savings fade. */
static void add_demand(market_t *deal, uint32_t row) {
    for (uint32_t m = 0, piece = 0; m < deal->agents; piece++) {
        uint32_t length = (uint32_t)fewer(piece < MAX_PIECES ? 1 : m / 2, deal->agents - m);
        double saving =
            deal->others[row] * power(deal->floor[row], m) * (1 - power(deal->floor[row], length));
        if (saving < 1e-10) {
            break;
        }
        program_add_entry(&deal->master, row, deal->master.objective.count, 1);
        program_add_column(&deal->master, saving / length, length);
        m += length;
    }
}

static void add_supply(market_t *deal, const reply_t *plan) {
    size_t column = deal->master.objective.count;
    for (uint32_t row = 0; row < deal->priced; row++) {
        double survival = plan->survival[deal->steps[row] - deal->desk->span.first];
        double share = (1 - survival) / (1 - deal->floor[row]);
        if (share > 1e-9) {
            program_add_entry(&deal->master, row, column, -share);
        }
    }
    program_add_entry(&deal->master, deal->priced, column, 1);
    program_add_column(&deal->master, 0, INFINITY);
}

/* The least cost of a step at its price, above what the floor already counts for it. */
static double priced_cost(const market_t *deal, uint32_t row) {
    double term = deal->others[row], cost = term;
    for (uint32_t m = 1; m <= deal->agents && term * (1 - deal->floor[row]) > deal->prices[row];
         m++) {
        term *= deal->floor[row];
        cost = term + deal->prices[row] * m;
    }
    return cost - deal->others[row] * power(deal->floor[row], deal->agents);
}

/* The gain over the floor at the current prices. Sets *income to the best reply's p . y. */
static double gain_at_prices(market_t *deal, double *income) {
    replier_t *desk = deal->desk;
    double gain = 0, total_weight = 0;
    desk->others.remaining = 0;
    for (uint32_t t = 0; t < window_size(desk->span); t++) {
        desk->others.survival[t] = 0;
    }
    for (uint32_t row = 0; row < deal->priced; row++) {
        deal->prices[row] = most(deal->prices[row], 0);
        double weight = deal->prices[row] / (1 - deal->floor[row]);
        desk->others.survival[deal->steps[row] - desk->span.first] = weight;
        total_weight += weight;
        gain += priced_cost(deal, row);
    }
    /* The subtraction cancels, so it is given room for the rounding of its operands. */
    *income = total_weight - best_reply(desk, deal->group);
    return gain - deal->agents * (*income + 1e-15 * desk->span.horizon * total_weight);
}

static mssp_status trade(market_t *deal, const lineup_t *incumbent, double *gain, mssp_error *err) {
    budget_t *budget = &deal->desk->problem->budget;
    choose_steps(deal, incumbent);
    for (uint32_t row = 0; row < deal->priced; row++) {
        program_add_row(&deal->master, 0);
        add_demand(deal, row);
    }
    program_add_row(&deal->master, deal->agents);
    for (size_t i = 0; i < incumbent->count; i++) {
        if (incumbent->at[i].group == deal->group) {
            add_supply(deal, incumbent->at[i].plan);
        }
    }
    double rounds = MAX_ROUNDS * deal->desk->problem->options->effort;
    for (int round = 0; round < rounds && budget->stopped == RUNNING; round++) {
        mssp_status status = program_solve(&deal->master, budget, NULL, deal->prices, err);
        if (status != MSSP_OK) {
            return status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
        }
        double income = 0;
        *gain = most(*gain, gain_at_prices(deal, &income));
        if (deal->agents * (income - deal->prices[deal->priced]) < 1e-6) {
            break;
        }
        add_supply(deal, &deal->desk->found);
    }
    return MSSP_OK;
}

/* One agent's best reply to all others at their floors. It needs no prices, so unlike the trade it
 * covers the whole window, which counts on a slow model. */
static double gain_of_one_agent(const market_t *deal) {
    replier_t *desk = deal->desk;
    double at_floor = 0;
    desk->others.remaining = 0;
    for (uint32_t t = 0; t < window_size(desk->span); t++) {
        uint32_t step = desk->span.first + t;
        double lowest = floor_at(deal->floors, deal->group, step);
        bool counts = step < desk->span.horizon && step < deal->floors->horizon;
        desk->others.survival[t] =
            counts ? floor_of_others(deal, step) * power(lowest, deal->agents - 1) : 0;
        at_floor += desk->others.survival[t] * lowest;
    }
    return best_reply(desk, deal->group) * (1 - 1e-15 * desk->span.horizon) - at_floor;
}

mssp_status raise_share_bound(replier_t *desk, const lineup_t *incumbent, answer_t *answer,
                              mssp_error *err) {
    problem_t *problem = desk->problem;
    for (uint32_t q = 0; q < fewer(problem->group_count, MAX_GROUPS); q++) {
        market_t deal = {.desk = desk,
                         .floors = &answer->floors,
                         .group = q,
                         .agents = problem->groups[q].count};
        double gain = most(gain_of_one_agent(&deal), 0);
        mssp_status status = trade(&deal, incumbent, &gain, err);
        program_free(&deal.master);
        TRY(status);
        answer_raise_bound(problem, answer, answer->floors.bound + gain);
    }
    return MSSP_OK;
}
