/* Time and memory grow with the number of ticks that a trip takes, and the error of rounding with
 * the tick's share of a move. The choice rests on the instance alone, never on the machine, so that
 * an instance has one answer everywhere. */
#include "model/tick.h"

#include <stdlib.h>

#include "model/durations.h"
#include "model/needed_length.h"
#include "support/heap.h"
#include "support/rational.h"
#include "support/sort.h"

/* Rounding down loses half a tick of each move on average: a quarter of a percent at this many. */
static const double TICKS_PER_MOVE = 200;

/* The pairs of a state and a tick of the quickest trip that a solve of some seconds can afford. */
static const double AFFORDABLE_PAIRS = 1e8;

/* An exact tick is always kept if a move takes this few, and also if it costs at most so many times
 * as much as a rounded one. */
static const double FEW_TICKS_PER_MOVE = 100, PRICE_OF_EXACTNESS = 10;

/* The longest length has decided the tick if it is within this factor of the most that can be
 * counted. It is a penalty if it is the second factor longer than all that good plans need. */
static const double PENALTY_MARGIN = 5, PENALTY_FACTOR = 1000;

/* Decimals such as 0.3333333333333333 or 0.30000000000000004 are recognised up to this divisor. */
enum { LARGEST_DENOMINATOR = 100000 };

typedef struct {
    double time;
    uint32_t moves; /* those that take time */
} trip_t;

typedef struct {
    double length; /* first, so that these sort like doubles */
    size_t branches;
} length_count_t;

/* Dijkstra's algorithm from the first agent's start to its nearest target. */
static trip_t quickest_trip(pool_t *scratch, const mssp_instance *instance,
                            branch_lengths_t lengths) {
    const mssp_model *model = mssp_instance_model(instance);
    trip_t *best = POOL_NEW(scratch, trip_t, model->states);
    heap_t queue = {0};
    for (uint32_t s = 0; best && s < model->states; s++) {
        best[s].time = s == mssp_instance_start(instance, 0) && heap_push(scratch, &queue, 0, s)
                           ? 0
                           : INFINITY;
    }
    while (best && queue.count > 0) {
        heap_entry_t nearest = heap_pop(&queue);
        trip_t here = best[nearest.item];
        if (mssp_instance_is_target(instance, 0, nearest.item)) {
            return here;
        }
        for (uint32_t b = first_branch_of(model, nearest.item);
             nearest.key == here.time && b < first_branch_of(model, nearest.item + 1); b++) {
            uint32_t next = model->branches.successor[b];
            double length = length_of_branch(lengths, b);
            if (here.time + length < best[next].time) {
                best[next] = (trip_t){here.time + length, here.moves + (length > 0)};
                heap_push(scratch, &queue, best[next].time, next);
            }
        }
    }
    return (trip_t){0, 0};
}

/* The denominator of the simplest fraction within NEGLIGIBLE_ROUNDING of a number, by its continued
 * fraction; 0 if there is no small one. */
static unsigned long simple_denominator(double number) {
    double rest = number, denominator = 1, before = 0;
    while (denominator <= LARGEST_DENOMINATOR) {
        double multiple = number * denominator;
        if (fabs(multiple - rint(multiple)) <= NEGLIGIBLE_ROUNDING / 2 * multiple) {
            return (unsigned long)denominator;
        }
        rest = 1 / (rest - floor(rest));
        double next = floor(rest) * denominator + before;
        before = denominator;
        denominator = next;
    }
    return 0;
}

/* The greatest common divisor of the simple fractions that sorted lengths stand for, or 0. */
static void approximate_divisor(const length_count_t *lengths, size_t count, mpq_t out) {
    mpz_t numerator;
    mpz_init(numerator);
    mpq_set_ui(out, 0, 1);
    for (size_t i = 0; i < count; i++) {
        unsigned long denominator = simple_denominator(lengths[i].length);
        if (denominator == 0 || mpz_cmp_ui(mpq_denref(out), LARGEST_DENOMINATOR) > 0) {
            mpq_set_ui(out, 0, 1);
            break;
        }
        mpz_set_d(numerator, rint(lengths[i].length * (double)denominator));
        mpz_gcd(mpq_numref(out), mpq_numref(out), numerator);
        mpz_lcm_ui(mpq_denref(out), mpq_denref(out), denominator);
    }
    mpq_canonicalize(out);
    mpz_clear(numerator);
}

/* The largest of 1, 2 or 5 times a power of ten that is at most `limit`. */
static void round_number_below(double limit, mpq_t out) {
    int exponent = (int)floor(log10(limit));
    double leading = limit / pow(10, exponent);
    mpq_set_ui(out, leading >= 5 ? 5 : leading >= 2 ? 2 : 1, 1);
    mpz_ptr scaled = exponent < 0 ? mpq_denref(out) : mpq_numref(out);
    for (int i = 0; i < abs(exponent); i++) {
        mpz_mul_ui(scaled, scaled, 10);
    }
    mpq_canonicalize(out);
}

