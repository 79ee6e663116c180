#include <string.h>

#include "encoding/objects.h"
#include "model/departure_ranges.h"

/* In place of a randomised rule's number of memory states. */
enum { DETERMINISTIC = 0 };
/* In place of the number of rules, it opens a strategy that has a clock or a timed table. */
enum { TIMED = 0 };
enum { NO_TABLE, PLAIN_TABLE, TIMED_TABLE };
/* Added to either kind of table if its rows have times. */
enum { WITH_ROW_TIMES = 4 };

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

static void write_timed_plan(stream_writer *writer, range_converter *converter,
                             const mssp_model *model, const mssp_plan *plan) {
    if (!ranges_from_plan(converter, model, plan)) {
        stream_fail_for_memory(writer);
        return;
    }
    stream_write_number(writer, plan->rule);
    stream_write_number(writer, converter->ranges.count);
    for (size_t i = 0; i < converter->ranges.count; i++) {
        departure_range range = converter->ranges.at[i];
        uint32_t numbers[] = {range.first, range.last - range.first, range.state, range.choice};
        write_numbers(writer, numbers, sizeof numbers / sizeof *numbers);
    }
}

static void write_plans(stream_writer *writer, const mssp_strategy *strategy) {
    range_converter converter = {0};
    stream_write_number(writer, mssp_strategy_plans(strategy));
    for (uint32_t i = 0; i < mssp_strategy_plans(strategy); i++) {
        const mssp_plan *plan = mssp_strategy_plan(strategy, i);
        if (strategy_is_timed(strategy)) {
            write_timed_plan(writer, &converter, mssp_strategy_model(strategy), plan);
        } else {
            write_plan(writer, plan);
        }
    }
    pool_release(&converter.memory);
}

static void write_clock(stream_writer *writer, const mssp_clock *clock) {
    stream_write_number(writer, clock != NULL);
    if (clock) {
        stream_write_text(writer, clock->reward);
        stream_write_text(writer, clock->tick);
        stream_write_text(writer, clock->durations);
    }
}

static void write_table(stream_writer *writer, const mssp_strategy *strategy) {
    const mssp_table *table = mssp_strategy_table(strategy);
    const uint32_t *progress = mssp_strategy_progress(strategy);
    const uint32_t *times = mssp_strategy_row_times(strategy);
    size_t agents = mssp_strategy_agents(strategy);
    uint32_t kind = progress ? TIMED_TABLE : table ? PLAIN_TABLE : NO_TABLE;
    stream_write_number(writer, kind | (times ? WITH_ROW_TIMES : 0));
    if (table) {
        stream_write_number(writer, table->rows);
        write_numbers(writer, table->teams, agents);
        write_numbers(writer, table->states, table->rows * agents);
        write_numbers(writer, table->choices, table->rows * agents);
        write_numbers(writer, progress, progress ? table->rows * agents : 0);
        write_numbers(writer, times, times ? table->rows : 0);
    }
}

