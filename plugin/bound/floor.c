#include "bound/floor.h"

#include <string.h>

/* The second half of a slow model's horizon is a multiple of every period up to 6. */
enum { SLOW_HORIZON_UNIT = 120, MAX_SLOW_UNITS = 64 };
/* Where the product has vanished, the other agents' floors still bound one agent's reply. */
enum { SPARE_STEPS = 12 };
static const size_t SLOW_WORK = (size_t)1 << 28;

typedef struct {
    pool memory;
    const arena *field;
    VECTOR(uint32_t) active;
    double *now, *next, *halfway;
} sweep;

/* v_t(s) is 1 until t reaches the distance, and cannot affect a start in time after `last`. */
static void advance(sweep *pass, uint32_t step, uint32_t last) {
    const arena *field = pass->field;
    for (size_t i = 0; i < pass->active.count && field->depth[pass->active.at[i]] <= last; i++) {
        uint32_t s = pass->active.at[i];
        if (field->distance[s] <= step) {
            double best = 1;
            for (uint32_t c = field->first_choice[s]; c < field->first_choice[s + 1]; c++) {
                best = least(best, arena_expect(field, c, pass->now));
            }
            pass->next[s] = best > 1e-250 ? best : 0;
        }
    }
    double *done = pass->now;
    pass->now = pass->next;
    pass->next = done;
}

static bool prepare(sweep *pass, uint32_t horizon, bool slow) {
    const arena *field = pass->field;
    pass->now = POOL_NEW(&pass->memory, double, field->states);
    pass->next = POOL_NEW(&pass->memory, double, field->states);
    for (uint32_t s = 0; s < field->states && !pass->memory.failed; s++) {
        pass->now[s] = pass->next[s] = 1;
        if (slow || (size_t)field->depth[s] + field->distance[s] <= horizon) {
            (void)VECTOR_PUSH(&pass->memory, pass->active, s);
        }
    }
    return !pass->memory.failed;
}

/* The backup is monotone and homogeneous. So if half the horizon shrinks no state's v by more than
 * this ratio, no later stretch of that length does. */
static double least_ratio(const sweep *pass) {
    double ratio = 1;
    for (uint32_t s = 0; s < pass->field->states; s++) {
        ratio = pass->halfway[s] > 0 ? least(ratio, pass->now[s] / pass->halfway[s]) : ratio;
    }
    /* Each step may have rounded the ratio up, and 1 - ratio is about to be divided by. */
    return ratio * (1 - 1e-11);
}

/* Leaves the curves 0 from the step at which the budget stops it. */
static mssp_status trace_team(problem *task, sweep *pass, uint32_t first_squad, uint32_t squads,
                              survival_floor *out, double *ratio, mssp_error *err) {
    uint32_t horizon = out->horizon;
    if (!prepare(pass, horizon, ratio != NULL)) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t step = 0; step < horizon; step++) {
        for (uint32_t start = 0; start < squads; start++) {
            out->curves[(size_t)(first_squad + start) * horizon + step] = pass->now[start];
        }
        if (ratio && step == horizon / 2) {
            pass->halfway =
                pool_copy(&pass->memory, pass->now, pass->field->states, sizeof(double));
            if (!pass->halfway) {
                return FAIL_MEMORY(err);
            }
        }
        /* A small model gets its bound even after a stop. */
        if (budget_spend(&task->limits, pass->active.count) &&
            step * pass->active.count > 1 << 22) {
            return MSSP_OK;
        }
        advance(pass, step + 1, ratio ? NONE : horizon - step - 1);
    }
    if (ratio) {
        *ratio = least_ratio(pass);
    }
    return MSSP_OK;
}

static uint32_t slow_horizon(const problem *task) {
    size_t step_work = task->squad_count;
    for (uint32_t t = 0; t < task->team_count; t++) {
        step_work += task->teams[t].field.edges + task->teams[t].field.choices;
    }
    size_t units = fewer(SLOW_WORK / step_work / SLOW_HORIZON_UNIT, MAX_SLOW_UNITS);
    return (uint32_t)more(units, 1) * SLOW_HORIZON_UNIT;
}

double floor_term(const problem *task, const survival_floor *lowest, uint32_t step) {
    double term = 1;
    for (uint32_t q = 0; q < task->squad_count; q++) {
        term *= power(floor_at(lowest, q, step), task->squads[q].count);
    }
    return term;
}

/* `ratio` carries the second half of the terms on for ever as a geometric series. */
static double sum_products(const problem *task, const survival_floor *lowest, double ratio) {
    double sum = 0;
    for (uint32_t step = 0; step < lowest->horizon; step++) {
        double term = floor_term(task, lowest, step);
        sum += step < lowest->horizon / 2 ? term : term / (1 - ratio);
    }
    return sum;
}

mssp_status find_floor(problem *task, const appraisal *baseline, survival_floor *out,
                       mssp_error *err) {
    out->horizon = baseline->slow ? slow_horizon(task) : baseline->horizon + SPARE_STEPS;
    out->curves = POOL_NEW(&task->memory, double, (size_t)task->squad_count * out->horizon);
    if (!out->curves) {
        return FAIL_MEMORY(err);
    }
    double joint_ratio = 1;
    for (uint32_t first = 0, end = 0; first < task->squad_count; first = end) {
        uint32_t members = 0;
        for (; end < task->squad_count && task->squads[end].team == task->squads[first].team;
             end++) {
            members += task->squads[end].count;
        }
        sweep pass = {.field = &team_of(task, first)->field};
        double ratio = 0;
        mssp_status status =
            trace_team(task, &pass, first, end - first, out, baseline->slow ? &ratio : NULL, err);
        pool_release(&pass.memory);
        TRY(status);
        joint_ratio *= power(ratio, members);
    }
    /* The second bound is for sweeps that were stopped early. */
    out->bound = most(sum_products(task, out, joint_ratio), earliest_arrival(task));
    return MSSP_OK;
}
