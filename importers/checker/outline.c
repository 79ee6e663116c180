#include "checker/outline.h"

#include <math.h>

#include "model/select/expression.h"
#include "properties/jani.h"
#include "properties/tokens.h"

/* False unless the text is a number, or with `is_truth` a condition, that no variable enters. */
static bool evaluate(const mssp_model *model, const char *text, bool is_truth, double *value) {
    pool_t scratch = {0};
    expression_t expression = {0};
    bool is_known = text &&
                    (is_truth ? expression_parse : expression_parse_number)(
                        &scratch, &(scope_t){.model = model}, text, &expression, NULL) == MSSP_OK &&
                    expression_constant(&scratch, expression.at, expression.count, value);
    pool_release(&scratch);
    return is_known;
}

static bool initial_value(const mssp_model *model, const declared_variable *variable,
                          int64_t *out) {
    double value = 0;
    bool is_known = evaluate(model, variable->initial, variable->is_boolean, &value) &&
                    value == floor(value) && fabs(value) < 0x1p53;
    *out = is_known ? (int64_t)value : 0;
    return is_known;
}

static void add_definitions(const job *run, mssp_model *model) {
    definitions_t *table = POOL_NEW(&model->memory, definitions_t, 1);
    if (!table) {
        return;
    }
    (run->is_jani ? jani_add_definitions : prism_add_definitions)(&model->memory,
                                                                  run->declared.source, table);
    span given = span_of(constants_text(&run->given));
    while (!span_is_empty(given)) {
        span name = span_take_field(&given, '='), value = span_take_field(&given, ',');
        definition_t *constant = definitions_find(table, name.at, span_length(name));
        if (constant && !constant->body) {
            constant->body = span_text(&model->memory, value);
        }
    }
    model->definitions = table;
}

static void add_labels(const job *run, mssp_model *model) {
    model_add_label(model, "deadlock");
    for (uint32_t i = 0; i < names_count(&run->declared.labels); i++) {
        model_add_label(model, names_at(&run->declared.labels, i));
    }
}

/* A variable that the model lacks never left its initial value. */
static void add_variables(const job *run, mssp_model *model, bool also_unknown) {
    for (size_t i = 0; i < run->declared.variables.count && !model->memory.failed; i++) {
        const declared_variable *declared = &run->declared.variables.at[i];
        size_t length = strlen(declared->name);
        int64_t value = 0;
        if (names_find(&model->variable_names, declared->name, length) != NONE ||
            !(initial_value(model, declared, &value) || also_unknown)) {
            continue;
        }
        model_variable_t variable = {.is_boolean = declared->is_boolean,
                                     .values = POOL_NEW(&model->memory, int64_t, model->states)};
        for (uint32_t state = 0; variable.values && state < model->states; state++) {
            variable.values[state] = value;
        }
        if (variable.values && VECTOR_PUSH(&model->memory, model->variables, variable)) {
            names_add(&model->memory, &model->variable_names, declared->name, length);
        }
    }
}

void outline_complete(const job *run, mssp_model *model) {
    add_definitions(run, model);
    if (!run->by_prism && !run->request->labels_path) {
        add_labels(run, model);
    }
    if (!run->by_prism) {
        add_variables(run, model, false);
    }
}

static mssp_status build_one_state(const job *run, mssp_builder *builder, mssp_error *err) {
    uint32_t added = 0;
    TRY(mssp_builder_begin_choice(builder, 0, "", 0, err));
    TRY(mssp_builder_add_edge(builder, 0, 1, err));
    TRY(mssp_builder_end_choice(builder, err));
    TRY(mssp_builder_end_states(builder, 1, err));
    TRY(mssp_builder_add_label(builder, "init", &added, err));
    TRY(mssp_builder_mark(builder, added, 0, err));
    for (size_t i = 0; i < MIN(run->declared.rewards.count, MSSP_MAX_REWARDS); i++) {
        TRY(mssp_builder_add_reward(builder, run->declared.rewards.at[i].name, &added, err));
    }
    return MSSP_OK;
}

mssp_status outline_build(const job *run, mssp_model **out, mssp_error *err) {
    mssp_builder *builder = NULL;
    TRY(mssp_builder_new(&builder, err));
    mssp_status status = build_one_state(run, builder, err);
    if (status == MSSP_OK) {
        status = mssp_builder_finish(builder, out, err);
    }
    mssp_builder_free(builder);
    TRY(status);
    add_definitions(run, *out);
    add_labels(run, *out);
    add_variables(run, *out, true);
    return (*out)->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

double outline_widest_range(const job *run, const mssp_model *outline) {
    double widest = 0;
    for (size_t i = 0; i < run->declared.variables.count; i++) {
        const declared_variable *variable = &run->declared.variables.at[i];
        double low = 0, high = 0;
        if (evaluate(outline, variable->low, false, &low) &&
            evaluate(outline, variable->high, false, &high)) {
            widest = MAX(widest, high - low + 1);
        }
    }
    return widest;
}

static bool is_surely_enabled(const mssp_model *outline, const declared_command *command) {
    pool_t scratch = {0};
    state_list_t states = {0};
    bool holds = command->guard &&
                 select_by_condition(&scratch, &(scope_t){.model = outline}, command->guard,
                                     &states, NULL) == MSSP_OK &&
                 states.count > 0;
    pool_release(&scratch);
    return holds;
}

/* An action has a choice for each way to pick an enabled command from every module that uses it. */
typedef struct {
    double in_earlier_modules, in_last_module;
    uint32_t last_module;
} action_choices;

static double count_initial_choices(pool_t *scratch, const job *run, const mssp_model *outline) {
    name_table_t names = {0};
    action_choices *actions = POOL_NEW(scratch, action_choices, run->declared.commands.count);
    double choices = 0;
    for (size_t i = 0; i < run->declared.commands.count && !scratch->failed; i++) {
        const declared_command *command = &run->declared.commands.at[i];
        bool is_enabled = is_surely_enabled(outline, command);
        if (!*command->action) {
            choices += is_enabled;
            continue;
        }
        uint32_t known = names_count(&names);
        uint32_t number = names_add(scratch, &names, command->action, strlen(command->action));
        if (number == NONE) {
            return 0;
        }
        action_choices *action = &actions[number];
        if (number == known || action->last_module != command->module) {
            double earlier =
                number == known ? 1 : action->in_earlier_modules * action->in_last_module;
            *action = (action_choices){earlier, 0, command->module};
        }
        action->in_last_module += is_enabled;
    }
    for (uint32_t i = 0; i < names_count(&names); i++) {
        choices += actions[i].in_earlier_modules * actions[i].in_last_module;
    }
    return scratch->failed ? 0 : choices;
}

bool outline_has_choices(const job *run, const mssp_model *outline) {
    bool knows_start = run->declared.is_plain_mdp;
    for (size_t i = 0; knows_start && i < run->declared.variables.count; i++) {
        int64_t value = 0;
        knows_start = initial_value(outline, &run->declared.variables.at[i], &value);
    }
    pool_t scratch = {0};
    bool has_choices = knows_start && count_initial_choices(&scratch, run, outline) > 1;
    pool_release(&scratch);
    return has_choices;
}
