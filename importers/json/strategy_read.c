/* Checks the shape of a strategy file. Whether it fits the model is the strategy's own check. */
#include "support/error.h"
#include "support/pool.h"
#include "json/document.h"
#include "json/strategy_format.h"

#include <inttypes.h>
#include <mssp/files.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const mssp_model *model;
    mssp_strategy *strategy;
    pool_t scratch;
    VECTOR(mssp_departure) departures; /* of the plan being read */
    VECTOR(uint32_t) states, choices;  /* of the table */
} reader;

typedef mssp_status item_reader(reader *file, const json_t *item, mssp_error *err);

static mssp_status read_each(reader *file, const json_t *object, const char *key,
                             item_reader *read_item, mssp_error *err) {
    const json_t *items = json_object_get(object, key);
    TRY(document_array(items, key, err));
    for (size_t i = 0; i < json_array_size(items); i++) {
        mssp_status status = read_item(file, json_array_get(items, i), err);
        if (status != MSSP_OK) {
            error_prefix(err, "%s[%zu]: ", key, i);
            return status;
        }
    }
    return MSSP_OK;
}

static mssp_status read_deterministic_rule(reader *file, const json_t *list, mssp_error *err) {
    uint32_t states = mssp_model_states(file->model);
    uint32_t *choices = POOL_NEW(&file->scratch, uint32_t, states);
    if (!choices) {
        return FAIL_MEMORY(err);
    }
    TRY(document_indices(list, "choices", states, choices, err));
    uint32_t index = 0;
    TRY(mssp_strategy_add_rule(file->strategy, &(mssp_rule){.memory = 1, .choices = choices},
                               &index, err));
    pool_drop(&file->scratch, choices);
    return MSSP_OK;
}

static mssp_status read_randomised_rule(reader *file, const json_t *item, mssp_error *err) {
    uint32_t memory = 0;
    TRY(document_index(json_object_get(item, "memory"), "memory", &memory, err));
    if (memory < 1 || memory > MSSP_MAX_MEMORY_STATES) {
        return FAIL(err, MSSP_ERR_INPUT, "memory: expected 1 to %d states, found %" PRIu32,
                    MSSP_MAX_MEMORY_STATES, memory);
    }
    const json_t *list = json_object_get(item, "weights");
    size_t count = (size_t)mssp_model_choices(file->model) * memory * memory;
    TRY(document_array_of(list, "weights", count, err));
    double *weights = POOL_NEW(&file->scratch, double, count);
    if (!weights) {
        return FAIL_MEMORY(err);
    }
    for (size_t i = 0; i < count; i++) {
        const json_t *weight = json_array_get(list, i);
        if (!json_is_number(weight)) {
            return FAIL(err, MSSP_ERR_INPUT, "weights[%zu]: expected a number", i);
        }
        weights[i] = json_number_value(weight);
    }
    uint32_t index = 0;
    TRY(mssp_strategy_add_rule(file->strategy, &(mssp_rule){.memory = memory, .weights = weights},
                               &index, err));
    pool_drop(&file->scratch, weights);
    return MSSP_OK;
}

static mssp_status read_rule(reader *file, const json_t *item, mssp_error *err) {
    const json_t *choices = json_object_get(item, "choices");
    if (!choices == !json_object_get(item, "weights")) {
        return FAIL(err, MSSP_ERR_INPUT, "expected either \"choices\" or \"weights\"");
    }
    return choices ? read_deterministic_rule(file, choices, err)
                   : read_randomised_rule(file, item, err);
}

static mssp_status read_departure(reader *file, const json_t *item, mssp_error *err) {
    uint32_t fields[3];
    TRY(document_indices(item, "[step, state, choice]", 3, fields, err));
    mssp_departure departure = {fields[0], fields[1], fields[2]};
    return VECTOR_PUSH(&file->scratch, file->departures, departure) ? MSSP_OK : FAIL_MEMORY(err);
}

static mssp_status read_plan(reader *file, const json_t *item, mssp_error *err) {
    uint32_t rule = 0;
    TRY(document_index(json_object_get(item, "rule"), "rule", &rule, err));
    file->departures.count = 0;
    TRY(read_each(file, item, "departures", read_departure, err));
    mssp_plan plan = {rule, file->departures.count, file->departures.at};
    uint32_t index = 0;
    return mssp_strategy_add_plan(file->strategy, &plan, &index, err);
}

static mssp_status read_row(reader *file, const json_t *item, mssp_error *err) {
    uint32_t agents = mssp_strategy_agents(file->strategy);
    TRY(document_array_of(item, "[states, choices]", 2, err));
    if (!VECTOR_RESERVE(&file->scratch, file->states, agents) ||
        !VECTOR_RESERVE(&file->scratch, file->choices, agents)) {
        return FAIL_MEMORY(err);
    }
    size_t used = file->states.count;
    file->states.count = file->choices.count = used + agents;
    TRY(document_indices(json_array_get(item, 0), "states", agents, file->states.at + used, err));
    return document_indices(json_array_get(item, 1), "choices", agents, file->choices.at + used,
                            err);
}

