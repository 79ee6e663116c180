/* These are SQLite virtual tables whose rows belong to states. A row is at (state, item, part):
 * a choice and its edge, a label, a variable, or a choice and a pair of branch and reward. */
#include "query/model_tables.h"

#include <stdlib.h>
#include <string.h>

#include "instances.h"

typedef enum { TRANSITIONS, LABELS, VALUATIONS, REWARDS, TABLES } table_kind;

enum { COLUMN_MODEL, COLUMN_STATE, COLUMN_FIRST_OWN };

/* SQLite tells rows apart by their key when it scans once for each side of an OR. */
#define KEY(columns) " PRIMARY KEY (model, state, " columns ")) WITHOUT ROWID"

static const struct {
    const char *name, *schema;
} DEFINITIONS[TABLES] = {
    {"transitions",
     "CREATE TABLE x (model HIDDEN, state INTEGER, choice INTEGER, action TEXT,"
     " successor INTEGER, probability REAL, fraction TEXT," KEY("choice, successor")},
    {"labels", "CREATE TABLE x (model HIDDEN, state INTEGER, label TEXT," KEY("label")},
    {"valuations",
     "CREATE TABLE x (model HIDDEN, state INTEGER, variable TEXT, value INTEGER," KEY("variable")},
    {"rewards",
     "CREATE TABLE x (model HIDDEN, state INTEGER, choice INTEGER, branch INTEGER,"
     " successor INTEGER, probability REAL, number INTEGER, reward TEXT, state_reward REAL,"
     " transition_reward REAL, duration REAL," KEY("choice, branch, number")}};

typedef struct {
    sqlite3_vtab base;
    mssp_store *store;
    table_kind kind;
} model_table;

typedef struct {
    sqlite3_vtab_cursor base;
    table_kind kind;
    char *reference; /* a join asks for the same model again and again */
    mssp_model *model;
    uint32_t state, end, item;
    uint64_t part;
    mssp_row row;
} model_cursor;

static int connect_table(sqlite3 *db, void *store, int count, const char *const *words,
                         sqlite3_vtab **out, char **message) {
    (void)count, (void)message;
    table_kind kind = TRANSITIONS;
    while (kind + 1 < TABLES && strcmp(words[0], DEFINITIONS[kind].name) != 0) {
        kind++;
    }
    int code = sqlite3_declare_vtab(db, DEFINITIONS[kind].schema);
    model_table *table = code == SQLITE_OK ? malloc(sizeof *table) : NULL;
    if (!table) {
        return code == SQLITE_OK ? SQLITE_NOMEM : code;
    }
    *table = (model_table){.store = store, .kind = kind};
    *out = &table->base;
    return SQLITE_OK;
}

static int disconnect_table(sqlite3_vtab *table) {
    sqlite3_free(table->zErrMsg);
    free(table);
    return SQLITE_OK;
}

static int complain(sqlite3_vtab *table, const char *message) {
    sqlite3_free(table->zErrMsg);
    table->zErrMsg =
        sqlite3_mprintf("%s(): %s", DEFINITIONS[((model_table *)table)->kind].name, message);
    return SQLITE_ERROR;
}

/* The filter gets the model, and the state if the query fixes one. */
static int choose_plan(sqlite3_vtab *table, sqlite3_index_info *plan) {
    (void)table;
    int given[COLUMN_FIRST_OWN] = {-1, -1};
    bool names_model = false;
    for (int i = 0; i < plan->nConstraint; i++) {
        int column = plan->aConstraint[i].iColumn;
        if (column >= 0 && column < COLUMN_FIRST_OWN &&
            plan->aConstraint[i].op == SQLITE_INDEX_CONSTRAINT_EQ) {
            names_model |= column == COLUMN_MODEL;
            given[column] = plan->aConstraint[i].usable ? i : given[column];
        }
    }
    if (given[COLUMN_MODEL] < 0) {
        /* SQLite also asks about each side of an OR alone, so only running this is an error. */
        plan->estimatedCost = 1e99;
        return names_model ? SQLITE_CONSTRAINT : SQLITE_OK;
    }
    plan->aConstraintUsage[given[COLUMN_MODEL]].argvIndex = 1;
    plan->aConstraintUsage[given[COLUMN_MODEL]].omit = 1;
    if (given[COLUMN_STATE] >= 0) {
        plan->aConstraintUsage[given[COLUMN_STATE]].argvIndex = 2;
    }
    plan->estimatedRows = given[COLUMN_STATE] >= 0 ? 10 : 1000000;
    plan->estimatedCost = (double)plan->estimatedRows;
    return SQLITE_OK;
}

