/* Each state is paired with the ticks that have elapsed. The goal and the start keep the numbers 0
 * and 1. Under a deadline, a step that would end after it leads to the one late state instead.
 * Where arrival times are kept, the goal too is paired with the ticks, and their count stops just
 * past the horizon. */
#include "multiagent/export/elapsed.h"

#include <stdio.h>
#include <string.h>

#include "model/durations.h"
#include "multiagent/export/reward.h"
#include "multiagent/product/configurations.h"

enum { GOAL = 0, START = 1, LATE = 2 };
enum { BYTES_PER_EDGE = 32, BYTES_PER_VARIABLE = 12 };

typedef struct {
    writer_t *writer;
    const mssp_model *model;
    uint32_t deadline;
    configuration_set_t pairs; /* the late state is the goal after the deadline */
    mssp_builder *builder;
    budget_t *budget;
    size_t edges;
} bounded_t;

static uint32_t add_pair(bounded_t *bounded, uint32_t state, uint32_t elapsed) {
    return configurations_add(&bounded->pairs, (uint32_t[]){state, elapsed});
}

static mssp_status add_edge(bounded_t *bounded, uint32_t edge, uint32_t elapsed, mssp_error *err) {
    const mssp_model *model = bounded->model;
    bool is_the_goal =
        model->successor[edge] == GOAL && !bounded->writer->wanted.keeps_arrival_times;
    uint32_t next = is_the_goal ? GOAL : add_pair(bounded, model->successor[edge], elapsed);
    const char *fraction = model_fraction(model, edge);
    TRY(next == NONE ? FAIL_MEMORY(err) : MSSP_OK);
    bounded->edges++;
    return fraction
               ? mssp_builder_add_edge_text(bounded->builder, next, fraction, strlen(fraction), err)
               : mssp_builder_add_edge(bounded->builder, next, model->weight[edge], err);
}

static mssp_status add_choices(bounded_t *bounded, uint32_t number, mssp_error *err) {
    const mssp_model *model = bounded->model;
    const choice_duration_t *durations = bounded->writer->durations.at; /* without the goal's */
    uint32_t pair[2];
    configurations_states(&bounded->pairs, number, pair);
    uint32_t state = pair[0], first = model->first_choice[state];
    for (uint32_t c = first; c < model->first_choice[state + 1]; c++) {
        const char *action = mssp_model_action(model, state, c - first);
        size_t end = (size_t)pair[1] + (durations && state != GOAL ? durations[c - 1].ticks : 1);
        TRY(mssp_builder_begin_choice(bounded->builder, number, action, strlen(action), err));
        bool goes_on = state != GOAL &&
                       (end <= bounded->deadline || bounded->writer->wanted.keeps_arrival_times);
        for (uint32_t e = model->first_edge[c]; goes_on && e < model->first_edge[c + 1]; e++) {
            TRY(add_edge(bounded, e, (uint32_t)MIN(end, bounded->deadline + 1), err));
        }
        if (!goes_on) {
            TRY(mssp_builder_add_edge(bounded->builder, state == GOAL ? number : LATE, 1, err));
        }
        TRY(mssp_builder_end_choice(bounded->builder, err));
    }
    return MSSP_OK;
}

/* The model's own variables, and then `elapsed`. */
static mssp_status set_variables(bounded_t *bounded, mssp_error *err) {
    uint32_t count = mssp_model_variables(bounded->model);
    for (uint32_t v = 0, variable = 0; v <= count; v++) {
        const char *name = v < count ? mssp_model_variable_name(bounded->model, v) : "elapsed";
        TRY(mssp_builder_add_variable(bounded->builder, name, false, &variable, err));
        for (uint32_t number = 0; number < bounded->pairs.count; number++) {
            uint32_t pair[2];
            configurations_states(&bounded->pairs, number, pair);
            int64_t value = v < count ? mssp_model_value(bounded->model, v, pair[0]) : pair[1];
            TRY(mssp_builder_set_value(bounded->builder, variable, number, value, err));
        }
    }
    return MSSP_OK;
}

static mssp_status check_budget(bounded_t *bounded, mssp_error *err) {
    size_t values = (size_t)bounded->pairs.count * (mssp_model_variables(bounded->model) + 3);
    if (bounded->edges * BYTES_PER_EDGE + values * BYTES_PER_VARIABLE > bounded->budget->memory) {
        budget_stop(bounded->budget, STOPPED_BY_MEMORY);
    }
    return budget_spend(bounded->budget, 500)
               ? FAIL(err, MSSP_ERR_TOO_LARGE,
                      "building the elapsed time into the model was stopped by %s after %u states",
                      budget_reason(bounded->budget), bounded->pairs.count)
               : MSSP_OK;
}