/* The distinct positive lengths, ascending. NULL if memory ran out. */
static length_count_t *count_lengths(pool_t *owner, const mssp_model *model,
                                     branch_lengths_t lengths, size_t *count) {
    length_count_t *counts = POOL_NEW(owner, length_count_t, lengths.kinds);
    for (uint32_t b = 0; counts && b < model->branches.first[model->choices]; b++) {
        if (lengths.kind[b] != NONE) {
            counts[lengths.kind[b]].branches++;
        }
    }
    *count = 0;
    for (uint32_t kind = 0; counts && kind < lengths.kinds; kind++) {
        if (lengths.of_kind[kind] > 0) {
            counts[(*count)++] = (length_count_t){lengths.of_kind[kind], counts[kind].branches};
        }
    }
    if (counts) {
        qsort(counts, *count, sizeof *counts, compare_doubles);
    }
    return counts;
}

static double median_of(const length_count_t *sorted, size_t count) {
    size_t total = 0, i = 0;
    for (size_t k = 0; k < count; k++) {
        total += sorted[k].branches;
    }
    for (size_t passed = sorted->branches; passed <= total / 2; passed += sorted[i].branches) {
        i++;
    }
    return sorted[i].length;
}

/* The tick that rounding would use, and the finest exact one that is kept instead. */
typedef struct {
    double coarse, finest;
} tick_range_t;

static tick_range_t range_of_ticks(double median, trip_t trip, uint32_t states) {
    /* The moves that matter are like those of the quickest trip, unless that is a fluke. */
    double move = MIN(median, MAX(trip.moves > 0 ? trip.time / trip.moves : median, median / 16));
    double affordable = MAX(trip.time, move) * states / AFFORDABLE_PAIRS;
    double coarse = MAX(move / TICKS_PER_MOVE, MIN(affordable, move / 2));
    return (tick_range_t){coarse, MIN(move / FEW_TICKS_PER_MOVE, coarse / PRICE_OF_EXACTNESS)};
}

/* No length of `sorted` may take more than MAX_TICKS. */
static void choose_among(const length_count_t *sorted, size_t count, trip_t trip, uint32_t states,
                         mpq_t tick) {
    tick_range_t range = range_of_ticks(median_of(sorted, count), trip, states);
    double countable = sorted[count - 1].length / MAX_TICKS, finest = MAX(range.finest, countable);
    if (mpq_get_d(tick) < finest) {
        approximate_divisor(sorted, count, tick);
    }
    if (mpq_get_d(tick) < finest) {
        round_number_below(MAX(range.coarse, 5 * countable), tick);
    }
}

/* A length that no good plan needs does not get to make the tick coarser. */
static mssp_status choose_without_penalties(const mssp_instance *instance, branch_lengths_t lengths,
                                            const length_count_t *sorted, size_t count, trip_t trip,
                                            mpq_t tick, mssp_error *err) {
    uint32_t states = mssp_instance_model(instance)->states;
    RATIONAL(divisor);
    mpq_set(divisor, tick);
    choose_among(sorted, count, trip, states, tick);
    if (mpq_equal(divisor, tick) ||
        sorted[count - 1].length < mpq_get_d(tick) * MAX_TICKS / PENALTY_MARGIN) {
        return MSSP_OK;
    }
    double needed = 0;
    TRY(find_needed_length(instance, lengths, &needed, err));
    while (count > 1 && needed > 0 && sorted[count - 1].length > PENALTY_FACTOR * needed) {
        count--;
    }
    mpq_set(tick, divisor);
    choose_among(sorted, count, trip, states, tick);
    return MSSP_OK;
}

mssp_status choose_tick(const mssp_instance *instance, branch_lengths_t lengths, mpq_t tick,
                        mssp_error *err) {
    double longest = 0;
    for (uint32_t kind = 0; kind < lengths.kinds; kind++) {
        longest = MAX(longest, lengths.of_kind[kind]);
    }
    if (longest <= FEW_TICKS_PER_MOVE * mpq_get_d(tick)) {
        return MSSP_OK;
    }
    SCRATCH_POOL(scratch);
    size_t count = 0;
    const length_count_t *sorted =
        count_lengths(&scratch, mssp_instance_model(instance), lengths, &count);
    trip_t trip = quickest_trip(&scratch, instance, lengths);
    return !sorted || scratch.failed
               ? FAIL_MEMORY(err)
               : choose_without_penalties(instance, lengths, sorted, count, trip, tick, err);
}
