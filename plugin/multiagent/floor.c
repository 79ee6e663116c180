#include "multiagent/floor.h"

#include "agent/decay.h"
#include "agent/floor.h"
#include "support/tolerances.h"

/* On a slowly mixing model the terms cannot all be summed, and the second half of those computed is
 * continued as a geometric series. That is tight only if the half is a multiple of the model's
 * period, so it is made a multiple of every period up to 6. The work is a fraction of a second. */
enum { SLOW_HORIZON_UNIT = 120, MAX_SLOW_UNITS = 64, SLOW_WORK = 1 << 28 };

/* A ratio of floors leaves a smaller loss than this with too few digits. */
static const double SMALL_LOSS = 0.05;

/* Where nobody has a choice and the value is known, no solver needs more of the curves than this.
 */
enum { MAX_FORCED_HORIZON = 2048 };

static uint32_t slow_horizon(const problem_t *problem) {
    size_t step_work = problem->group_count;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        step_work += problem->teams[t].mdp.edges + problem->teams[t].mdp.choices;
    }
    size_t units = fewer(SLOW_WORK / step_work / SLOW_HORIZON_UNIT, MAX_SLOW_UNITS);
    return (uint32_t)more(units, 1) * SLOW_HORIZON_UNIT;
}

double floor_product(const problem_t *problem, const floors_t *floors, uint32_t except,
                     uint32_t time) {
    double product = 1;
    for (uint32_t g = 0; g < problem->group_count; g++) {
        product *= g == except ? 1 : power(floor_at(floors, g, time), problem->groups[g].count);
    }
    return product;
}

/* The second half of the terms goes on for ever as a geometric series, each time less `loss`. */
static double sum_products(const problem_t *problem, const floors_t *floors, double loss) {
    double sum = 0;
    for (uint32_t time = 0; time < floors->horizon; time++) {
        double term = floor_product(problem, floors, NONE, time);
        sum += time < floors->horizon / 2 ? term : term / loss;
    }
    return sum;
}

/* Lowers `loss`, the most that `half` ticks take off the team's floor, if the loss over a block
 * that divides them shows less. */
static mssp_status sharpen_loss(problem_t *problem, const mdp_t *mdp, uint32_t half, uint32_t block,
                                double *loss, mssp_error *err) {
    pool_t scratch = {0};
    const mssp_interval *losses = state_losses(&scratch, mdp, NULL, block, &problem->budget);
    double highest = LEAST_LOSS;
    for (uint32_t s = 0; losses && s < mdp->states; s++) {
        highest = most(highest, losses[s].upper);
    }
    *loss = losses ? least(*loss, -expm1((double)half / block * log1p(-highest))) : *loss;
    bool has_failed = scratch.failed;
    pool_release(&scratch);
    return has_failed ? FAIL_MEMORY(err) : MSSP_OK;
}

bool someone_has_a_choice(const problem_t *problem) {
    for (uint32_t t = 0; t < problem->team_count; t++) {
        if (problem->teams[t].mdp.choices > problem->teams[t].mdp.states) {
            return true;
        }
    }
    return false;
}

/* With `is_slow` the bound includes a geometric tail. */
static mssp_status sum_floors(problem_t *problem, bool is_slow, floors_t *out, mssp_error *err) {
    out->curves = POOL_NEW(&problem->memory, double, (size_t)problem->group_count * out->horizon);
    if (!out->curves) {
        return FAIL_MEMORY(err);
    }
    double kept = 0; /* as a logarithm */
    for (const team_t *team = problem->teams; team < problem->teams + problem->team_count; team++) {
        double ratio = 0, *curves = out->curves + (size_t)team->first_group * out->horizon;
        TRY(floor_of_starts(&team->quotient.mdp, out->horizon, &problem->budget, curves,
                            is_slow ? &ratio : NULL, err));
        double loss = 1 - ratio;
        if (loss < SMALL_LOSS) {
            /* A short block gathers less rounding, and a long one leaves more time to mix. */
            uint32_t half = out->horizon / 2;
            TRY(sharpen_loss(problem, &team->quotient.mdp, half, SLOW_HORIZON_UNIT / 2, &loss,
                             err));
            TRY(sharpen_loss(problem, &team->quotient.mdp, half, half, &loss, err));
        }
        kept += team->agents * log1p(-loss);
    }
    /* The second bound is for passes that were stopped early. */
    out->bound = most(sum_products(problem, out, -expm1(kept)), earliest_arrival(problem));
    return MSSP_OK;
}

mssp_status find_floor(problem_t *problem, const evaluation_t *baseline, floors_t *out,
                       mssp_error *err) {
    out->horizon = baseline->slow ? slow_horizon(problem) : horizon_past(baseline);
    if (someone_has_a_choice(problem)) {
        return sum_floors(problem, baseline->slow, out, err);
    }
    /* There is only one strategy, so what bounds its value bounds the optimum. */
    mssp_interval value = baseline->value;
    bool is_known = value.upper <= value.lower * (1 + target_gap(problem->options->epsilon));
    out->horizon = is_known ? (uint32_t)fewer(out->horizon, MAX_FORCED_HORIZON) : out->horizon;
    TRY(sum_floors(problem, baseline->slow && !is_known, out, err));
    out->bound = most(out->bound, value.lower);
    return MSSP_OK;
}