static mssp_status read_table(reader *file, const json_t *item, mssp_error *err) {
    if (json_is_null(item)) {
        return MSSP_OK;
    }
    if (!json_is_object(item)) {
        return FAIL(err, MSSP_ERR_INPUT, "table: expected an object or null");
    }
    uint32_t agents = mssp_strategy_agents(file->strategy);
    uint32_t *teams = POOL_NEW(&file->scratch, uint32_t, agents);
    if (!teams) {
        return FAIL_MEMORY(err);
    }
    TRY(document_indices(json_object_get(item, "teams"), "teams", agents, teams, err));
    TRY(read_each(file, item, "rows", read_row, err));
    mssp_table table = {json_array_size(json_object_get(item, "rows")), teams, file->states.at,
                        file->choices.at};
    return mssp_strategy_set_table(file->strategy, &table, err);
}

static mssp_status read_body(reader *file, const json_t *root, mssp_error *err) {
    const json_t *list = json_object_get(root, "agent_plans");
    size_t agents = json_array_size(list);
    if (agents < 1 || agents > MSSP_MAX_AGENTS) {
        return FAIL(err, MSSP_ERR_INPUT, "agent_plans: expected an array of 1 to %d items",
                    MSSP_MAX_AGENTS);
    }
    uint32_t *plans = POOL_NEW(&file->scratch, uint32_t, agents);
    if (!plans) {
        return FAIL_MEMORY(err);
    }
    TRY(document_indices(list, "agent_plans", agents, plans, err));
    TRY(mssp_strategy_new(file->model, (uint32_t)agents, &file->strategy, err));
    TRY(read_each(file, root, "rules", read_rule, err));
    TRY(read_each(file, root, "plans", read_plan, err));
    for (uint32_t agent = 0; agent < agents; agent++) {
        TRY(mssp_strategy_assign(file->strategy, agent, plans[agent], err));
    }
    return read_table(file, json_object_get(root, "table"), err);
}

/* NULL unless the member is a hash. */
static const char *hash_member(const json_t *root, const char *key) {
    const char *text = json_string_value(json_object_get(root, key));
    size_t digits = text ? strspn(text, "0123456789abcdef") : 0;
    return digits == MSSP_HASH_SIZE - 1 && !text[digits] ? text : NULL;
}

static mssp_status check_format(const json_t *root, mssp_error *err) {
    const char *format = json_string_value(json_object_get(root, "format"));
    if (!format || strcmp(format, STRATEGY_FORMAT) != 0) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "not a strategy file: expected \"format\": \"" STRATEGY_FORMAT "\"");
    }
    uint32_t version = 0;
    TRY(document_index(json_object_get(root, "version"), "version", &version, err));
    if (version != STRATEGY_VERSION) {
        return FAIL(err, MSSP_ERR_INPUT, "expected format version %d, found %" PRIu32 "%s",
                    STRATEGY_VERSION, version,
                    version > STRATEGY_VERSION ? ", which needs a newer mssp" : "");
    }
    return MSSP_OK;
}

static mssp_status check_hashes(const json_t *root, const mssp_model *model, mssp_error *err) {
    const char *hash = hash_member(root, "model_hash");
    if (!hash) {
        return FAIL(err, MSSP_ERR_INPUT, "model_hash: expected 64 hexadecimal digits");
    }
    if (strcmp(hash, mssp_model_hash(model)) != 0) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the strategy was made for another model, with hash %s; this one has %s", hash,
                    mssp_model_hash(model));
    }
    if (!hash_member(root, "instance_hash") &&
        !json_is_null(json_object_get(root, "instance_hash"))) {
        return FAIL(err, MSSP_ERR_INPUT, "instance_hash: expected 64 hexadecimal digits or null");
    }
    return MSSP_OK;
}

static mssp_status read_document(reader *file, const json_t *root, mssp_error *err) {
    TRY(check_format(root, err));
    TRY(check_hashes(root, file->model, err));
    mssp_status status = read_body(file, root, err);
    /* The strategy's arguments came from the file, not from our caller. */
    return status == MSSP_ERR_ARGUMENT ? MSSP_ERR_INPUT : status;
}

mssp_status mssp_strategy_read(const char *path, const mssp_model *model, mssp_strategy **out,
                               char instance_hash[MSSP_HASH_SIZE], mssp_error *err) {
    *out = NULL;
    json_t *root = NULL;
    TRY(document_load(path, &root, err));
    reader file = {.model = model};
    mssp_status status = read_document(&file, root, err);
    if (status == MSSP_OK) {
        *out = file.strategy;
    } else {
        error_prefix(err, "%s: ", path);
        mssp_strategy_free(file.strategy);
    }
    if (instance_hash) {
        const char *hash = hash_member(root, "instance_hash");
        snprintf(instance_hash, MSSP_HASH_SIZE, "%s", *out && hash ? hash : "");
    }
    pool_release(&file.scratch);
    json_decref(root);
    return status;
}
