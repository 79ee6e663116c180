/* Streams the JSON by hand: a table can have millions of rows, and no string needs escaping. */
#include "io/output.h"
#include "support/error.h"
#include "json/strategy_format.h"

#include <mssp/files.h>
#include <string.h>

static void begin_item(output *file, size_t index) {
    output_text(file, index > 0 ? ",\n    " : "\n    ");
}

static void write_integers(output *file, const uint32_t *values, size_t count) {
    output_char(file, '[');
    for (size_t i = 0; i < count; i++) {
        output_text(file, i > 0 ? "," : "");
        output_integer(file, values[i]);
    }
    output_char(file, ']');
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

static void write_plan(output *file, const mssp_plan *plan) {
    output_text(file, "{\"rule\": ");
    output_integer(file, plan->rule);
    output_text(file, ", \"departures\": [");
    for (size_t i = 0; i < plan->departure_count; i++) {
        mssp_departure departure = plan->departures[i];
        output_text(file, i > 0 ? "," : "");
        write_integers(file, (uint32_t[]){departure.step, departure.state, departure.choice}, 3);
    }
    output_text(file, "]}");
}

static void write_table(output *file, const mssp_table *table, uint32_t agents) {
    if (!table) {
        output_text(file, "null");
        return;
    }
    output_text(file, "{\"teams\": ");
    write_integers(file, table->teams, agents);
    output_text(file, ", \"rows\": [");
    for (size_t row = 0; row < table->rows; row++) {
        begin_item(file, row);
        output_char(file, '[');
        write_integers(file, table->states + row * agents, agents);
        output_char(file, ',');
        write_integers(file, table->choices + row * agents, agents);
        output_char(file, ']');
    }
    output_text(file, "\n  ]}");
}

static void write_header(output *file, const mssp_model *model, const mssp_instance *instance) {
    output_text(file, "{\n  \"format\": \"" STRATEGY_FORMAT "\",\n  \"version\": ");
    output_integer(file, STRATEGY_VERSION);
    output_text(file, ",\n  \"model_hash\": \"");
    output_text(file, mssp_model_hash(model));
    output_text(file, "\",\n  \"instance_hash\": ");
    if (instance) {
        output_char(file, '"');
        output_text(file, mssp_instance_hash(instance));
        output_char(file, '"');
    } else {
        output_text(file, "null");
    }
}

static void write_body(output *file, const mssp_strategy *strategy) {
    output_text(file, ",\n  \"rules\": [");
    for (uint32_t i = 0; i < mssp_strategy_rules(strategy); i++) {
        begin_item(file, i);
        write_rule(file, mssp_strategy_model(strategy), mssp_strategy_rule(strategy, i));
    }
    output_text(file, "\n  ],\n  \"plans\": [");
    for (uint32_t i = 0; i < mssp_strategy_plans(strategy); i++) {
        begin_item(file, i);
        write_plan(file, mssp_strategy_plan(strategy, i));
    }
    output_text(file, "\n  ],\n  \"agent_plans\": [");
    for (uint32_t agent = 0; agent < mssp_strategy_agents(strategy); agent++) {
        output_text(file, agent > 0 ? "," : "");
        output_integer(file, mssp_strategy_plan_of(strategy, agent));
    }
    output_text(file, "],\n  \"table\": ");
    write_table(file, mssp_strategy_table(strategy), mssp_strategy_agents(strategy));
    output_text(file, "\n}\n");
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
    write_header(file, model, instance);
    write_body(file, strategy);
    mssp_status status = output_commit(file, err);
    output_free(file);
    return status;
}
