/* The price is concave in the curve, so this is a branch and bound over boxes of curves. On a box,
 * the logarithm lies above its secant, and the least weighted sum of the secants is a best reply.
 * That reply need not keep to the box: outside it a secant is above the logarithm, so little is
 * lost by letting it roam. A box is split about the time where the secants are furthest off for the
 * reply. */
#include "solvers/bounds/log_pricing.h"

#include <string.h>

/* A split at one time narrows its neighbours too, since curves never rise. So their errors count
 * towards its own, by this factor less for each move between them. */
static const double NEIGHBOURLY = 0.3;

/* A split at the reply's own chance often cuts off only a sliver. So it is made this share of the
 * way from there to the middle of the box, on the scale of logarithms. */
static const double TOWARDS_MIDDLE = 0.4;

static uint32_t times(const log_prices_t *prices) {
    return window_size(prices->replies->window) - 1;
}

static double counted_log(double price, double survival) {
    return price > 0 ? price * log(MAX(survival, least_counted(price))) : 0;
}

double log_price(const log_prices_t *prices, const double *survival) {
    double sum = 0;
    for (uint32_t t = 0; t < times(prices); t++) {
        sum += counted_log(prices->price[t], survival[t]);
    }
    return sum;
}

/* The tangents at the curve lie above the logarithm, so their best reply is no worse. */
double improve_log_price(const log_prices_t *prices, const double *survival) {
    replies_t *replies = prices->replies;
    for (uint32_t t = 0; t < times(prices); t++) {
        double price = prices->price[t];
        replies->others.weights.at[t] =
            price > 0 ? price / MAX(survival[t], least_counted(price)) : 0;
    }
    replies->others.weights.at[times(prices)] = replies->others.weights.most_beyond = 0;
    best_reply(replies, prices->group);
    return log_price(prices, replies->found.curve.survival);
}

/* The curves between two limits at each time. */
typedef struct {
    double *low, *high;
} box_t;

static box_t box_at(const box_search_t *search, uint32_t number) {
    double *low = search->limits.at + 2 * (size_t)number * times(&search->prices);
    return (box_t){low, low + times(&search->prices)};
}

/* Earlier boxes may move. NONE if memory ran out. */
static uint32_t new_box(box_search_t *search) {
    size_t size = 2 * (size_t)times(&search->prices);
    if (search->unused.count > 0) {
        return search->unused.at[--search->unused.count];
    }
    if (!VECTOR_RESERVE(&search->memory, search->limits, size) ||
        !VECTOR_PUSH(&search->memory, search->node, 0)) {
        return NONE;
    }
    search->limits.count += size;
    return (uint32_t)(search->limits.count / size - 1);
}

/* Curves never rise, and one that is far above the low limit at any time costs more than the target
 * already. Returns the price of the low limits, or infinity if the box holds no curve. */
static double tighten(const box_search_t *search, box_t box) {
    const log_prices_t *prices = &search->prices;
    for (uint32_t t = times(prices) - 1; t > 0; t--) {
        box.low[t - 1] = MAX(box.low[t - 1], box.low[t]);
    }
    double lowest = log_price(prices, box.low), slack = search->target - lowest;
    for (uint32_t t = 0; t < times(prices) && slack > 0; t++) {
        double price = prices->price[t];
        box.high[t] = t > 0 ? MIN(box.high[t], box.high[t - 1]) : box.high[t];
        if (price > 0 && slack < -log(least_counted(price)) * price) {
            box.high[t] = MIN(box.high[t], MAX(box.low[t], least_counted(price)) *
                                               exp(slack / price) * (1 + 1e-12));
        }
        if (box.high[t] < box.low[t]) {
            return INFINITY;
        }
    }
    return lowest;
}

/* The least sum of the secants over all plans, which is the cost of a best reply. */
static double reply_to_secants(const box_search_t *search, box_t box) {
    const log_prices_t *prices = &search->prices;
    replies_t *replies = prices->replies;
    double *slope = replies->others.weights.at, sum = 0, total_slope = 0;
    for (uint32_t t = 0; t < times(prices); t++) {
        double price = prices->price[t], low = MAX(box.low[t], least_counted(price));
        double width = box.high[t] - low;
        slope[t] = price == 0 || width < 0 ? 0
                   : width > 0             ? price * log1p(width / low) / width
                                           : price / low;
        search->intercept[t] = counted_log(price, low) - slope[t] * low;
        sum += search->intercept[t];
        total_slope += slope[t];
    }
    slope[times(prices)] = replies->others.weights.most_beyond = 0;
    return sum + best_reply_cost(replies, prices->group) -
           window_rounding(replies->window) * total_slope;
}

/* By how much the secant of a time underrates the last reply's price. */
static double secant_error(const box_search_t *search, uint32_t time) {
    const replies_t *replies = search->prices.replies;
    double survival = replies->found.curve.survival[time];
    return MAX(counted_log(search->prices.price[time], survival) - search->intercept[time] -
                   replies->others.weights.at[time] * survival,
               0);
}

