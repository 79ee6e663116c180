#include "solve/simulation/timed_run.h"

#include "solve/simulation/instant_moves.h"
#include "solve/simulation/timed_table.h"

/* A table speaks of the rounded model. A plan only counts its ticks, and its moves last as long as
 * they truly do. */
static double branch_time(const sampler_t *sampler, uint32_t state, uint32_t branch) {
    const durations_t *durations = sampler->durations;
    if (!durations->is_rounded || sampler->strategy->table.rows > 0) {
        return durations->ticks[branch] * durations->tick_length;
    }
    const mssp_model *model = mssp_instance_model(sampler->instance);
    const model_reward_t *reward = &model->rewards.at[durations->reward];
    uint32_t own = reward->branch ? reward->branch[branch] : 0;
    return mssp_model_state_reward(model, durations->reward, state).value +
           (own ? model->reward_values.at[own - 1] : 0);
}

/* Agents keep their own times, so arrivals are not seen in order. */
static void note_arrival(sampler_t *sampler, uint32_t agent, run_t *run) {
    if (!has_arrived(sampler, agent)) {
        return;
    }
    double time = sampler->times[agent], *sorted = sampler->arrival_times;
    sampler->is_out[agent] = true;
    if (!is_timer(sampler, agent)) {
        uint32_t place = sampler->arrivals++;
        for (; place > 0 && sorted[place - 1] > time; place--) {
            sorted[place] = sorted[place - 1];
        }
        sorted[place] = time;
        budget_spend(sampler->budget, sampler->arrivals - place);
        time = sampler->arrivals < sampler->ending.arrivals ? INFINITY
                                                            : sorted[sampler->ending.arrivals - 1];
    }
    *run = (run_t){fmin(run->time, time), run->has_arrived || isfinite(time)};
}

/* Moves the agent, and its own clock, to the end of a move. */
static void finish_move(sampler_t *sampler, uint32_t agent, outcome_t outcome, run_t *run) {
    if (outcome.branch == NONE ||
        sampler->durations->ticks[outcome.branch] > sampler->max_ticks - sampler->ticks[agent]) {
        sampler->is_out[agent] = true;
        return;
    }
    const branches_t *branches = &mssp_instance_model(sampler->instance)->branches;
    sampler->ticks[agent] += sampler->durations->ticks[outcome.branch];
    sampler->times[agent] += branch_time(sampler, sampler->states[agent], outcome.branch);
    enter_state(sampler, agent, branches->successor[outcome.branch]);
    sampler->memories[agent] = outcome.memory;
    note_arrival(sampler, agent, run);
}

/* Agents that follow plans are independent, so each keeps its own time. They move in turns, lest
 * one that never arrives be followed far beyond another's arrival. */
static mssp_status follow_plans(sampler_t *sampler, run_t *run, mssp_error *err) {
    for (bool has_moved = true;
         has_moved && !sampler_must_stop(sampler, sampler->strategy->agents);) {
        has_moved = false;
        for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
            if (!sampler->is_out[agent] && sampler->times[agent] < run->time) {
                outcome_t outcome;
                TRY(pass_instant_moves(sampler, agent, &outcome, err));
                finish_move(sampler, agent, outcome, run);
                has_moved = true;
            }
        }
    }
    return MSSP_OK;
}

/* Leaves each agent at the end of the last move that the table gave it. */
static mssp_status follow_table(sampler_t *sampler, run_t *run, mssp_error *err) {
    TRY(obey_timed_table(sampler, err));
    for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
        sampler->times[agent] = (double)sampler->ticks[agent] * sampler->durations->tick_length;
        if (sampler->branches[agent] != NONE) {
            finish_move(sampler, agent, (outcome_t){sampler->branches[agent], 0}, run);
        } else {
            note_arrival(sampler, agent, run);
        }
    }
    return MSSP_OK;
}

mssp_status sample_timed_run(sampler_t *sampler, run_t *out, mssp_error *err) {
    for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
        sampler->ticks[agent] = 0;
        sampler->times[agent] = 0;
        sampler->is_out[agent] = false;
        sampler->branches[agent] = NONE;
    }
    *out = (run_t){INFINITY, false};
    sampler->arrivals = 0;
    bool has_rows = sampler->strategy->table.rows > 0;
    for (uint32_t agent = 0; !has_rows && agent < sampler->strategy->agents; agent++) {
        note_arrival(sampler, agent, out);
    }
    TRY(has_rows ? follow_table(sampler, out, err) : MSSP_OK);
    TRY(follow_plans(sampler, out, err));
    if (!out->has_arrived) {
        out->time = (double)sampler->max_ticks * sampler->durations->tick_length;
    }
    return MSSP_OK;
}