static mssp_status add_label(bounded_t *bounded, const char *name, uint32_t state, uint32_t *label,
                             mssp_error *err) {
    TRY(mssp_builder_add_label(bounded->builder, name, label, err));
    return mssp_builder_mark(bounded->builder, *label, state, err);
}

static mssp_status label_deadline(bounded_t *bounded, mssp_error *err) {
    uint32_t label = 0;
    TRY(add_label(bounded, "goal", GOAL, &label, err));
    TRY(add_label(bounded, "init", START, &label, err));
    return add_label(bounded, "late", LATE, &label, err);
}

static mssp_status label_arrival_times(bounded_t *bounded, mssp_error *err) {
    uint32_t goal = 0, timely = 0, label = 0;
    TRY(add_label(bounded, "init", START, &label, err));
    TRY(add_label(bounded, "goal", LATE, &goal, err));
    TRY(mssp_builder_add_label(bounded->builder, "timely", &timely, err));
    for (uint32_t number = 0; number < bounded->pairs.count; number++) {
        uint32_t pair[2];
        configurations_states(&bounded->pairs, number, pair);
        if (pair[0] == GOAL && number != LATE) {
            char name[sizeof "t4294967295"];
            snprintf(name, sizeof name, "t%u", pair[1]);
            TRY(add_label(bounded, name, number, &label, err));
            TRY(mssp_builder_mark(bounded->builder, goal, number, err));
            TRY(mssp_builder_mark(bounded->builder, timely, number, err));
        }
    }
    return MSSP_OK;
}

/* A chain has one choice in each state, so the durations are in the order of its states. */
static mssp_status copy_durations(bounded_t *bounded, mssp_error *err) {
    writer_t *writer = bounded->writer;
    uint32_t reward = 0;
    TRY(mssp_builder_add_reward(bounded->builder, bounded->model->rewards.at[0].name, &reward,
                                err));
    for (uint32_t number = 0; number < bounded->pairs.count; number++) {
        uint32_t pair[2];
        configurations_states(&bounded->pairs, number, pair);
        uint32_t ticks = pair[0] == GOAL ? 0 : writer->durations.at[pair[0] - 1].ticks;
        const char *text = writer_spell_time(writer, ticks);
        TRY(text ? mssp_builder_set_state_reward(bounded->builder, reward, number, text,
                                                 strlen(text), err)
                 : FAIL_MEMORY(err));
    }
    return MSSP_OK;
}

static mssp_status build(bounded_t *bounded, mssp_model **out, mssp_error *err) {
    TRY(mssp_builder_new(&bounded->builder, err));
    if (add_pair(bounded, GOAL, 0) == NONE || add_pair(bounded, START, 0) == NONE ||
        add_pair(bounded, GOAL, bounded->deadline + 1) == NONE) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t number = 0; number < bounded->pairs.count; number++) {
        TRY(check_budget(bounded, err));
        TRY(add_choices(bounded, number, err));
    }
    TRY(mssp_builder_end_states(bounded->builder, bounded->pairs.count, err));
    if (bounded->writer->wanted.keeps_arrival_times) {
        TRY(label_arrival_times(bounded, err));
        TRY(copy_durations(bounded, err));
    } else {
        TRY(label_deadline(bounded, err));
    }
    TRY(set_variables(bounded, err));
    return mssp_builder_finish(bounded->builder, out, err);
}

mssp_status build_in_elapsed_time(writer_t *writer, mssp_model **model, mssp_error *err) {
    double ticks = writer->wanted.keeps_arrival_times ? writer->wanted.horizon
                                                      : writer->problem->objective.deadline;
    if (isinf(ticks) || (*model)->states <= START) {
        return MSSP_OK;
    }

    mssp_model *plain = *model;
    uint32_t deadline = (uint32_t)MIN(ticks, MAX_TICKS);
    bounded_t bounded = {writer, plain, deadline,
                         configurations_new(2, (uint32_t)MAX(plain->states, deadline + 2), 0),
                         .budget = writer->problem->budget};
    *model = NULL;
    mssp_status status =
        ticks <= MAX_TICKS
            ? build(&bounded, model, err)
            : FAIL(err, MSSP_ERR_TOO_LARGE, "a model cannot count the ticks of so late a deadline");
    mssp_builder_free(bounded.builder);
    configurations_free(&bounded.pairs);
    mssp_model_free(plain);
    return status;
}
