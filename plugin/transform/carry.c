#include "transform/carry.h"

#include <string.h>

#include "model/instance.h"

typedef struct {
    pool_t memory;
    const mssp_strategy *from;
    mssp_strategy *to;
    const mssp_instance *instance; /* of `to` */
} carry_t;

/* The first `rows` rows of cells with the timer's column added, as 0, or dropped. NULL `cells` are
 * all 0. */
static uint32_t *carry_cells(carry_t *carry, const uint32_t *cells, size_t rows) {
    size_t from = carry->from->agents, to = carry->to->agents;
    uint32_t *copy = pool_alloc(&carry->memory, rows, to * sizeof *copy);
    for (size_t row = 0; copy && cells && row < rows; row++) {
        memcpy(copy + row * to, cells + row * from, MIN(from, to) * sizeof *copy);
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
    cells->progress[timer] = time == 0 ? 0 : (uint32_t)MIN((size_t)time + 1, NONE);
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

/* A reduced model has one state for the agents that have arrived. In the given one, a table puts
 * each of them in its first target. */
static void carry_arrived_agents(const carry_t *carry, cells_t *cells) {
    uint32_t arrived = instance_ending(carry->instance).arrived, agents = carry->to->agents;
    for (size_t cell = 0;
         cells->states && cells->choices && cell < carry->from->table.rows * agents; cell++) {
        uint32_t agent = (uint32_t)(cell % agents), *state = &cells->states[cell];
        if (*state >= carry->to->model->states) {
            *state = instance_agent(carry->instance, agent).targets[0];
        } else if (arrived != NONE && mssp_instance_is_target(carry->instance, agent, *state)) {
            *state = arrived;
            cells->choices[cell] = cells->choices[cell] == MSSP_WAIT ? MSSP_WAIT : 0;
        }
    }
}

static mssp_status carry_table(carry_t *carry, mssp_error *err) {
    const mssp_strategy *from = carry->from;
    size_t rows = from->table.rows;
    bool adds_timer = carry->to->agents > from->agents,
         drops_timer = carry->to->agents < from->agents;
    cells_t cells = {
        carry_cells(carry, from->table.teams, 1), carry_cells(carry, from->table.states, rows),
        carry_cells(carry, from->progress, rows), carry_cells(carry, from->table.choices, rows)};
    const uint32_t *times = drops_timer && rows > 0 ? read_times(carry) : NULL;
    TRY(carry->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    carry_arrived_agents(carry, &cells);
    if (adds_timer) {
        cells.teams[from->agents] = from->agents;
        for (size_t row = 0; row < rows; row++) {
            place_timer(carry, &cells, row);
        }
    }
    bool is_timed = adds_timer || drops_timer ? rows > 0 : from->progress != NULL;

    mssp_table table = {rows, cells.teams, cells.states, cells.choices};
    return mssp_strategy_set_clocked_table(carry->to, &table, is_timed ? cells.progress : NULL,
                                           times, err);
}

static mssp_status carry_all(carry_t *carry, mssp_error *err) {
    TRY(strategy_copy_plans(carry->to, carry->from, NONE, err));
    if (carry->to->agents > carry->from->agents) {
        uint32_t plan = 0;
        TRY(strategy_add_first_choices(carry->to, &plan, err));
        TRY(mssp_strategy_assign(carry->to, carry->from->agents, plan, err));
    }
    TRY(mssp_strategy_table(carry->from) ? carry_table(carry, err) : MSSP_OK);
    return strategy_adopt_clock(carry->to, carry->instance, err);
}

mssp_status carry_strategy(const mssp_strategy *from, const mssp_instance *to, mssp_strategy **out,
                           mssp_error *err) {
    TRY(mssp_strategy_new(mssp_instance_model(to), mssp_instance_agents(to), out, err));
    carry_t carry = {.from = from, .to = *out, .instance = to};
    RELEASE_ON_RETURN(carry.memory);
    return strategy_drop_unless(carry_all(&carry, err), out);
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
    SCRATCH_POOL(scratch);
    TRY(mssp_strategy_new(table->model, 1, out, err));
    mssp_departure *departures = POOL_NEW(&scratch, mssp_departure, table->table.rows);
    mssp_status status =
        departures ? add_plan_of_rows(table, departures, *out, err) : FAIL_MEMORY(err);
    return strategy_drop_unless(status, out);
}
