#include "multiagent/value/drift.h"

#include "model/durations.h"
#include "multiagent/value/cohorts.h"

/* A move that is counted as one tick or more truly lasts less than this share longer. */
static const double MOST_EXCESS = 0.5;

/* Room for the rounding of the sums, as a share of the value. */
static const double MARGIN = 1e-12;

/* The runs of one agent that are in a state at one count of ticks. */
typedef struct {
    uint32_t state;
    double mass;
    double drift; /* summed over them, each weighted by its chance */
    double least; /* of any of them */
} runs_t;

typedef VECTOR(runs_t) runs_list_t;

/* What some agents do in one tick. */
typedef struct {
    double late_before, late; /* the chances that none has arrived, before the tick and after it */
    double drift; /* of the first of them, times the chance that it arrives in this tick */
} race_t;

typedef struct {
    pool_t memory;
    const problem_t *problem;
    const mssp_strategy *profile;
    const double *true_ticks;
    uint32_t horizon;
    runs_list_t *due; /* for each count of ticks, modulo `slots` */
    uint32_t slots;
    uint32_t *place; /* for each state, 1 + its place in the list that is being merged, or 0 */
    race_t *race;    /* for each tick before the horizon, of the agents so far */
    double least_drift;
    bool has_given_up;
} walk_t;

bool drift_serves(const problem_t *problem) {
    const objective_t *objective = &problem->objective;
    return objective->form == SUM_OF_TERMS && !is_tail_risk(objective) &&
           objective->quorum.needed == 1 && instance_durations(problem->instance)->overrun == 0;
}

/* A tie goes to the first. */
static race_t race_of_both(race_t first, race_t second) {
    return (race_t){first.late_before * second.late_before, first.late * second.late,
                    first.drift * second.late_before + second.drift * first.late};
}

static race_t add_agents(race_t race, race_t one, uint32_t count) {
    for (; count > 0; count /= 2, one = race_of_both(one, one)) {
        race = count % 2 ? race_of_both(race, one) : race;
    }
    return race;
}

static void merge_by_state(walk_t *walk, runs_list_t *list) {
    uint32_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        runs_t runs = list->at[i];
        if (walk->place[runs.state] == 0) {
            list->at[kept] = runs;
            walk->place[runs.state] = ++kept;
            continue;
        }
        runs_t *merged = &list->at[walk->place[runs.state] - 1];
        *merged = (runs_t){runs.state, merged->mass + runs.mass, merged->drift + runs.drift,
                           MIN(merged->least, runs.least)};
    }
    list->count = kept;
    for (uint32_t i = 0; i < kept; i++) {
        walk->place[list->at[i].state] = 0;
    }
}

/* Returns the work. */
static size_t make_move(walk_t *walk, uint32_t agent, uint32_t time, runs_t runs) {
    const mssp_model *model = mssp_instance_model(walk->problem->instance);
    const uint32_t *ticks = instance_durations(walk->problem->instance)->ticks;
    uint32_t choice = mssp_strategy_move(walk->profile, agent, time, runs.state, 0).choice;
    const uint32_t *first = &model->branches.first[model->first_choice[runs.state] + choice];
    double total = 0;
    for (uint32_t b = first[0]; b < first[1]; b++) {
        total += model->branches.weight[b];
        walk->has_given_up |= ticks[b] == 0;
    }
    for (uint32_t b = first[0]; b < first[1] && !walk->has_given_up; b++) {
        double chance = model->branches.weight[b] / total, added = walk->true_ticks[b] - ticks[b];
        runs_t after = {model->branches.successor[b], chance * runs.mass,
                        chance * (runs.drift + runs.mass * added), runs.least + added};
        walk->least_drift = MIN(walk->least_drift, after.least);
        if (ticks[b] < walk->horizon - time) {
            (void)VECTOR_PUSH(&walk->memory, walk->due[(time + ticks[b]) % walk->slots], after);
        }
    }
    return first[1] - first[0];
}

