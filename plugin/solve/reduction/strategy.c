#include "solve/reduction/strategy.h"

#include <string.h>

#include "model/durations.h"

typedef struct {
    pool_t memory;
    const mssp_strategy *from;
    mssp_strategy *to;
    const mssp_instance *instance; /* of `to` */
} carry_t;

/* The rule with the timer's states added or dropped. */
static mssp_status carry_rule(carry_t *carry, const mssp_rule *rule, uint32_t *index,
                              mssp_error *err) {
    const mssp_model *from = carry->from->model, *to = carry->to->model;
    if (to->states <= from->states) {
        return mssp_strategy_add_rule(carry->to, rule, index, err);
    }
    size_t weight_count = rule->weights ? weight_index(rule, to->choices, 0, 0) : 0;
    uint32_t *choices = POOL_NEW(&carry->memory, uint32_t, rule->choices ? to->states : 0);
    double *weights = POOL_NEW(&carry->memory, double, weight_count);
    if (carry->memory.failed) {
        return FAIL_MEMORY(err);
    }
    mssp_rule longer = {.memory = rule->memory};
    if (rule->choices) {
        longer.choices = memcpy(choices, rule->choices, from->states * sizeof *choices);
    } else if (rule->weights) {
        size_t own = weight_index(rule, from->choices, 0, 0);
        longer.weights = memcpy(weights, rule->weights, own * sizeof *weights);
        for (size_t at = own; at < weight_count; at += rule->memory) {
            weights[at] = 1;
        }
    }
    mssp_status status = mssp_strategy_add_rule(carry->to, &longer, index, err);
    pool_drop(&carry->memory, choices);
    pool_drop(&carry->memory, weights);
    return status;
}

/* Copies only what the common agents use. `plans` and `rules` hold the new number + 1 of each plan
 * and rule that has been copied. */
static mssp_status carry_plans(carry_t *carry, mssp_error *err) {
    const mssp_strategy *from = carry->from;
    uint32_t *plans = POOL_NEW(&carry->memory, uint32_t, from->plans.count);
    uint32_t *rules = POOL_NEW(&carry->memory, uint32_t, from->rules.count);
    if (carry->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t agent = 0; agent < fewer(from->agents, carry->to->agents); agent++) {
        uint32_t number = from->plan_of[agent], index = 0;
        mssp_plan plan = from->plans.at[number];
        if (!rules[plan.rule]) {
            TRY(carry_rule(carry, &from->rules.at[plan.rule], &index, err));
            rules[plan.rule] = index + 1;
        }
        if (!plans[number]) {
            plan.rule = rules[plan.rule] - 1;
            TRY(mssp_strategy_add_plan(carry->to, &plan, &index, err));
            plans[number] = index + 1;
        }
        TRY(mssp_strategy_assign(carry->to, agent, plans[number] - 1, err));
    }
    return MSSP_OK;
}

static mssp_status add_first_choices_plan(mssp_strategy *strategy, uint32_t *index,
                                          mssp_error *err) {
    pool_t scratch = {0};
    mssp_rule rule = {.memory = 1,
                      .choices = POOL_NEW(&scratch, uint32_t, strategy->model->states)};
    mssp_plan plan = {0};
    mssp_status status =
        rule.choices ? mssp_strategy_add_rule(strategy, &rule, &plan.rule, err) : FAIL_MEMORY(err);
    pool_release(&scratch);
    TRY(status);
    return mssp_strategy_add_plan(strategy, &plan, index, err);
}

/* The first `rows` rows of cells with the timer's column added, as 0, or dropped. NULL `cells` are
 * all 0. */
static uint32_t *carry_cells(carry_t *carry, const uint32_t *cells, size_t rows) {
    size_t from = carry->from->agents, to = carry->to->agents;
    uint32_t *copy = pool_alloc(&carry->memory, rows, to * sizeof *copy);
    for (size_t row = 0; copy && cells && row < rows; row++) {
        memcpy(copy + row * to, cells + row * from, fewer(from, to) * sizeof *copy);
    }
    return copy;
}

typedef struct {

    uint32_t *teams, *states, *progress, *choices;
} cells_t;

static bool may_end_at_once(const carry_t *carry, uint32_t state, uint32_t choice) {
    const mssp_model *model = carry->to->model;
    const uint32_t *first = &model->branches.first[model->first_choice[state] + choice];
    for (uint32_t b = first[0]; b < first[1]; b++) {
        if (instance_durations(carry->instance)->ticks[b] == 0) {
            return true;
        }
    }
    return false;
}

/* At time 0 the timer has yet to begin its move, and waits for instant moves like any agent. */
static void place_timer(const carry_t *carry, cells_t *cells, size_t row) {
    size_t first = row * carry->to->agents, timer = first + carry->from->agents;
    uint32_t time = carry->from->times[row];
    cells->states[timer] = carry->from->model->states;
    cells->progress[timer] = time == 0 ? 0 : (uint32_t)fewer((size_t)time + 1, NONE);
    for (size_t cell = first; time == 0 && cell < timer; cell++) {
        if (cells->progress[cell] == 0 && cells->choices[cell] != MSSP_WAIT &&
            may_end_at_once(carry, cells->states[cell], cells->choices[cell])) {
            cells->choices[timer] = MSSP_WAIT;
        }
    }
}

