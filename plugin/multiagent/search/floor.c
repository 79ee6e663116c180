#include "multiagent/search/floor.h"

#include "agent/pass/floor.h"
#include "agent/pass/small_losses.h"
#include "objective/tail.h"
#include "objective/tally.h"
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

/* A pass keeps costs and columns for every tick, also those before anybody can arrive. */
enum { ENTRIES_PER_TICK = 2 };

/* From this much work in a pass on, some milliseconds, the floors are cut. */
enum { CUT_FLOOR_WORK = 1 << 22 };

/* 512 MB. */
enum { MAX_TABLE_ENTRIES = 1 << 26 };

backward_size_t pass_size(const problem_t *problem, uint32_t horizon) {
    backward_size_t total = {0};
    for (uint32_t t = 0; t < problem->team_count; t++) {
        backward_size_t size = backward_size(&problem->teams[t].quotient.mdp, horizon);
        size.entries += (size_t)ENTRIES_PER_TICK * horizon;
        total = (backward_size_t){total.work + size.work, total.entries + size.entries};
    }
    return total;
}

static uint32_t slow_horizon(const problem_t *problem) {
    size_t step_work = problem->group_count;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        step_work += problem->teams[t].mdp.edges + problem->teams[t].mdp.choices;
    }
    step_work += problem_count_outcomes(problem) / OUTCOMES_PER_EDGE;
    size_t units = MIN(SLOW_WORK / step_work / SLOW_HORIZON_UNIT, MAX_SLOW_UNITS);
    return (uint32_t)MAX(units, 1) * SLOW_HORIZON_UNIT;
}

double joint_floor(const problem_t *problem, const floors_t *floors, uint32_t except,
                   uint32_t time) {
    tally_t tally;
    tally_start(&tally, problem->objective.quorum);
    for (uint32_t g = 0; g < problem->group_count; g++) {
        const group_t *group = &problem->groups[g];
        tally_add(&tally, group->team, floor_at(floors, g, time), g == except ? 0 : group->count);
    }
    return tally_late(&tally);
}

double weight_at_floors(const problem_t *problem, const floors_t *floors, uint32_t group,
                        uint32_t time) {
    tally_t tally;
    tally_start(&tally, problem->objective.quorum);
    for (uint32_t g = 0; g < problem->group_count; g++) {
        tally_add(&tally, problem->groups[g].team, floor_at(floors, g, time),
                  problem->groups[g].count - (g == group));
    }
    return tally_weight(&tally, problem->groups[group].team);
}

static double sum_joint_floor(const problem_t *problem, const floors_t *floors) {
    double halves[2] = {0, 0}, term = 1;
    for (uint32_t time = 0; time < floors->horizon && term > 0; time++) {
        term = floor_term(problem, floors, time);
        halves[time >= floors->horizon / 2] += term;
    }
    return halves[0] + geometric_sum(halves[1], (mssp_interval){0, floors->loss}).lower;
}

/* Lowers `loss`, the most that `half` ticks take off the team's floor, if the loss over a block
 * that divides them shows less. */