static int open_cursor(sqlite3_vtab *table, sqlite3_vtab_cursor **out) {
    model_cursor *cursor = calloc(1, sizeof *cursor);
    if (!cursor) {
        return SQLITE_NOMEM;
    }
    cursor->kind = ((model_table *)table)->kind;
    *out = &cursor->base;
    return SQLITE_OK;
}

static int close_cursor(sqlite3_vtab_cursor *base) {
    model_cursor *cursor = (model_cursor *)base;
    mssp_model_free(cursor->model);
    free(cursor->reference);
    free(cursor);
    return SQLITE_OK;
}

static uint32_t items_in_state(const model_cursor *cursor) {
    return cursor->kind == LABELS       ? mssp_model_labels(cursor->model)
           : cursor->kind == VALUATIONS ? mssp_model_variables(cursor->model)
                                        : mssp_model_choice_count(cursor->model, cursor->state);
}

static uint64_t parts_in_item(model_cursor *cursor) {
    const mssp_model *model = cursor->model;
    if (cursor->kind == LABELS || cursor->kind == VALUATIONS) {
        return cursor->kind != LABELS || mssp_model_has_label(model, cursor->item, cursor->state);
    }
    if (cursor->part == 0) {
        cursor->row = mssp_model_row(model, cursor->state, cursor->item);
    }
    return cursor->kind == TRANSITIONS
               ? cursor->row.count
               : (uint64_t)mssp_model_rewards(model) *
                     mssp_model_branches(model, cursor->state, cursor->item);
}

/* Moves on to the first row at or after the cursor's place. */
static int settle(model_cursor *cursor) {
    for (; cursor->state < cursor->end; cursor->state++, cursor->item = 0) {
        for (; cursor->item < items_in_state(cursor); cursor->item++, cursor->part = 0) {
            if (cursor->part < parts_in_item(cursor)) {
                return SQLITE_OK;
            }
        }
    }
    return SQLITE_OK;
}

static int load_model(model_cursor *cursor, const char *reference) {
    if (cursor->reference && strcmp(cursor->reference, reference) == 0) {
        return SQLITE_OK;
    }
    mssp_store *store = ((model_table *)cursor->base.pVtab)->store;
    mssp_model_free(cursor->model);
    free(cursor->reference);
    cursor->model = NULL;
    cursor->reference = NULL;
    mssp_error err;
    mssp_status status = read_named_model(store, reference, &cursor->model, &err);
    sql_release(store);
    if (status != MSSP_OK) {
        return status == MSSP_ERR_MEMORY ? SQLITE_NOMEM : complain(cursor->base.pVtab, err.message);
    }
    cursor->reference = strdup(reference);
    return cursor->reference ? SQLITE_OK : SQLITE_NOMEM;
}

static int start_scan(sqlite3_vtab_cursor *base, int number, const char *text, int count,
                      sqlite3_value **values) {
    (void)number, (void)text;
    model_cursor *cursor = (model_cursor *)base;
    if (count == 0) {
        return complain(base->pVtab, "give the name or hash of a stored instance");
    }
    const char *reference = (const char *)sqlite3_value_text(values[0]);
    cursor->state = cursor->end = cursor->item = 0;
    cursor->part = 0;
    int code = reference ? load_model(cursor, reference) : SQLITE_OK;
    if (!reference || code != SQLITE_OK) {
        return code;
    }
    cursor->end = mssp_model_states(cursor->model);
    if (count > 1 && sqlite3_value_type(values[1]) == SQLITE_INTEGER) {
        sqlite3_int64 state = sqlite3_value_int64(values[1]);
        bool exists = state >= 0 && state < cursor->end;
        cursor->state = exists ? (uint32_t)state : 0;
        cursor->end = exists ? cursor->state + 1 : 0;
    }
    return settle(cursor);
}

static int next_row(sqlite3_vtab_cursor *base) {
    model_cursor *cursor = (model_cursor *)base;
    cursor->part++;
    return settle(cursor);
}

static int is_at_end(sqlite3_vtab_cursor *base) {
    return ((model_cursor *)base)->state >= ((model_cursor *)base)->end;
}

static void give_text(sqlite3_context *result, const char *text) {
    sqlite3_result_text(result, text, -1, SQLITE_TRANSIENT);
}