static uint32_t *read_times(carry_t *carry) {
    const mssp_strategy *from = carry->from;
    uint32_t *times = POOL_NEW(&carry->memory, uint32_t, from->table.rows);
    for (size_t row = 0; times && from->progress && row < from->table.rows; row++) {
        uint32_t progress = from->progress[(row + 1) * from->agents - 1];
        times[row] = progress > 0 ? progress - 1 : 0;
    }
    return times;
}

static mssp_status carry_table(carry_t *carry, mssp_error *err) {
    const mssp_strategy *from = carry->from;
    if (from->agents == carry->to->agents) {
        return mssp_strategy_set_timed_table(carry->to, &from->table, from->progress, err);
    }
    size_t rows = from->table.rows;
    bool adds_timer = carry->to->agents > from->agents;
    cells_t cells = {
        carry_cells(carry, from->table.teams, 1), carry_cells(carry, from->table.states, rows),
        carry_cells(carry, from->progress, rows), carry_cells(carry, from->table.choices, rows)};
    const uint32_t *times = adds_timer || rows == 0 ? NULL : read_times(carry);
    if (carry->memory.failed) {
        return FAIL_MEMORY(err);
    }
    if (adds_timer) {
        cells.teams[from->agents] = from->agents;
        for (size_t row = 0; row < rows; row++) {
            place_timer(carry, &cells, row);
        }
    }
    mssp_table table = {rows, cells.teams, cells.states, cells.choices};
    return mssp_strategy_set_clocked_table(carry->to, &table, rows > 0 ? cells.progress : NULL,
                                           times, err);
}

static mssp_status carry_all(carry_t *carry, mssp_error *err) {
    TRY(carry_plans(carry, err));
    if (carry->to->agents > carry->from->agents) {
        uint32_t plan = 0;
        TRY(add_first_choices_plan(carry->to, &plan, err));
        TRY(mssp_strategy_assign(carry->to, carry->from->agents, plan, err));
    }
    TRY(mssp_strategy_table(carry->from) ? carry_table(carry, err) : MSSP_OK);
    return strategy_adopt_clock(carry->to, carry->instance, err);
}

/* Hands `made` over, or frees it if `status` is a failure. */
static mssp_status hand_over(mssp_status status, mssp_strategy *made, mssp_strategy **out) {
    *out = status == MSSP_OK ? made : NULL;
    mssp_strategy_free(status == MSSP_OK ? NULL : made);
    return status;
}

mssp_status carry_strategy(const mssp_strategy *from, const mssp_instance *to, mssp_strategy **out,
                           mssp_error *err) {
    carry_t carry = {.from = from, .instance = to};
    *out = NULL;
    TRY(mssp_strategy_new(mssp_instance_model(to), mssp_instance_agents(to), &carry.to, err));
    mssp_status status = carry_all(&carry, err);
    pool_release(&carry.memory);
    return hand_over(status, carry.to, out);
}

mssp_status first_choices_profile(const mssp_instance *instance, mssp_strategy **out,
                                  mssp_error *err) {
    uint32_t plan = 0;
    TRY(mssp_strategy_new(mssp_instance_model(instance), mssp_instance_agents(instance), out, err));
    return add_first_choices_plan(*out, &plan, err);
}

static mssp_status add_plan_of_rows(const mssp_strategy *from, mssp_departure *departures,
                                    mssp_strategy *to, mssp_error *err) {
    const mssp_rule *rule = &from->rules.at[from->plans.at[from->plan_of[0]].rule];
    mssp_plan plan = {.departures = departures};
    uint32_t index = 0;
    for (size_t row = 0; row < from->table.rows; row++) {
        mssp_departure move = {from->times[row], from->table.states[row], from->table.choices[row]};
        if (from->progress[row] == 0 && move.choice != MSSP_WAIT &&
            move.choice != rule->choices[move.state]) {
            departures[plan.departure_count++] = move;
        }
    }
    TRY(mssp_strategy_add_rule(to, rule, &plan.rule, err));
    TRY(mssp_strategy_add_plan(to, &plan, &index, err));
    return mssp_strategy_clock(from) && strategy_needs_clock(to)
               ? mssp_strategy_set_clock(to, &from->clock, err)
               : MSSP_OK;
}

mssp_status plan_of_table(const mssp_strategy *table, mssp_strategy **out, mssp_error *err) {
    pool_t scratch = {0};
    mssp_strategy *made = NULL;
    TRY(mssp_strategy_new(table->model, 1, &made, err));
    mssp_departure *departures = POOL_NEW(&scratch, mssp_departure, table->table.rows);
    mssp_status status =
        departures ? add_plan_of_rows(table, departures, made, err) : FAIL_MEMORY(err);
    pool_release(&scratch);
    return hand_over(status, made, out);
}
