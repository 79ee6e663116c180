#include "solve/result.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "solve/note.h"
#include "support/rational.h"

/* How far rounding may put a bound above the value, as a share of it. A chance of not arriving is
 * rounded a few times at each step, and the errors of all agents add up in their product. The least
 * allowance is for linear systems, and the greatest lets a gross fault show on any instance. */
static const double ROUNDING_PER_STEP = 16 * DBL_EPSILON;
static const double LEAST_CROSSING = 1e-11, GREATEST_CROSSING = 1e-4;

static double allowed_crossing(const problem_t *problem, const answer_t *answer) {
    double steps = answer->baseline.horizon + answer->value.upper;
    return MIN(LEAST_CROSSING + ROUNDING_PER_STEP * problem->agents * steps, GREATEST_CROSSING);
}

/* Bounds that meet may cross by rounding. If they cross by more, one of them is wrong, and to clamp
 * it would report the fault as `optimal`. */
static mssp_status check_bounds(const problem_t *problem, const answer_t *answer,
                                const char *method, mssp_error *err) {
    const struct {
        const char *name;
        double bound;
    } bounds[] = {{"coordinated_bound", answer_coordinated_bound(answer)},
                  {"lower_bound", answer_lower_bound(answer)},
                  {"value_lower", answer->value.lower}};
    double value = answer->value.upper, limit = value * (1 + allowed_crossing(problem, answer));
    for (int scope = 0; scope < SCOPE_COUNT; scope++) {
        TRY(answer->bounds[scope].memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    }
    for (size_t i = 0; i < sizeof bounds / sizeof *bounds; i++) {
        if (!(bounds[i].bound <= limit)) {
            return FAIL(err, MSSP_ERR_INTERNAL,
                        "internal error: the solver %s found %s = %.17g, which exceeds the value "
                        "%.17g of its strategy by more than rounding. Please report this with the "
                        "model and the options",
                        method, bounds[i].name, bounds[i].bound, value);
        }
    }
    return MSSP_OK;
}

static mssp_outcome outcome_of(const problem_t *problem, const answer_t *answer,
                               stop_reason_t stopped) {
    if (answer_is_infinite(answer)) {
        return MSSP_INFINITE;
    }
    if (stopped != RUNNING) {
        return MSSP_LIMIT;
    }
    bool is_optimal =
        problem->options->exact ? answer->is_exactly_optimal : answer_is_optimal(problem, answer);
    return is_optimal ? MSSP_OPTIMAL : MSSP_FEASIBLE;
}

/* Sets the result's value and its fraction. */
static mssp_status publish_value(const mssp_instance *instance, const answer_t *answer,
                                 mssp_result *result, mssp_error *err) {
    result->value = value_in_unit(instance, answer->value.upper);
    if (!answer->exact) {
        return MSSP_OK;
    }
    RATIONAL(exact);
    mpq_set_str(exact, answer->exact, 10);
    exact_value_in_unit(instance, exact);
    result->exact = rational_text(exact);
    result->value = rational_nearest(exact);
    return result->exact ? MSSP_OK : FAIL_MEMORY(err);
}

/* A bound needs no margin if it was proven in rationals, or is a time on a grid as for a
 * confidence. */
static double published_bound(const problem_t *problem, const answer_t *answer,
                              const mssp_result *result, double bound, bool is_exact) {
    bound = MIN(bound, answer->value.upper);
    bound =
        is_exact || problem->objective.form == TIME_OF_CONFIDENCE ? bound : round_bound_down(bound);
    return bound == answer->value.upper
               ? result->value
               : MIN(value_in_unit(problem->instance, bound), result->value);
}

static mssp_status fill_result(const problem_t *problem, const answer_t *answer,
                               const history_t *history, double ceiling, mssp_result *result,
                               mssp_error *err) {
    const mssp_instance *instance = problem->instance;
    bool has_chance = problem->objective.form == TERM_AT_DEADLINE;
    char note[MSSP_MESSAGE_SIZE];
    write_note(problem, answer, history, note);
    *result = (mssp_result){
        .outcome = outcome_of(problem, answer, history->stopped),
        .baseline = MIN(value_in_unit(instance, answer->baseline.value.upper), ceiling),
        .seconds = budget_seconds(problem->budget),
        .work = answer->work,
        .note = *note ? strdup(note) : NULL,
        .chance = has_chance || answer_is_infinite(answer) ? answer->chance : NAN,
        .baseline_chance = has_chance ? answer->baseline.chance.lower : NAN,
        .method = mssp_service_at(history->method)->name,
        .scope = answer_bound(answer)->scope,
        .value_at_risk =
            isnan(history->value_at_risk) ? NAN : time_on_grid(instance, history->value_at_risk),
    };
    TRY(*note && !result->note ? FAIL_MEMORY(err) : publish_value(instance, answer, result, err));
    double excess = result->value > ceiling ? result->value - ceiling : 0;
    result->rounding = MAX(value_in_unit(instance, history->widening) - excess, 0);
    result->value = MIN(result->value, ceiling);
    double coordinated = answer_coordinated_bound(answer);
    result->value_lower = published_bound(
        problem, answer, result, MAX(answer->value.lower, coordinated), answer->exact != NULL);
    result->lower_bound = published_bound(problem, answer, result, answer_lower_bound(answer),
                                          answer->is_exactly_optimal);
    result->coordinated_bound =
        published_bound(problem, answer, result, coordinated, answer->is_exactly_optimal);
    return MSSP_OK;
}

mssp_status publish_result(const problem_t *problem, answer_t *answer, const history_t *history,
                           double ceiling, mssp_result **out, mssp_error *err) {
    TRY(check_bounds(problem, answer, mssp_service_at(history->method)->name, err));
    mssp_result *result = calloc(1, sizeof *result);
    mssp_status status =
        result ? fill_result(problem, answer, history, ceiling, result, err) : FAIL_MEMORY(err);
    if (status != MSSP_OK) {
        mssp_result_free(result);
        return status;
    }
    result->strategy = answer->strategy;
    answer->strategy = NULL;
    *out = result;
    return MSSP_OK;
}

const char *mssp_scope_name(mssp_scope scope) {
    static const char *const names[] = {"all", "autonomous", "memoryless"};
    return names[scope];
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
