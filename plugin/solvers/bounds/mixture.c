/* A term of the value is the exponential of the sum of the agents' log S(t), and so lies above its
 * tangent at any price p(t). Under those tangents the agents no longer depend on each other: each
 * pays the sum over t of p(t) log S(t), and solvers/bounds/log_pricing.c bounds the least of that.
 *
 * The best prices are the terms of the best mixture of plans. They come from column generation: mix
 * the plans seen so far, and look for a plan that is cheaper at the resulting prices. */
#include "solvers/bounds/mixture.h"

/* A time with a smaller term keeps that of the floor. */
static const double LEAST_PRICE = 1e-9;

/* Of the room between the best mixture and the target, the bound may lose this share. */
static const double USED_ROOM = 0.98;

/* Few plans take part in the best mixture, and each step settles the fractions of two. */
enum { MAX_COLUMNS = 256, MIXING_STEPS = 300 };

typedef struct column {
    uint32_t group;
    double agents; /* a fraction of the group's */
    double *survival, *logarithm;
    double price;
} column_t;

static void add_column(mixture_t *mixture, uint32_t group, double agents, const double *survival) {
    column_t column = {group, agents,
                       pool_copy(&mixture->memory, survival, mixture->times, sizeof(double)),
                       POOL_NEW(&mixture->memory, double, mixture->times), 0};
    for (uint32_t t = 0; t < mixture->times && !mixture->memory.failed; t++) {
        column.logarithm[t] =
            MAX(log(MAX(survival[t], LEAST_PRICE * LEAST_PRICE)), mixture->least_logarithm[t]);
    }
    if (!mixture->memory.failed) {
        (void)VECTOR_PUSH(&mixture->memory, mixture->columns, column);
    }
}

/* Sets the prices to the terms of the present mixture, and prices each column. */
static void set_prices(mixture_t *mixture) {
    column_t *columns = mixture->columns.at;
    for (uint32_t t = 0; t < mixture->times; t++) {
        double sum = 0;
        for (size_t i = 0; i < mixture->columns.count; i++) {
            sum += columns[i].agents * columns[i].logarithm[t];
        }
        /* The floor's bound may have terms past those that it lists, which must not count twice. */
        bool is_listed = mixture->replies->window.first + t < mixture->floors->horizon;
        mixture->price[t] = is_listed && exp(sum) > LEAST_PRICE ? exp(sum) : 0;
    }
    for (size_t i = 0; i < mixture->columns.count; i++) {
        columns[i].price = 0;
        for (uint32_t t = 0; t < mixture->times; t++) {
            columns[i].price += mixture->price[t] * columns[i].logarithm[t];
        }
    }
    mixture->replies->work += mixture->times * (mixture->columns.count + 10);
}

/* Moves agents of a group from its dearest plan in use to its cheapest, by one step of Newton's
 * method. Returns the difference of those prices. */
static double shift_agents(mixture_t *mixture, uint32_t group) {
    column_t *from = NULL, *to = NULL;
    for (column_t *column = mixture->columns.at;
         column < mixture->columns.at + mixture->columns.count; column++) {
        if (column->group == group) {
            from = column->agents > 0 && (!from || column->price > from->price) ? column : from;
            to = !to || column->price < to->price ? column : to;
        }
    }
    if (!from || !to || from->price <= to->price) {
        return 0;
    }
    double curvature = 0, steepest = 0, difference = from->price - to->price;
    for (uint32_t t = 0; t < mixture->times; t++) {
        double rise = to->logarithm[t] - from->logarithm[t];
        curvature += mixture->price[t] * rise * rise;
        steepest = mixture->price[t] > 0 ? MAX(steepest, rise) : steepest;
    }
    /* No term may grow so much that the step overshoots. */
    double moved =
        MIN(MIN(from->agents, difference / curvature), steepest > 0 ? 1 / steepest : INFINITY);
    from->agents -= moved;
    to->agents += moved;
    set_prices(mixture);
    return difference;
}

static void mix(mixture_t *mixture, double tolerance) {
    const problem_t *problem = mixture->replies->problem;
    double difference = INFINITY;
    set_prices(mixture);
    for (int step = 0; step < MIXING_STEPS && difference > tolerance; step++) {
        difference = 0;
        for (uint32_t g = 0; g < problem->group_count; g++) {
            difference = MAX(difference, shift_agents(mixture, g));
        }
    }
}

static double cheapest_known(const mixture_t *mixture, const log_prices_t *prices) {
    double cheapest = INFINITY;
    for (size_t i = 0; i < mixture->columns.count; i++) {
        const column_t *column = &mixture->columns.at[i];
        cheapest = column->group == prices->group
                       ? MIN(cheapest, log_price(prices, column->survival))
                       : cheapest;
    }
    return cheapest;
}

/* Returns whether a plan near one in use is cheaper than all known ones. */
static bool add_nearby_column(mixture_t *mixture, double tolerance) {
    for (size_t i = mixture->columns.count; i-- > 0;) {
        column_t column = mixture->columns.at[i];
        log_prices_t prices = {mixture->replies, mixture->floors, column.group, mixture->price};
        if (column.agents > 0 && improve_log_price(&prices, column.survival) <
                                     cheapest_known(mixture, &prices) - tolerance) {
            add_column(mixture, column.group, 0, mixture->replies->found.curve.survival);
            return true;
        }
    }
    return false;
}

