/* The price is concave in the curve, so this is a branch and bound over boxes of curves. On a box,
 * the logarithm lies above its secant, and the least weighted sum of the secants is a best reply.
 * That reply need not keep to the box: outside it a secant is above the logarithm, so little is
 * lost by letting it roam. A box is split at the time where the secant is furthest off for the
 * reply. */
#include "solvers/bounds/log_pricing.h"

#include <string.h>

#include "support/heap.h"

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

typedef struct {
    pool_t memory;
    const log_prices_t *prices;
    double target;         /* boxes with a bound at or above it are given up */
    VECTOR(double) limits; /* of each box, the low ones and then the high ones */
    VECTOR(uint32_t) node; /* of each box, in the tree of splits */
    VECTOR(uint32_t) unused;
    bound_t *witness;
    uint32_t splits;
    heap_t open;
    double *intercept; /* of each time's secant; its slope is the weight of the reply */
} box_search_t;

static box_t box_at(const box_search_t *search, uint32_t number) {
    double *low = search->limits.at + 2 * (size_t)number * times(search->prices);
    return (box_t){low, low + times(search->prices)};
}

/* Earlier boxes may move. NONE if memory ran out. */
static uint32_t new_box(box_search_t *search) {
    size_t size = 2 * (size_t)times(search->prices);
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
    const log_prices_t *prices = search->prices;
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
    const log_prices_t *prices = search->prices;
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

/* The time at which the last reply's price is underrated most, or NONE. */
static uint32_t worst_time(const box_search_t *search, box_t box) {
    const log_prices_t *prices = search->prices;
    const double *survival = prices->replies->found.curve.survival;
    uint32_t worst = NONE;
    double largest = 0;
    for (uint32_t t = 0; t < times(prices); t++) {
        double error = counted_log(prices->price[t], survival[t]) - search->intercept[t] -
                       prices->replies->others.weights.at[t] * survival[t];
        bool can_split = (survival[t] > box.low[t] && survival[t] < box.high[t]) ||
                         (survival[t] < least_counted(prices->price[t]) &&
                          box.low[t] < least_counted(prices->price[t]));
        worst = can_split && error > largest ? t : worst;
        largest = worst == t ? error : largest;
    }
    return worst;
}

static void split(box_search_t *search, uint32_t number, uint32_t time, double bound) {
    const log_prices_t *prices = search->prices;
    uint32_t upper = new_box(search);
    if (upper == NONE) {
        return;
    }
    box_t below = box_at(search, number), above = box_at(search, upper);
    memcpy(above.low, below.low, 2 * (size_t)times(prices) * sizeof(double));
    double counted = least_counted(prices->price[time]),
           at = prices->replies->found.curve.survival[time];
    above.low[time] = MAX(at, counted);
    below.high[time] = at > counted ? at : nextafter(counted, 0);
    (void)VECTOR_PUSH(&search->witness->memory, search->witness->splits,
                      (split_t){search->node.at[number],
                                prices->group,
                                {.time = prices->replies->window.first + time},
                                above.low[time]});
    search->node.at[number] = 2 * search->splits + 1;
    search->node.at[upper] = 2 * search->splits++ + 2;
    heap_push(&search->memory, &search->open, bound, number);
    heap_push(&search->memory, &search->open, bound, upper);
}

static void open_first_box(box_search_t *search) {
    const log_prices_t *prices = search->prices;
    search->intercept = POOL_NEW(&search->memory, double, times(prices));
    if (new_box(search) == NONE) {
        return;
    }
    box_t box = box_at(search, 0);
    for (uint32_t t = 0; t < times(prices); t++) {
        box.low[t] =
            MIN(floor_at(prices->floors, prices->group, prices->replies->window.first + t), 1);
        box.high[t] = 1;
    }
    heap_push(&search->memory, &search->open, log_price(prices, box.low), 0);
}

static bool may_go_on(const box_search_t *search, double quota) {
    const replies_t *replies = search->prices->replies;
    const budget_t *budget = replies->problem->budget;
    return search->open.count > 0 && (double)replies->work < quota && budget->stopped == RUNNING &&
           search->memory.bytes < budget->memory / 8 && !search->memory.failed &&
           !replies->memory.failed;
}

mssp_status bound_log_price(const log_prices_t *prices, log_search_t limits, double *bound,
                            bool *found, bound_t *witness, mssp_error *err) {
    box_search_t search = {
        .prices = prices, .witness = witness, .target = limits.known - limits.tolerance};
    RELEASE_ON_RETURN(search.memory);
    open_first_box(&search);
    *bound = search.target;
    *found = false;
    while (!*found && may_go_on(&search, limits.quota)) {
        heap_entry_t next = heap_pop(&search.open);
        box_t box = box_at(&search, next.item);
        double least_price = MAX(next.key, tighten(&search, box));
        uint32_t time = NONE;
        if (least_price < search.target) {
            least_price = MAX(least_price, reply_to_secants(&search, box));
        }
        if (least_price < search.target) {
            best_reply_plan(prices->replies, prices->group);
            *found = log_price(prices, prices->replies->found.curve.survival) < search.target;
            time = worst_time(&search, box);
        }
        if (time != NONE) {
            split(&search, next.item, time, least_price);
        } else {
            *bound = MIN(*bound, least_price);
            (void)VECTOR_PUSH(&search.memory, search.unused, next.item);
        }
    }
    *bound = MIN(*bound, search.open.count > 0 ? search.open.at[0].key : INFINITY);
    return search.memory.failed || prices->replies->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
