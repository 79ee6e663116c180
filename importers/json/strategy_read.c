/* Checks the shape of a strategy file. Whether it fits the model is the strategy's own check. */
#include "model/departure_ranges.h"
#include "support/error.h"
#include "support/pool.h"
#include "json/document.h"
#include "json/strategy_clock.h"
#include "json/strategy_format.h"
#include "json/strategy_question.h"

#include <inttypes.h>
#include <mssp/files.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef VECTOR(uint32_t) cell_list;

typedef struct {
    const mssp_model *model;
    mssp_strategy *strategy;
    mssp_saved_question *question;
    pool_t scratch;
    uint32_t version;
    range_converter departures;
    bool has_timed_table;
    cell_list states, choices, progress; /* of the table */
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
    uint32_t fields[4];
    bool may_be_range = file->version >= STRATEGY_VERSION_TIMED;
    if (may_be_range && json_array_size(item) != 3) {
        TRY(document_indices(item, "[first, last, state, choice]", 4, fields, err));
    } else if (json_array_size(item) == 4) {
        return FAIL(
            err, MSSP_ERR_INPUT,
            "[step, state, choice]: expected 3 items, found 4; a range " NEEDS_TIMED_VERSION);
    } else {
        TRY(document_indices(item, "[step, state, choice]", 3, fields + 1, err));
        fields[0] = fields[1];
    }
    return ranges_add(&file->departures,
                      (departure_range){fields[0], fields[1], fields[2], fields[3]}, err);
}

static mssp_status read_plan(reader *file, const json_t *item, mssp_error *err) {
    uint32_t rule = 0;
    TRY(document_index(json_object_get(item, "rule"), "rule", &rule, err));
    TRY(read_each(file, item, "departures", read_departure, err));
    return ranges_to_plan(&file->departures, file->strategy, rule, err);
}

/* Appends an item for each agent. With `may_wait`, null stands for MSSP_WAIT. */
static mssp_status read_cells(reader *file, const json_t *list, const char *name, bool may_wait,
                              cell_list *cells, mssp_error *err) {
    uint32_t agents = mssp_strategy_agents(file->strategy);
    TRY(document_array_of(list, name, agents, err));
    for (uint32_t agent = 0; agent < agents; agent++) {
        const json_t *item = json_array_get(list, agent);
        uint32_t cell = MSSP_WAIT;
        if (!(may_wait && json_is_null(item)) && document_index(item, "", &cell, err) != MSSP_OK) {
            error_prefix(err, "%s[%" PRIu32 "]", name, agent);
            return MSSP_ERR_INPUT;
        }
        if (!VECTOR_PUSH(&file->scratch, *cells, cell)) {
            return FAIL_MEMORY(err);
        }
    }
    return MSSP_OK;
}

static mssp_status read_row(reader *file, const json_t *item, mssp_error *err) {
    bool is_timed = file->has_timed_table;
    if (!is_timed && json_array_size(item) == 3) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "[states, choices]: expected 2 items, found 3; progress needs \"timed\": true "
                    "in the table");
    }
    TRY(is_timed ? document_array_of(item, "[states, choices, progress]", 3, err)
                 : document_array_of(item, "[states, choices]", 2, err));
    TRY(read_cells(file, json_array_get(item, 0), "states", false, &file->states, err));
    TRY(read_cells(file, json_array_get(item, 1), "choices", is_timed, &file->choices, err));
    return is_timed
               ? read_cells(file, json_array_get(item, 2), "progress", false, &file->progress, err)
               : MSSP_OK;
}

static mssp_status read_table_kind(reader *file, const json_t *timed, mssp_error *err) {
    file->has_timed_table = json_is_true(timed);
    if (file->version < STRATEGY_VERSION_TIMED) {
        return file->has_timed_table
                   ? FAIL(err, MSSP_ERR_INPUT, "a timed table " NEEDS_TIMED_VERSION)
                   : MSSP_OK;
    }
    return !timed || json_is_boolean(timed)
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "timed: expected true or false");
}

static mssp_status read_row_times(reader *file, const json_t *list, size_t rows, uint32_t **out,
                                  mssp_error *err) {
    if (file->version < STRATEGY_VERSION_TIMED) {
        return FAIL(err, MSSP_ERR_INPUT, "a table with times " NEEDS_TIMED_VERSION);
    }
    *out = POOL_NEW(&file->scratch, uint32_t, rows);
    return *out ? document_indices(list, "times", rows, *out, err) : FAIL_MEMORY(err);
}

