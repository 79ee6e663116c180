#include "solve/result.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "model/durations.h"
#include "model/strategy.h"
#include "solve/deadline/question.h"
#include "solve/note.h"
#include "support/rational.h"

/* How far rounding may put a bound above the value, as a share of it. A chance of not arriving is
 * rounded a few times at each step, and the errors of all agents add up in their product. The least
 * allowance is for linear systems, and the greatest lets a gross fault show on any instance. */
static const double ROUNDING_PER_STEP = 16 * DBL_EPSILON;
static const double LEAST_CROSSING = 1e-11, GREATEST_CROSSING = 1e-4;

static double allowed_crossing(const problem_t *problem, const answer_t *answer) {
    double steps = answer->baseline.horizon + answer->value.upper;
    return least(LEAST_CROSSING + ROUNDING_PER_STEP * problem->agents * steps, GREATEST_CROSSING);
}

/* Bounds that meet may cross by rounding. If they cross by more, one of them is wrong, and to clamp
 * it would report the fault as `optimal`. */
static mssp_status check_bounds(const problem_t *problem, const answer_t *answer, mssp_error *err) {
    const struct {
        const char *name;
        double bound;
    } bounds[] = {{"coordinated_bound", answer->coordinated_bound},
                  {"lower_bound", answer->lower_bound},
                  {"value_lower", answer->value.lower}};
    double value = answer->value.upper, limit = value * (1 + allowed_crossing(problem, answer));
    for (size_t i = 0; i < sizeof bounds / sizeof *bounds; i++) {
        if (!(bounds[i].bound <= limit)) {
            return FAIL(err, MSSP_ERR_INTERNAL,
                        "internal error: the solver %s found %s = %.17g, which exceeds the value "
                        "%.17g of its strategy by more than rounding. Please report this with the "
                        "model and the options",
                        mssp_options_solver(problem->options), bounds[i].name, bounds[i].bound,
                        value);
        }
    }
    return MSSP_OK;
}

/* `is_exact` says that the bound was proven in rationals, and so needs no margin. */
static double published_bound(double bound, double value, bool is_exact) {
    return is_exact ? least(bound, value) : round_bound_down(least(bound, value));
}

static mssp_outcome outcome_of(const problem_t *problem, const answer_t *answer) {
    if (isinf(answer->coordinated_bound)) {
        return MSSP_INFINITE;
    }
    if (problem->budget.stopped != RUNNING) {
        return MSSP_LIMIT;
    }
    bool is_optimal =
        problem->options->exact ? answer->is_exactly_optimal : answer_is_optimal(problem, answer);
    return is_optimal ? MSSP_OPTIMAL : MSSP_FEASIBLE;
}

/* Solvers count ticks, and users the reward's unit. */
static mssp_status convert_to_time(const mssp_instance *instance, mssp_result *result,
                                   mssp_error *err) {
    double *bounds[] = {&result->value_lower, &result->lower_bound, &result->coordinated_bound};
    double tick = mssp_instance_tick(instance), ticks = result->value;
    result->value *= tick;
    result->baseline *= tick;
    result->rounding *= tick;
    if (result->exact) {
        mpq_t exact;
        mpq_init(exact);
        mpq_set_str(exact, result->exact, 10);
        ticks_to_time(instance, exact);
        free(result->exact);
        result->exact = rational_text(exact);
        result->value = rational_nearest(exact);
        mpq_clear(exact);
        TRY(result->exact ? MSSP_OK : FAIL_MEMORY(err));
    }
    for (size_t i = 0; i < sizeof bounds / sizeof *bounds; i++) {
        *bounds[i] = *bounds[i] == ticks ? result->value : least(*bounds[i] * tick, result->value);
    }
    return MSSP_OK;
}

mssp_status publish_result(const problem_t *problem, answer_t *answer, mssp_result **out,
                           mssp_error *err) {
    TRY(check_bounds(problem, answer, err));
    if (answer->strategy != problem->options->start) {
        TRY(strategy_adopt_clock(answer->strategy, problem->instance, err));
    }
    char note[MSSP_MESSAGE_SIZE];
    write_note(problem, answer, note);
    mssp_result *result = calloc(1, sizeof *result);
    char *copy = *note ? strdup(note) : NULL;
    if (!result || (*note && !copy)) {
        free(result);
        free(copy);
        return FAIL_MEMORY(err);
    }
    double value = answer->value.upper;
    double value_lower = most(answer->value.lower, answer->coordinated_bound);
    bool is_deadline = asks_deadline(problem->instance);
    /* The time for a confidence is a whole number of ticks, which no rounding has touched. */
    bool is_whole = asks_chance(problem->instance) && !is_deadline;
    bool is_exact = answer->is_exactly_optimal || is_whole;
    *result = (mssp_result){
        .outcome = outcome_of(problem, answer),
        .value = value,
        .value_lower = published_bound(value_lower, value, answer->exact || is_whole),
        .lower_bound = published_bound(answer->lower_bound, value, is_exact),
        .coordinated_bound = published_bound(answer->coordinated_bound, value, is_exact),
        .baseline = answer->baseline.value.upper,
        .seconds = budget_seconds(&problem->budget),
        .work = answer->work,
        .exact = answer->exact,
        .note = copy,
        .strategy = answer->strategy,
        .rounding = answer->rounding,
        .chance = is_deadline || isinf(answer->coordinated_bound) ? answer->chance : NAN,
        .baseline_chance = is_deadline ? answer->baseline_chance : NAN,
    };
    *answer = (answer_t){0};
    mssp_status status = mssp_instance_clock(problem->instance) && !asks_chance(problem->instance)
                             ? convert_to_time(problem->instance, result, err)
                             : MSSP_OK;
    if (status != MSSP_OK) {
        mssp_result_free(result);
    }
    *out = status == MSSP_OK ? result : NULL;
    return status;
}

const char *mssp_outcome_name(mssp_outcome outcome) {
    static const char *const names[] = {"optimal", "feasible", "limit", "infinite"};
    return names[outcome];
}

void mssp_result_free(mssp_result *result) {
    if (result) {
        mssp_strategy_free(result->strategy);
        free(result->exact);
        free(result->note);
        free(result);
    }
}
