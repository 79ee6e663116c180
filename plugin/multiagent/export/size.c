#include "multiagent/export/size.h"

#include "model/strategy.h"
#include "multiagent/value/cohorts.h"

/* In edges: some hundredths of a second. */
enum { MAX_WORK = 1 << 24, STEP_WORK = 16 };

/* Once the plans ignore the clock, the count is followed for this many moves after its last rise.
 */
enum { PATIENCE = 64 };

static double combinations(size_t kinds, uint32_t agents, bool is_symmetric) {
    return is_symmetric ? multisets((double)kinds, agents) : power((double)kinds, agents);
}

/* With durations, a configuration exists only where some agent has just ended a move. In steps all
 * have, and each combination of their outcomes is a transition. */
static joint_size_t size_now(const cohorts_t *cohorts, bool is_symmetric) {
    double all = 1, between_events = 1, outcomes = 1;
    for (const cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        size_t choosing = cohort->pass.now.states.count, under_way = cohort->pass.calendar.count;
        size_t edges = cohort_outcomes(cohorts, cohort);
        /* Agents that differ only in their starts may be merged, so only one start counts. */
        bool is_merged = is_symmetric && cohort > cohorts->at && cohort->rule == cohort[-1].rule &&
                         cohort->plan == cohort[-1].plan;
        if (choosing + under_way == 0) {
            return (joint_size_t){0, 0};
        }
        all *= is_merged ? 1 : combinations(choosing + under_way, cohort->count, is_symmetric);
        between_events *= is_merged ? 1 : combinations(under_way, cohort->count, is_symmetric);
        outcomes *= is_merged ? edges > 0 : combinations(edges, cohort->count, is_symmetric);
    }
    double states = isinf(all) && isinf(between_events) ? 0 : all - between_events;
    bool knows_outcomes = !problem_is_timed(cohorts->problem) && !isnan(outcomes);
    return (joint_size_t){states, knows_outcomes ? MAX(outcomes, states) : states};
}

static bool watch_the_clock(const cohorts_t *cohorts) {
    bool any = false;
    for (uint32_t i = 0; i < cohorts->count; i++) {
        any |= has_departures_left(&cohorts->at[i]);
    }
    return any;
}

/* While the clock is part of the state, the counts of all times add up. Later ones may overlap. */
static mssp_status add_up(cohorts_t *cohorts, bool is_symmetric, double enough, joint_size_t *out,
                          mssp_error *err) {
    joint_size_t clocked = {0, 0};
    size_t patience = (size_t)PATIENCE * cohorts->problem->ticks_per_move;
    for (size_t last_rise = 0; cohorts->time <= last_rise + patience &&
                               cohorts->scratch.work < MAX_WORK &&
                               !cohorts->scratch.was_cut_short && out->transitions <= enough;) {
        joint_size_t now = size_now(cohorts, is_symmetric);
        joint_size_t sum = {clocked.states + now.states, clocked.transitions + now.transitions};
        last_rise = sum.transitions > out->transitions ? cohorts->time : last_rise;
        *out = (joint_size_t){MAX(out->states, sum.states), MAX(out->transitions, sum.transitions)};
        clocked = watch_the_clock(cohorts) ? sum : clocked;
        cohorts->scratch.work += (size_t)STEP_WORK * cohorts->count;
        TRY(cohorts_step(cohorts, err));
    }
    return MSSP_OK;
}

/* The product has all that can happen if each agent takes each of its choices with some chance. */
static mssp_status uniform_profile(const problem_t *problem, mssp_strategy **out, mssp_error *err) {
    const mssp_model *model = mssp_instance_model(problem->instance);
    TRY(mssp_strategy_new(model, problem->agents, out, err));
    double *weights = POOL_NEW(&(*out)->memory, double, model->choices);
    TRY(weights ? MSSP_OK : FAIL_MEMORY(err));
    for (uint32_t s = 0; s < model->states; s++) {
        for (uint32_t c = model->first_choice[s]; c < model->first_choice[s + 1]; c++) {
            weights[c] = 1.0 / (model->first_choice[s + 1] - model->first_choice[s]);
        }
    }
    mssp_plan plan = {0};
    uint32_t index = 0;
    TRY(mssp_strategy_add_rule(*out, &(mssp_rule){1, NULL, weights}, &plan.rule, err));
    return mssp_strategy_add_plan(*out, &plan, &index, err);
}

/* With durations, the product keeps an agent that cannot arrive in one state, without events. */
static bool someone_may_idle(const problem_t *problem) {
    for (uint32_t t = 0; problem_is_timed(problem) && t < problem->team_count; t++) {
        const mdp_t *mdp = &problem->teams[t].mdp;
        for (uint32_t s = 0; s < mdp->states; s++) {
            if (mdp->distance[s] == NONE) {
                return true;
            }
        }
    }
    return false;
}

mssp_status least_joint_size(problem_t *problem, const mssp_strategy *strategy, bool is_symmetric,
                             double enough, joint_size_t *out, mssp_error *err) {
    *out = (joint_size_t){0, 0};
    if ((strategy && strategy->table.rows > 0) || someone_may_idle(problem)) {
        return MSSP_OK;
    }
    CLOSED_BY(strategy_let_go) mssp_strategy *uniform = NULL;
    CLOSED_BY(cohorts_close) cohorts_t cohorts = {0};
    TRY(strategy ? MSSP_OK : uniform_profile(problem, &uniform, err));
    TRY(cohorts_start(&cohorts, problem, strategy ? strategy : uniform, err));
    return add_up(&cohorts, is_symmetric, enough, out, err);
}
