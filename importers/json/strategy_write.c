/* Streams the JSON by hand: a table can have millions of rows. */
#include "io/output.h"
#include "model/departure_ranges.h"
#include "support/error.h"
#include "json/strategy_header.h"

#include <mssp/files.h>
#include <string.h>

static void begin_item(output *file, size_t index) {
    output_text(file, index > 0 ? ",\n    " : "\n    ");
}

static void write_rule(output *file, const mssp_model *model, const mssp_rule *rule) {
    if (rule->choices) {
        output_text(file, "{\"choices\": ");
        write_integers(file, rule->choices, mssp_model_states(model));
        output_char(file, '}');
        return;
    }
    output_text(file, "{\"memory\": ");
    output_integer(file, rule->memory);
    output_text(file, ", \"weights\": [");
    size_t count = (size_t)mssp_model_choices(model) * rule->memory * rule->memory;
    for (size_t i = 0; i < count; i++) {
        output_text(file, i > 0 ? "," : "");
        output_real(file, rule->weights[i]);
    }
    output_text(file, "]}");
}

static void write_departures(output *file, const mssp_plan *plan) {
    for (size_t i = 0; i < plan->departure_count; i++) {
        mssp_departure departure = plan->departures[i];
        output_text(file, i > 0 ? "," : "");
        write_integers(file, (uint32_t[]){departure.step, departure.state, departure.choice}, 3);
    }
}

static void write_ranges(output *file, const departure_range *ranges, size_t count) {
    for (size_t i = 0; i < count; i++) {
        departure_range range = ranges[i];
        output_text(file, i > 0 ? "," : "");
        write_integers(file, (uint32_t[]){range.first, range.last, range.state, range.choice}, 4);
    }
}

static mssp_status write_plans(output *file, const mssp_strategy *strategy, bool as_ranges,
                               mssp_error *err) {
    range_converter converter = {0};
    for (uint32_t i = 0; i < mssp_strategy_plans(strategy); i++) {
        const mssp_plan *plan = mssp_strategy_plan(strategy, i);
        begin_item(file, i);
        output_text(file, "{\"rule\": ");
        output_integer(file, plan->rule);
        output_text(file, ", \"departures\": [");
        if (!as_ranges) {
            write_departures(file, plan);
        } else if (ranges_from_plan(&converter, mssp_strategy_model(strategy), plan)) {
            write_ranges(file, converter.ranges.at, converter.ranges.count);
        }
        output_text(file, "]}");
    }
    bool failed = converter.memory.failed;
    pool_release(&converter.memory);
    return failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static void write_choices(output *file, const uint32_t *choices, size_t count) {
    output_char(file, '[');
    for (size_t i = 0; i < count; i++) {
        output_text(file, i > 0 ? "," : "");
        if (choices[i] == MSSP_WAIT) {
            output_text(file, "null");
        } else {
            output_integer(file, choices[i]);
        }
    }
    output_char(file, ']');
}

static void write_table(output *file, const mssp_strategy *strategy) {
    const mssp_table *table = mssp_strategy_table(strategy);
    const uint32_t *progress = mssp_strategy_progress(strategy);
    uint32_t agents = mssp_strategy_agents(strategy);
    if (!table) {
        output_text(file, "null");
        return;
    }
    output_text(file, progress ? "{\"timed\": true, \"teams\": " : "{\"teams\": ");
    write_integers(file, table->teams, agents);
    if (mssp_strategy_row_times(strategy)) {
        output_text(file, ", \"times\": ");
        write_integers(file, mssp_strategy_row_times(strategy), table->rows);
    }
    output_text(file, ", \"rows\": [");
    for (size_t row = 0; row < table->rows; row++) {
        begin_item(file, row);
        output_char(file, '[');
        write_integers(file, table->states + row * agents, agents);
        output_char(file, ',');
        write_choices(file, table->choices + row * agents, agents);
        if (progress) {
            output_char(file, ',');
            write_integers(file, progress + row * agents, agents);
        }
        output_char(file, ']');
    }
    output_text(file, "\n  ]}");
}

static mssp_status write_document(output *file, const mssp_strategy *strategy,
                                  const mssp_instance *instance, mssp_error *err) {
    TRY(write_header(file, strategy, instance, err));
    output_text(file, ",\n  \"rules\": [");
    for (uint32_t i = 0; i < mssp_strategy_rules(strategy); i++) {
        begin_item(file, i);
        write_rule(file, mssp_strategy_model(strategy), mssp_strategy_rule(strategy, i));
    }
    output_text(file, "\n  ],\n  \"plans\": [");
    TRY(write_plans(file, strategy, needs_timed_version(strategy, instance), err));
    output_text(file, "\n  ],\n  \"agent_plans\": [");
    for (uint32_t agent = 0; agent < mssp_strategy_agents(strategy); agent++) {
        output_text(file, agent > 0 ? "," : "");
        output_integer(file, mssp_strategy_plan_of(strategy, agent));
    }
    output_text(file, "],\n  \"table\": ");
    write_table(file, strategy);
    output_text(file, "\n}\n");
    return output_commit(file, err);
}

mssp_status mssp_strategy_write(const mssp_strategy *strategy, const mssp_instance *instance,
                                const char *path, mssp_error *err) {
    const mssp_model *model = mssp_strategy_model(strategy);
    if (mssp_strategy_plans(strategy) == 0) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the strategy has no plan");
    }
    if (instance &&
        (mssp_instance_agents(instance) != mssp_strategy_agents(strategy) ||
         strcmp(mssp_model_hash(mssp_instance_model(instance)), mssp_model_hash(model)) != 0)) {
        return FAIL(err, MSSP_ERR_ARGUMENT,
                    "the strategy and the instance differ in their model or number of agents");
    }
    output *file = NULL;
    TRY(output_open(path, &file, err));
    mssp_status status = write_document(file, strategy, instance, err);
    output_free(file);
    return status;
}