static void write_strategy(stream_writer *writer, const void *strategy) {
    if (strategy_is_timed(strategy)) {
        stream_write_number(writer, TIMED);
        write_clock(writer, mssp_strategy_clock(strategy));
    }
    stream_write_number(writer, mssp_strategy_rules(strategy));
    for (uint32_t i = 0; i < mssp_strategy_rules(strategy); i++) {
        write_rule(writer, mssp_strategy_model(strategy), mssp_strategy_rule(strategy, i));
    }
    write_plans(writer, strategy);
    for (uint32_t agent = 0; agent < mssp_strategy_agents(strategy); agent++) {
        stream_write_number(writer, mssp_strategy_plan_of(strategy, agent));
    }
    write_table(writer, strategy);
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

static mssp_status read_plan(stream_reader *reader, range_converter *converter, bool is_timed,
                             mssp_strategy *strategy) {
    uint32_t rule = stream_read_number(reader);
    for (size_t count = stream_read_count(reader); count > 0; count--) {
        departure_range range = {.first = stream_read_number(reader)};
        range.last = range.first + (is_timed ? stream_read_number(reader) : 0);
        range.state = stream_read_number(reader);
        range.choice = stream_read_number(reader);
        TRY(reader->status);
        TRY(ranges_add(converter, range, reader->err));
    }
    TRY(reader->status);
    return ranges_to_plan(converter, strategy, rule, reader->err);
}

static mssp_status read_plans(stream_reader *reader, bool is_timed, mssp_strategy *strategy) {
    range_converter converter = {0};
    mssp_status status = MSSP_OK;
    for (size_t plans = stream_read_count(reader); plans > 0 && status == MSSP_OK; plans--) {
        status = read_plan(reader, &converter, is_timed, strategy);
    }
    pool_release(&converter.memory);
    return status;
}

static mssp_status read_table(stream_reader *reader, uint32_t kind, mssp_strategy *strategy) {
    size_t agents = mssp_strategy_agents(strategy);
    mssp_table table = {.rows = stream_read_count(reader)};
    if (table.rows > reader->remaining / agents) {
        return stream_reject(reader, "it ends early");
    }
    table.teams = read_numbers(reader, agents);
    table.states = read_numbers(reader, table.rows * agents);
    table.choices = read_numbers(reader, table.rows * agents);
    const uint32_t *progress =
        kind & TIMED_TABLE ? read_numbers(reader, table.rows * agents) : NULL;
    const uint32_t *times = kind & WITH_ROW_TIMES ? read_numbers(reader, table.rows) : NULL;
    TRY(reader->status);
    return mssp_strategy_set_clocked_table(strategy, &table, progress, times, reader->err);
}

static const char *read_lasting_text(stream_reader *reader) {
    const char *text = stream_read_text(reader);
    return pool_copy(&reader->store->scratch, text, strlen(text) + 1, 1);
}

/* A result is also served for the same durations under another name, which it then takes. */
static mssp_status read_clock(stream_reader *reader, const mssp_clock *asked,
                              mssp_strategy *strategy) {
    mssp_clock clock = {.reward = read_lasting_text(reader)};
    clock.tick = read_lasting_text(reader);
    clock.durations = read_lasting_text(reader);
    TRY(reader->status);
    if (!clock.reward || !clock.tick || !clock.durations) {
        return FAIL_MEMORY(reader->err);
    }
    if (asked && strcmp(asked->durations, clock.durations) == 0) {
        clock.reward = asked->reward;
    }
    return mssp_strategy_set_clock(strategy, &clock, reader->err);
}

static mssp_status read_strategy(stream_reader *reader, const mssp_instance *instance,
                                 mssp_strategy *strategy) {
    size_t rules = stream_read_count(reader);
    bool is_timed = rules == TIMED;
    if (is_timed) {
        if (stream_read_number(reader)) {
            TRY(read_clock(reader, mssp_instance_clock(instance), strategy));
        }
        rules = stream_read_count(reader);
    }
    for (; rules > 0; rules--) {
        TRY(read_rule(reader, strategy));
    }
    TRY(read_plans(reader, is_timed, strategy));
    for (uint32_t agent = 0; agent < mssp_strategy_agents(strategy); agent++) {
        uint32_t plan = stream_read_number(reader);
        TRY(reader->status);
        TRY(mssp_strategy_assign(strategy, agent, plan, reader->err));
    }
    uint32_t table = stream_read_number(reader);
    if (table != NO_TABLE) {
        TRY(read_table(reader, table, strategy));
    }
    return stream_finish(reader, NULL);
}

mssp_status decode_strategy(mssp_store *store, const char *hash, const mssp_instance *instance,
                            mssp_strategy **out, mssp_error *err) {
    stream_reader reader;
    TRY(stream_open(&reader, store, &strategy_stream, hash, err));
    TRY(mssp_strategy_new(mssp_instance_model(instance), mssp_instance_agents(instance), out, err));
    return stream_blame(&reader, read_strategy(&reader, instance, *out));
}