static mssp_status read_table(reader *file, const json_t *item, mssp_error *err) {
    if (json_is_null(item)) {
        return MSSP_OK;
    }
    if (!json_is_object(item)) {
        return FAIL(err, MSSP_ERR_INPUT, "table: expected an object or null");
    }
    cell_list teams = {0};
    TRY(read_table_kind(file, json_object_get(item, "timed"), err));
    TRY(read_cells(file, json_object_get(item, "teams"), "teams", false, &teams, err));
    TRY(read_each(file, item, "rows", read_row, err));
    mssp_table table = {json_array_size(json_object_get(item, "rows")), teams.at, file->states.at,
                        file->choices.at};
    const json_t *list = json_object_get(item, "times");
    uint32_t *times = NULL;
    TRY(list ? read_row_times(file, list, table.rows, &times, err) : MSSP_OK);
    return mssp_strategy_set_clocked_table(file->strategy, &table, file->progress.at, times, err);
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
    TRY(strategy_read_clock(json_object_get(root, "clock"), file->version, file->strategy, err));
    TRY(read_each(file, root, "rules", read_rule, err));
    TRY(read_each(file, root, "plans", read_plan, err));
    for (uint32_t agent = 0; agent < agents; agent++) {
        TRY(mssp_strategy_assign(file->strategy, agent, plans[agent], err));
    }
    return read_table(file, json_object_get(root, "table"), err);
}

/* NULL unless the member is a hash. */
static const char *hash_member(const json_t *root, const char *key) {
    return document_hash(json_object_get(root, key));
}

static mssp_status read_version(const json_t *root, uint32_t *version, mssp_error *err) {
    const char *format = json_string_value(json_object_get(root, "format"));
    if (!format || strcmp(format, STRATEGY_FORMAT) != 0) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "not a strategy file: expected \"format\": \"" STRATEGY_FORMAT "\"");
    }
    TRY(document_index(json_object_get(root, "version"), "version", version, err));
    if (*version < STRATEGY_VERSION_PLAIN || *version > STRATEGY_VERSION_LATEST) {
        return FAIL(err, MSSP_ERR_INPUT, "expected format version %d to %d, found %" PRIu32 "%s",
                    STRATEGY_VERSION_PLAIN, STRATEGY_VERSION_LATEST, *version,
                    *version > STRATEGY_VERSION_LATEST ? ", which needs a newer mssp" : "");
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
    TRY(read_version(root, &file->version, err));
    TRY(check_hashes(root, file->model, err));
    mssp_status status = read_body(file, root, err);
    if (status == MSSP_OK) {
        status = strategy_read_question(root, file->version, file->model, &file->question, err);
    }
    /* The strategy's arguments came from the file, not from our caller. */
    return status == MSSP_ERR_ARGUMENT ? MSSP_ERR_INPUT : status;
}

mssp_status mssp_strategy_read(const char *path, const mssp_model *model, mssp_strategy **out,
                               char instance_hash[MSSP_HASH_SIZE], mssp_error *err) {
    mssp_saved_question *question;
    mssp_status status =
        mssp_strategy_read_with_question(path, model, out, instance_hash, &question, err);
    free(question);
    return status;
}

mssp_status mssp_strategy_read_with_question(const char *path, const mssp_model *model,
                                             mssp_strategy **out,
                                             char instance_hash[MSSP_HASH_SIZE],
                                             mssp_saved_question **question, mssp_error *err) {
    *out = NULL;
    *question = NULL;
    json_t *root = NULL;
    TRY(document_load(path, &root, err));
    reader file = {.model = model};
    mssp_status status = read_document(&file, root, err);
    if (status == MSSP_OK) {
        *out = file.strategy;
        *question = file.question;
    } else {
        error_prefix(err, "%s: ", path);
        mssp_strategy_free(file.strategy);
    }
    if (instance_hash) {
        const char *hash = hash_member(root, "instance_hash");
        snprintf(instance_hash, MSSP_HASH_SIZE, "%s", *out && hash ? hash : "");
    }
    pool_release(&file.departures.memory);
    pool_release(&file.scratch);
    json_decref(root);
    return status;
}
