#include "encoding/objects.h"

/* In place of a randomised rule's number of memory states. */
enum { DETERMINISTIC = 0 };

static size_t weight_count(const mssp_model *model, uint32_t memory) {
    return (size_t)mssp_model_choices(model) * memory * memory;
}

static void write_numbers(stream_writer *writer, const uint32_t *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        stream_write_number(writer, numbers[i]);
    }
}

static void write_rule(stream_writer *writer, const mssp_model *model, const mssp_rule *rule) {
    stream_write_number(writer, rule->choices ? DETERMINISTIC : rule->memory);
    if (rule->choices) {
        write_numbers(writer, rule->choices, mssp_model_states(model));
        return;
    }
    for (size_t i = 0, count = weight_count(model, rule->memory); i < count; i++) {
        stream_write_real(writer, rule->weights[i]);
    }
}

static void write_plan(stream_writer *writer, const mssp_plan *plan) {
    stream_write_number(writer, plan->rule);
    stream_write_number(writer, plan->departure_count);
    for (size_t i = 0; i < plan->departure_count; i++) {
        stream_write_number(writer, plan->departures[i].step);
        stream_write_number(writer, plan->departures[i].state);
        stream_write_number(writer, plan->departures[i].choice);
    }
}

static void write_strategy(stream_writer *writer, const void *strategy) {
    uint32_t agents = mssp_strategy_agents(strategy);
    stream_write_number(writer, mssp_strategy_rules(strategy));
    for (uint32_t i = 0; i < mssp_strategy_rules(strategy); i++) {
        write_rule(writer, mssp_strategy_model(strategy), mssp_strategy_rule(strategy, i));
    }
    stream_write_number(writer, mssp_strategy_plans(strategy));
    for (uint32_t i = 0; i < mssp_strategy_plans(strategy); i++) {
        write_plan(writer, mssp_strategy_plan(strategy, i));
    }
    for (uint32_t agent = 0; agent < agents; agent++) {
        stream_write_number(writer, mssp_strategy_plan_of(strategy, agent));
    }
    const mssp_table *table = mssp_strategy_table(strategy);
    stream_write_number(writer, table != NULL);
    if (table) {
        stream_write_number(writer, table->rows);
        write_numbers(writer, table->teams, agents);
        write_numbers(writer, table->states, table->rows * agents);
        write_numbers(writer, table->choices, table->rows * agents);
    }
}

const stream_kind strategy_stream = {"strategy", write_strategy};

static uint32_t *read_numbers(stream_reader *reader, size_t count) {
    uint32_t *numbers = stream_room(reader, count, sizeof *numbers);
    for (size_t i = 0; numbers && i < count; i++) {
        numbers[i] = stream_read_number(reader);
    }
    return numbers;
}

static double *read_reals(stream_reader *reader, size_t count) {
    double *reals = stream_room(reader, count, sizeof *reals);
    for (size_t i = 0; reals && i < count; i++) {
        reals[i] = stream_read_real(reader);
    }
    return reals;
}

static mssp_status read_rule(stream_reader *reader, mssp_strategy *strategy) {
    const mssp_model *model = mssp_strategy_model(strategy);
    uint32_t memory = stream_read_number(reader);
    if (memory > MSSP_MAX_MEMORY_STATES) {
        return stream_reject(reader, "a rule has too many memory states");
    }
    bool randomised = memory != DETERMINISTIC;
    uint32_t *choices = randomised ? NULL : read_numbers(reader, mssp_model_states(model));
    double *weights = randomised ? read_reals(reader, weight_count(model, memory)) : NULL;
    TRY(reader->status);
    mssp_rule rule = {randomised ? memory : 1, choices, weights};
    uint32_t index;
    TRY(mssp_strategy_add_rule(strategy, &rule, &index, reader->err));
    pool_drop(&reader->store->scratch, choices);
    pool_drop(&reader->store->scratch, weights);
    return MSSP_OK;
}

static mssp_status read_plan(stream_reader *reader, mssp_strategy *strategy) {
    uint32_t rule = stream_read_number(reader);
    size_t count = stream_read_count(reader);
    mssp_departure *departures = stream_room(reader, count, sizeof *departures);
    for (size_t i = 0; departures && i < count; i++) {
        departures[i].step = stream_read_number(reader);
        departures[i].state = stream_read_number(reader);
        departures[i].choice = stream_read_number(reader);
    }
    TRY(reader->status);
    uint32_t index;
    TRY(mssp_strategy_add_plan(strategy, &(mssp_plan){rule, count, departures}, &index,
                               reader->err));
    pool_drop(&reader->store->scratch, departures);
    return MSSP_OK;
}

static mssp_status read_table(stream_reader *reader, mssp_strategy *strategy) {
    size_t agents = mssp_strategy_agents(strategy);
    mssp_table table = {.rows = stream_read_count(reader)};
    if (table.rows > reader->remaining / agents) {
        return stream_reject(reader, "it ends early");
    }
    table.teams = read_numbers(reader, agents);
    table.states = read_numbers(reader, table.rows * agents);
    table.choices = read_numbers(reader, table.rows * agents);
    TRY(reader->status);
    return mssp_strategy_set_table(strategy, &table, reader->err);
}

static mssp_status read_strategy(stream_reader *reader, mssp_strategy *strategy) {
    for (size_t rules = stream_read_count(reader); rules > 0; rules--) {
        TRY(read_rule(reader, strategy));
    }
    for (size_t plans = stream_read_count(reader); plans > 0; plans--) {
        TRY(read_plan(reader, strategy));
    }
    for (uint32_t agent = 0; agent < mssp_strategy_agents(strategy); agent++) {
        uint32_t plan = stream_read_number(reader);
        TRY(reader->status);
        TRY(mssp_strategy_assign(strategy, agent, plan, reader->err));
    }
    if (stream_read_number(reader)) {
        TRY(read_table(reader, strategy));
    }
    return stream_finish(reader, NULL);
}

mssp_status decode_strategy(mssp_store *store, const char *hash, const mssp_instance *instance,
                            mssp_strategy **out, mssp_error *err) {
    stream_reader reader;
    TRY(stream_open(&reader, store, &strategy_stream, hash, err));
    TRY(mssp_strategy_new(mssp_instance_model(instance), mssp_instance_agents(instance), out, err));
    return stream_blame(&reader, read_strategy(&reader, *out));
}