static mssp_status sharpen_loss(problem_t *problem, const mdp_t *mdp, uint32_t half, uint32_t block,
                                double *loss, mssp_error *err) {
    SCRATCH_POOL(scratch);
    const mssp_interval *losses = state_losses(&scratch, mdp, NULL, block, problem->budget);
    double highest = LEAST_LOSS;
    for (uint32_t s = 0; losses && s < mdp->states; s++) {
        highest = MAX(highest, losses[s].upper);
    }
    *loss = losses ? MIN(*loss, -expm1((double)half / block * log1p(-highest))) : *loss;
    return scratch.failed ? FAIL_MEMORY(err) : MSSP_OK;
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
static mssp_status sum_floors(problem_t *problem, bool is_slow, pool_t *table_owner, floors_t *out,
                              mssp_error *err) {
    if (out->horizon > problem->budget->memory / sizeof(double) / problem->group_count) {
        budget_stop(problem->budget, STOPPED_BY_MEMORY);
        out->horizon = 1;
    }
    out->curves = POOL_NEW(&problem->memory, double, (size_t)problem->group_count * out->horizon);
    if (!out->curves) {
        return FAIL_MEMORY(err);
    }
    joint_loss_t joint = {0};
    for (const team_t *team = problem->teams; team < problem->teams + problem->team_count; team++) {
        double loss = 1, *curves = out->curves + (size_t)team->first_group * out->horizon;
        if (table_owner && out->tables) {
            out->tables[team - problem->teams] = floor_with_table(
                table_owner, &team->quotient.mdp, out->horizon, problem->budget, curves);
            TRY(table_owner->failed ? FAIL_MEMORY(err) : MSSP_OK);
        } else {
            TRY(floor_of_starts(&team->quotient.mdp, out->horizon, problem->budget, curves,
                                is_slow ? &loss : NULL, err));
        }
        if (loss < SMALL_LOSS) {
            /* A short block gathers less rounding, and a long one leaves more time to mix. */
            uint32_t half = out->horizon / 2;
            TRY(sharpen_loss(problem, &team->quotient.mdp, half, SLOW_HORIZON_UNIT / 2, &loss,
                             err));
            TRY(sharpen_loss(problem, &team->quotient.mdp, half, half, &loss, err));
        }
        joint_loss_add(&joint, (mssp_interval){0, loss}, team->agents);
    }
    out->tables = problem_is_stopped(problem) ? NULL : out->tables;
    out->loss = joint_loss_of(&joint, &problem->objective).upper;
    /* The second bound is for passes that were stopped early. */
    out->bound = MAX(sum_joint_floor(problem, out), earliest_arrival(problem));
    return MSSP_OK;
}

mssp_status find_floor_curves(problem_t *problem, uint32_t horizon, floors_t *out,
                              mssp_error *err) {
    *out = (floors_t){.horizon = horizon};
    return sum_floors(problem, false, NULL, out, err);
}

/* For a problem that is not slow, and in which somebody has a choice. */
static mssp_status find_quick_floor(problem_t *problem, const evaluation_t *baseline,
                                    pool_t *table_owner, floors_t *out, mssp_error *err) {
    backward_size_t size = pass_size(problem, out->horizon);
    if (size.work >= CUT_FLOOR_WORK && baseline->visible > 0) {
        out->horizon = baseline->visible;
        out->is_cut = true;
        size = pass_size(problem, out->horizon);
    }
    size_t room = MIN(MAX_TABLE_ENTRIES, problem->budget->memory / 4 / sizeof(double));
    if (table_owner && size.work >= problem->options->corridor_work && size.entries <= room &&
        out->horizon > earliest_arrival(problem)) {
        out->tables = POOL_NEW(table_owner, backward_t *, problem->team_count);
        TRY(out->tables ? MSSP_OK : FAIL_MEMORY(err));
    }
    return sum_floors(problem, false, table_owner, out, err);
}

mssp_status find_floor(problem_t *problem, const evaluation_t *baseline, pool_t *table_owner,
                       floors_t *out, mssp_error *err) {
    *out = (floors_t){.horizon = baseline->slow ? slow_horizon(problem) : horizon_past(baseline)};
    if (someone_has_a_choice(problem)) {
        return baseline->slow ? sum_floors(problem, true, NULL, out, err)
                              : find_quick_floor(problem, baseline, table_owner, out, err);
    }
    /* There is only one strategy, so what bounds its value bounds the optimum. */
    mssp_interval value = baseline->value;
    bool is_known = value.upper <= value.lower * (1 + target_gap(problem->options->epsilon));
    out->horizon = is_known ? (uint32_t)MIN(out->horizon, MAX_FORCED_HORIZON) : out->horizon;
    TRY(sum_floors(problem, baseline->slow && !is_known, NULL, out, err));
    out->bound = MAX(out->bound, value.lower);
    return MSSP_OK;
}