static bool can_split(const box_search_t *search, box_t box, uint32_t time) {
    double survival = search->prices.replies->found.curve.survival[time],
           counted = least_counted(search->prices.price[time]);
    return search->error[time] > 0 && ((survival > box.low[time] && survival < box.high[time]) ||
                                       (survival < counted && box.low[time] < counted));
}

/* The time about which the last reply's price is underrated most, or NONE. */
static uint32_t worst_time(const box_search_t *search, box_t box) {
    uint32_t count = times(&search->prices), worst = NONE;
    double *error = search->error, *of_earlier = error + count, of_later = 0, largest = 0;
    double fading = pow(NEIGHBOURLY, 1.0 / search->prices.replies->problem->ticks_per_move);
    for (uint32_t t = 0; t < count; t++) {
        error[t] = secant_error(search, t);
        of_earlier[t] = t > 0 ? fading * (of_earlier[t - 1] + error[t - 1]) : 0;
    }
    for (uint32_t t = count; t-- > 0;) {
        double around = of_earlier[t] + error[t] + of_later;
        if (around > largest && can_split(search, box, t)) {
            worst = t;
            largest = around;
        }
        of_later = fading * (of_later + error[t]);
    }
    return worst;
}

static void split(box_search_t *search, uint32_t number, uint32_t time, double bound) {
    const log_prices_t *prices = &search->prices;
    uint32_t upper = new_box(search), splits = (uint32_t)search->splits.count;
    if (upper == NONE) {
        return;
    }
    box_t below = box_at(search, number), above = box_at(search, upper);
    memcpy(above.low, below.low, 2 * (size_t)times(prices) * sizeof(double));
    double counted = least_counted(prices->price[time]),
           own = prices->replies->found.curve.survival[time];
    double middle = sqrt(MAX(below.low[time], counted) * below.high[time]);
    above.low[time] = own > counted ? own * pow(middle / own, TOWARDS_MIDDLE) : counted;
    below.high[time] = own > counted ? above.low[time] : nextafter(counted, 0);
    (void)VECTOR_PUSH(&search->memory, search->splits,
                      (split_t){search->node.at[number],
                                prices->group,
                                {.time = prices->replies->window.first + time},
                                above.low[time]});
    search->node.at[number] = 2 * splits + 1;
    search->node.at[upper] = 2 * splits + 2;
    heap_push(&search->memory, &search->open, bound, number);
    heap_push(&search->memory, &search->open, bound, upper);
}

void box_search_open(box_search_t *search, log_prices_t prices, double target) {
    *search = (box_search_t){.prices = prices, .target = target, .settled = target};
    search->intercept = POOL_NEW(&search->memory, double, times(&prices));
    search->error = POOL_NEW(&search->memory, double, 2 * (size_t)times(&prices));
    if (new_box(search) == NONE) {
        return;
    }
    box_t box = box_at(search, 0);
    for (uint32_t t = 0; t < times(&prices); t++) {
        box.low[t] =
            MIN(floor_at(prices.floors, prices.group, prices.replies->window.first + t), 1);
        box.high[t] = 1;
    }
    heap_push(&search->memory, &search->open, log_price(&prices, box.low), 0);
}

bool box_search_is_open(const box_search_t *search) {
    const problem_t *problem = search->prices.replies->problem;
    return search->open.count > 0 &&
           search->memory.bytes < problem->budget->memory / 8 / problem->group_count;
}

/* Returns whether its reply is below the target. */
static bool expand_lowest_box(box_search_t *search) {
    const log_prices_t *prices = &search->prices;
    heap_entry_t next = heap_pop(&search->open);
    box_t box = box_at(search, next.item);
    double least_price = MAX(next.key, tighten(search, box));
    uint32_t time = NONE;
    bool has_found = false;
    if (least_price < search->target) {
        least_price = MAX(least_price, reply_to_secants(search, box));
    }
    if (least_price < search->target) {
        best_reply_plan(prices->replies, prices->group);
        has_found = log_price(prices, prices->replies->found.curve.survival) < search->target;
        time = worst_time(search, box);
    }
    if (time != NONE) {
        split(search, next.item, time, least_price);
    } else {
        search->settled = MIN(search->settled, least_price);
        (void)VECTOR_PUSH(&search->memory, search->unused, next.item);
    }
    return has_found;
}

mssp_status box_search_run(box_search_t *search, double quota, bool *found, mssp_error *err) {
    const replies_t *replies = search->prices.replies;
    *found = false;
    while (!search->memory.failed && !replies->memory.failed) {
        if (*found || !box_search_is_open(search) || (double)replies->work >= quota ||
            problem_is_stopped(replies->problem)) {
            return MSSP_OK;
        }
        *found = expand_lowest_box(search);
    }
    return FAIL_MEMORY(err);
}