/* Moves one agent on from a tick, and returns its runs that arrive in it. */
static runs_t walk_tick(walk_t *walk, uint32_t agent, uint32_t time) {
    budget_t *budget = walk->problem->budget;
    runs_list_t *now = &walk->due[time % walk->slots];
    runs_t arrived = {0};
    size_t work = 1;
    merge_by_state(walk, now);
    for (size_t i = 0; i < now->count; i++) {
        if (mssp_instance_is_target(walk->problem->instance, agent, now->at[i].state)) {
            arrived.mass += now->at[i].mass;
            arrived.drift += now->at[i].drift;
        } else {
            work += make_move(walk, agent, time, now->at[i]);
        }
    }
    now->count = 0;
    walk->has_given_up |= budget_is_overdue(budget, 4 * work) || walk->memory.failed ||
                          walk->memory.bytes > budget->memory / 2;
    return arrived;
}

static void walk_cohort(walk_t *walk, uint32_t agent, uint32_t count) {
    uint32_t rule =
        mssp_strategy_plan(walk->profile, mssp_strategy_plan_of(walk->profile, agent))->rule;
    runs_t start = {mssp_instance_start(walk->problem->instance, agent), .mass = 1};
    walk->has_given_up |= !mssp_strategy_rule(walk->profile, rule)->choices ||
                          !VECTOR_PUSH(&walk->memory, walk->due[0], start);
    double late = 1;
    for (uint32_t time = 0; time < walk->horizon && !walk->has_given_up; time++) {
        runs_t arrived = walk_tick(walk, agent, time);
        race_t one = {late, MAX(late - arrived.mass, 0), arrived.drift};
        walk->race[time] = add_agents(walk->race[time], one, count);
        late = one.late;
    }
}

/* `rounded` is the value in rounded ticks. */
static mssp_interval true_value(const walk_t *walk, mssp_interval rounded) {
    double before_horizon = 0, drift = 0;
    for (uint32_t time = 0; time < walk->horizon; time++) {
        before_horizon += walk->race[time].late;
        drift += walk->race[time].drift;
    }
    double of_late_runs =
        walk->horizon * walk->race[walk->horizon - 1].late + MAX(rounded.upper - before_horizon, 0);
    return (mssp_interval){MAX(before_horizon * (1 - MARGIN) + walk->least_drift, 0),
                           rounded.upper * (1 + MARGIN) + drift + MOST_EXCESS * of_late_runs};
}

mssp_status value_by_drift(problem_t *problem, const mssp_strategy *profile,
                           const double *true_ticks, mssp_interval *out, bool *is_done,
                           mssp_error *err) {
    evaluation_t rounded;
    CLOSED_BY(cohorts_close) cohorts_t cohorts = {0};
    *is_done = false;
    TRY(evaluate_profile(problem, profile, &rounded, err));
    if (rounded.slow || rounded.visible == 0) {
        return MSSP_OK;
    }
    TRY(cohorts_start(&cohorts, problem, profile, err));
    walk_t walk = {.problem = problem,
                   .profile = profile,
                   .true_ticks = true_ticks,
                   .horizon = rounded.visible};
    RELEASE_ON_RETURN(walk.memory);
    walk.slots = (uint32_t)MIN(instance_durations(problem->instance)->longest, walk.horizon) + 1;
    walk.due = POOL_NEW(&walk.memory, runs_list_t, walk.slots);
    walk.place = POOL_NEW(&walk.memory, uint32_t, mssp_instance_model(problem->instance)->states);
    walk.race = POOL_NEW(&walk.memory, race_t, walk.horizon);
    TRY(walk.memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    for (uint32_t time = 0; time < walk.horizon; time++) {
        walk.race[time] = (race_t){1, 1, 0};
    }
    for (const cohort_t *cohort = cohorts.at; cohort < cohorts.at + cohorts.count; cohort++) {
        walk_cohort(&walk, cohort_agent(&cohorts, cohort), cohort->count);
    }
    *is_done = !walk.has_given_up;
    *out = *is_done ? true_value(&walk, rounded.value) : *out;
    return walk.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