/* The part of the bound that does not depend on the plans. */
static double tangents_at_zero(const mixture_t *mixture) {
    const problem_t *problem = mixture->replies->problem;
    double sum = mixture->floors->bound;
    for (uint32_t t = 0; t < mixture->times; t++) {
        double price = mixture->price[t];
        if (price > 0) {
            sum += price * (1 - log(price)) -
                   joint_floor(problem, mixture->floors, NONE, mixture->replies->window.first + t);
        }
    }
    return sum;
}

/* How far each agent's least price may stay below the cheapest known. If the known plans leave room
 * to reach the target, that is nearly all of this room. */
static double price_tolerance(const mixture_t *mixture, mixture_request_t request) {
    const problem_t *problem = mixture->replies->problem;
    double ceiling = tangents_at_zero(mixture);
    for (uint32_t g = 0; g < problem->group_count; g++) {
        log_prices_t prices = {mixture->replies, mixture->floors, g, mixture->price};
        ceiling += problem->groups[g].count * cheapest_known(mixture, &prices);
    }
    double room = ceiling - request.target;
    return (room > 0 ? USED_ROOM * room : request.tolerance) / problem->agents;
}

static void end_searches(mixture_t *mixture) {
    for (uint32_t g = 0; mixture->is_searching && g < mixture->replies->problem->group_count; g++) {
        pool_release(&mixture->searches[g].memory);
    }
    mixture->is_searching = false;
}

/* Mixes the columns, and begins the searches unless it meets another. */
static void settle_prices(mixture_t *mixture, mixture_request_t request) {
    const problem_t *problem = mixture->replies->problem;
    double negligible = request.tolerance / problem->agents / 4;
    mix(mixture, negligible);
    if (add_nearby_column(mixture, negligible)) {
        return;
    }
    mixture->is_searching = true;
    double tolerance = price_tolerance(mixture, request);
    for (uint32_t g = 0; g < problem->group_count; g++) {
        log_prices_t prices = {mixture->replies, mixture->floors, g, mixture->price};
        box_search_open(&mixture->searches[g], prices,
                        cheapest_known(mixture, &prices) - tolerance);
    }
}

/* Raises *out to the bound of the searches so far. */
static void offer_bound(const mixture_t *mixture, bound_t *out) {
    const problem_t *problem = mixture->replies->problem;
    bound_t bound = {tangents_at_zero(mixture), out->scope, out->argument, .window = out->window};
    bound_add_numbers(&bound, mixture->price, mixture->times);
    for (uint32_t g = 0; g < problem->group_count; g++) {
        const box_search_t *search = &mixture->searches[g];
        bound.value += problem->groups[g].count * box_search_bound(search);
        for (size_t i = 0; i < search->splits.count; i++) {
            (void)VECTOR_PUSH(&bound.memory, bound.splits, search->splits.at[i]);
        }
    }
    bound_keep_higher(out, &bound);
}

/* Shares the work among the groups. A new column ends all their searches. */
static mssp_status run_searches(mixture_t *mixture, double quota, bound_t *out, bool *is_final,
                                mssp_error *err) {
    uint32_t groups = mixture->replies->problem->group_count;
    bool has_new_column = false, is_open = false;
    for (uint32_t g = 0; g < groups; g++) {
        double work = (double)mixture->replies->work;
        bool found = false;
        TRY(box_search_run(&mixture->searches[g], work + (quota - work) / (groups - g), &found,
                           err));
        if (found) {
            add_column(mixture, g, 0, mixture->replies->found.curve.survival);
        }
        has_new_column |= found;
        is_open |= box_search_is_open(&mixture->searches[g]);
    }
    offer_bound(mixture, out);
    *is_final = !has_new_column && !is_open;
    if (has_new_column) {
        end_searches(mixture);
    }
    return MSSP_OK;
}

mssp_status mixture_run(mixture_t *mixture, mixture_request_t request, bound_t *out, bool *is_final,
                        mssp_error *err) {
    replies_t *replies = mixture->replies;
    double quota = (double)replies->work + request.work;
    *out = (bound_t){mixture->floors->bound, MSSP_SCOPE_AUTONOMOUS, BY_MIXTURE,
                     .window = replies->window};
    *is_final = false;
    while (!*is_final && !mixture->memory.failed && (double)replies->work < quota &&
           !problem_is_stopped(replies->problem)) {
        if (!mixture->is_searching) {
            settle_prices(mixture, request);
        }
        TRY(mixture->is_searching ? run_searches(mixture, quota, out, is_final, err) : MSSP_OK);
        *is_final |= mixture->columns.count >= MAX_COLUMNS;
    }
    return mixture->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

void mixture_open(mixture_t *mixture, replies_t *replies, const floors_t *floors,
                  const profile_t *incumbent) {
    *mixture = (mixture_t){
        .replies = replies, .floors = floors, .times = window_size(replies->window) - 1};
    mixture->price = POOL_NEW(&mixture->memory, double, mixture->times);
    mixture->least_logarithm = POOL_NEW(&mixture->memory, double, mixture->times);
    mixture->searches = POOL_NEW(&mixture->memory, box_search_t, replies->problem->group_count);
    profile_curve(replies->problem, incumbent, replies->window, &replies->joint);
    for (uint32_t t = 0; t < mixture->times && !mixture->memory.failed; t++) {
        mixture->least_logarithm[t] =
            log(least_counted(MAX(replies->joint.survival[t], LEAST_PRICE)));
    }
    for (size_t i = 0; i < incumbent->count; i++) {
        assignment_t agents = incumbent->at[i];
        add_column(mixture, agents.group, agents.count, agents.plan->curve.survival);
    }
}

void mixture_close(mixture_t *mixture) {
    end_searches(mixture);
    pool_release(&mixture->memory);
    *mixture = (mixture_t){0};
}