static void give_transition(const model_cursor *at, sqlite3_context *result, int column) {
    enum { CHOICE, ACTION, SUCCESSOR, PROBABILITY };
    switch (column) {
    case CHOICE:
    case SUCCESSOR:
        sqlite3_result_int64(result, column == CHOICE ? at->item : at->row.successors[at->part]);
        break;
    case ACTION:
        give_text(result, mssp_model_action(at->model, at->state, at->item));
        break;
    case PROBABILITY:
        sqlite3_result_double(result, at->row.weights[at->part] / at->row.total);
        break;
    default:
        give_text(result, mssp_model_fraction(at->model, at->state, at->item, (uint32_t)at->part));
    }
}

/* A structure that could not be read has no values, and must not pass for one of zeros. */
static bool is_refused_for_fault(const model_cursor *cursor, uint32_t reward,
                                 sqlite3_context *result) {
    const char *fault = mssp_model_reward_fault(cursor->model, reward);
    if (fault) {
        mssp_error err;
        (void)FAIL(&err, MSSP_ERR_INPUT, "reward %u (\"%.80s\") has no values: %s", reward + 1,
                   mssp_model_reward_name(cursor->model, reward), fault);
        sqlite3_result_error(result, err.message, -1);
    }
    return fault != NULL;
}

static void give_reward(const model_cursor *at, sqlite3_context *result, int column) {
    enum { CHOICE, BRANCH, SUCCESSOR, PROBABILITY, NUMBER, NAME, OF_STATE, OF_TRANSITION };
    const mssp_model *model = at->model;
    uint32_t reward = (uint32_t)(at->part % mssp_model_rewards(model));
    uint32_t index = (uint32_t)(at->part / mssp_model_rewards(model));
    mssp_branch branch = mssp_model_branch(model, at->state, at->item, index);
    if (column >= OF_STATE && is_refused_for_fault(at, reward, result)) {
        return;
    }
    double of_state = mssp_model_state_reward(model, reward, at->state).value;
    double own = mssp_model_branch_reward(model, reward, at->state, at->item, index).value;
    switch (column) {
    case CHOICE:
    case BRANCH:
        sqlite3_result_int64(result, column == CHOICE ? at->item : index);
        break;
    case SUCCESSOR:
    case NUMBER:
        sqlite3_result_int64(result, column == SUCCESSOR ? branch.successor : reward + 1);
        break;
    case PROBABILITY:
        sqlite3_result_double(result, branch.weight / at->row.total);
        break;
    case NAME:
        give_text(result, mssp_model_reward_name(model, reward));
        break;
    case OF_STATE:
    case OF_TRANSITION:
        sqlite3_result_double(result, column == OF_STATE ? of_state : own);
        break;
    default:
        sqlite3_result_double(result, of_state + own);
    }
}

static int give_column(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
    const model_cursor *at = (model_cursor *)base;
    if (column == COLUMN_MODEL) {
        give_text(result, at->reference);
    } else if (column == COLUMN_STATE) {
        sqlite3_result_int64(result, at->state);
    } else if (at->kind == TRANSITIONS) {
        give_transition(at, result, column - COLUMN_FIRST_OWN);
    } else if (at->kind == REWARDS) {
        give_reward(at, result, column - COLUMN_FIRST_OWN);
    } else if (at->kind == LABELS) {
        give_text(result, mssp_model_label_name(at->model, at->item));
    } else if (column == COLUMN_FIRST_OWN) {
        give_text(result, mssp_model_variable_name(at->model, at->item));
    } else if (!mssp_model_has_value(at->model, at->item, at->state)) {
        sqlite3_result_null(result);
    } else {
        sqlite3_result_int64(result, mssp_model_value(at->model, at->item, at->state));
    }
    return SQLITE_OK;
}

mssp_status register_model_tables(mssp_store *store, mssp_error *err) {
    static const sqlite3_module module = {.xConnect = connect_table,
                                          .xBestIndex = choose_plan,
                                          .xDisconnect = disconnect_table,
                                          .xOpen = open_cursor,
                                          .xClose = close_cursor,
                                          .xFilter = start_scan,
                                          .xNext = next_row,
                                          .xEof = is_at_end,
                                          .xColumn = give_column};
    for (; store->model_tables < TABLES; store->model_tables++) {
        int code =
            sqlite3_create_module(store->db, DEFINITIONS[store->model_tables].name, &module, store);
        if (code != SQLITE_OK) {
            return sql_failure(store, code, err);
        }
    }
    return MSSP_OK;
}
