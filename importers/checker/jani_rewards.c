#include "checker/jani_rewards.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "checker/outcome.h"
#include "model/averages.h"
#include "model/select/constant.h"
#include "properties/jani_reward.h"
#include "properties/tokens.h"

/* A reward variable or a state variable that the expression names. */
typedef struct {
    uint32_t reward, variable; /* one of them is NONE */
} operand;

typedef struct {
    pool_t memory;
    mssp_model *model;
    const job *run;
    uint32_t exported; /* the rewards that stand for variables come first, and are this many */
    const char *text;  /* the expression, in the PRISM language */
    VECTOR(operand) operands;
    definitions_t values;     /* an entry for each operand, whose body is set for each evaluation */
    name_table_t cases;       /* the operands' values that have been seen, as text */
    VECTOR(uint32_t) results; /* for each case, as model_reward_t numbers values */
    VECTOR(char) key;
    mpq_t number;
} derivation;

static uint32_t find_exported(const derivation *self, span name) {
    for (uint32_t reward = 0; reward < self->exported; reward++) {
        if (span_is(name, mssp_model_reward_name(self->model, reward))) {
            return reward;
        }
    }
    return NONE;
}

static void add_operand(derivation *self, span spelled, operand found) {
    if (definitions_add(&self->memory, &self->values, spelled.at, span_length(spelled),
                        (definition_t){0})) {
        (void)VECTOR_PUSH(&self->memory, self->operands, found);
    }
}

/* Storm makes a variable of each cell: a_at_0, a_at_1, ... */
static void add_cells(derivation *self, span array) {
    for (uint32_t variable = 0; variable < mssp_model_variables(self->model); variable++) {
        const char *name = mssp_model_variable_name(self->model, variable);
        if (strncmp(name, array.at, span_length(array)) == 0 &&
            span_starts_with(span_of(name + span_length(array)), "_at_")) {
            add_operand(self, span_of(name), (operand){NONE, variable});
        }
    }
}

/* Adds the operands that the text names. The functions that it calls are appended to `called`. */
static void scan_operands(derivation *self, const char *text, name_table_t *called) {
    for (phrase words = tokens_scan(&self->memory, span_of(text)); !phrase_is_empty(words);
         words.at++) {
        span spelled = words.at->text, name = spelled;
        name = words.at->kind == TOKEN_QUOTED ? (span){name.at + 1, name.end - 1} : name;
        uint32_t reward = find_exported(self, name);
        uint32_t variable = names_find(&self->model->variable_names, name.at, span_length(name));
        if (reward != NONE || variable != NONE) {
            add_operand(self, spelled, (operand){reward, reward == NONE ? variable : NONE});
        } else if (definitions_find(self->model->definitions, name.at, span_length(name))) {
            names_add(&self->memory, called, name.at, span_length(name));
        } else if (words.at->kind == TOKEN_NAME) {
            add_cells(self, name);
        }
    }
}

static void list_operands(derivation *self) {
    name_table_t called = {0};
    scan_operands(self, self->text, &called);
    for (uint32_t i = 0; i < names_count(&called); i++) {
        const char *name = names_at(&called, i);
        const char *body = definitions_find(self->model->definitions, name, strlen(name))->body;
        scan_operands(self, body ? body : "", &called);
    }
}

/* The export has a transient variable's value on edges only if that is a reward. */
static mssp_status check_step_operands(const derivation *self, mssp_error *err) {
    const declarations *declared = &self->run->declared;
    for (size_t i = 0; i < declared->variables.count; i++) {
        const char *name = declared->variables.at[i].name;
        uint32_t variable = names_find(&self->model->variable_names, name, strlen(name));
        for (size_t k = 0; declared->variables.at[i].is_transient && k < self->operands.count;
             k++) {
            if (variable != NONE && self->operands.at[k].variable == variable) {
                return FAIL(
                    err, MSSP_ERR_INPUT,
                    "Storm does not export the value that \"%.100s\" has on each edge. Make "
                    "it a transient number",
                    name);
            }
        }
    }
    return MSSP_OK;
}

/* Storm sums 0.1 * 3 + 0.9 * 3 in doubles, and a comparison in the expression would magnify the
 * error of that. So only 14 digits count. */
static const char *spell_reward(const derivation *self, uint32_t value,
                                char buffer[NUMBER_TEXT_SIZE]) {
    if (self->run->is_exact || value == 0) {
        return model_reward_text(self->model, value);
    }
    double number = self->model->reward_values.at[value - 1];
    double scale = pow(10, 13 - floor(log10(fabs(number))));
    double rounded = scale >= 1 && scale <= 1e22 ? round(number * scale) / scale : number;
    number_format(rounded, buffer);
    return buffer;
}

/* A step sees the rewards that its branch sets, and the state that it leads to. Leaving a state
 * sees the rewards and the variables of that state. */
typedef struct {
    uint32_t state;
    uint32_t branch; /* NONE on leaving */
} place_t;

static int64_t operand_at(const derivation *self, operand which, place_t place) {
    if (which.reward == NONE) {
        return mssp_model_value(self->model, which.variable, place.state);
    }
    const model_reward_t *reward = &self->model->rewards.at[which.reward];
    const uint32_t *values = place.branch == NONE ? reward->state : reward->branch;
    return values ? values[place.branch == NONE ? place.state : place.branch] : 0;
}

static const char *spell_operand(const derivation *self, pool_t *scratch, operand which,
                                 int64_t value) {
    char buffer[NUMBER_TEXT_SIZE];
    if (which.reward != NONE) {
        return span_text(scratch, span_of(spell_reward(self, (uint32_t)value, buffer)));
    }
    if (mssp_model_variable_is_boolean(self->model, which.variable)) {
        return value ? "true" : "false";
    }
    snprintf(buffer, sizeof buffer, "%" PRId64, value);
    return span_text(scratch, span_of(buffer));
}

static mssp_status evaluate_anew(derivation *self, place_t place, uint32_t *out, mssp_error *err) {
    pool_t scratch = {0};
    for (size_t i = 0; i < self->operands.count; i++) {
        operand which = self->operands.at[i];
        self->values.entries.at[i].body =
            spell_operand(self, &scratch, which, operand_at(self, which, place));
    }
    /* In a model without variables, each name stands for its definition. */
    const mssp_model bare = {.definitions = self->model->definitions};
    mssp_status status = constant_evaluate(&scratch, &(scope_t){&bare, &self->values}, self->text,
                                           self->number, err);
    status = scratch.failed ? FAIL_MEMORY(err) : status;
    pool_release(&scratch);
    TRY(status);
    return model_add_reward_value(self->model, self->number, out, err);
}

/* Few combinations of values occur, so each is evaluated once. */
static mssp_status evaluate_at(derivation *self, place_t place, uint32_t *out, mssp_error *err) {
    enum { KEY_PART_SIZE = 18 };
    size_t length = 0;
    TRY(VECTOR_RESERVE(&self->memory, self->key, KEY_PART_SIZE * self->operands.count + 1)
            ? MSSP_OK
            : FAIL_MEMORY(err));
    for (size_t i = 0; i < self->operands.count; i++) {
        length += (size_t)snprintf(self->key.at + length, KEY_PART_SIZE, "%" PRIx64 ",",
                                   (uint64_t)operand_at(self, self->operands.at[i], place));
    }
    uint32_t known = names_find(&self->cases, self->key.at, length);
    if (known != NONE) {
        *out = self->results.at[known];
        return MSSP_OK;
    }
    TRY(evaluate_anew(self, place, out, err));
    return VECTOR_PUSH(&self->memory, self->results, *out) &&
                   names_add(&self->memory, &self->cases, self->key.at, length) != NONE
               ? MSSP_OK
               : FAIL_MEMORY(err);
}

static bool is_absorbing(const mssp_model *model, uint32_t state) {
    for (uint32_t b = first_branch_of(model, state); b < first_branch_of(model, state + 1); b++) {
        if (model->branches.successor[b] != state) {
            return false;
        }
    }
    return true;
}

static mssp_status fill_state(derivation *self, uint32_t state, model_reward_t *out,
                              mssp_error *err) {
    const mssp_model *model = self->model;
    TRY(out->state ? evaluate_at(self, (place_t){state, NONE}, &out->state[state], err) : MSSP_OK);
    for (uint32_t b = first_branch_of(model, state);
         out->branch && b < first_branch_of(model, state + 1); b++) {
        TRY(evaluate_at(self, (place_t){model->branches.successor[b], b}, &out->branch[b], err));
    }
    return MSSP_OK;
}

/* No arrival time depends on a state that is never left, so distance/speed may be 0/0 there. */
static mssp_status fill(derivation *self, jani_reward asked, model_reward_t *out, mssp_error *err) {
    mssp_model *model = self->model;
    uint32_t branches = first_branch_of(model, model->states);
    out->state = asked.on_exit ? POOL_NEW(&model->memory, uint32_t, model->states) : NULL;
    out->branch = asked.on_steps ? POOL_NEW(&model->memory, uint32_t, branches) : NULL;
    for (uint32_t state = 0; state < model->states; state++) {
        mssp_status status = fill_state(self, state, out, err);
        if (status != MSSP_OK && !(status == MSSP_ERR_INPUT && is_absorbing(model, state))) {
            error_prefix(err, "in state %u: ", state);
            return status;
        }
    }
    return model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static bool is_constant(const derivation *self, const json_t *expression) {
    if (json_is_string(expression)) {
        const char *name = json_string_value(expression);
        return names_find(&self->run->declared.constants, name, strlen(name)) != NONE;
    }
    const json_t *left = json_object_get(expression, "left");
    return json_is_number(expression) || (left && is_constant(self, left) &&
                                          is_constant(self, json_object_get(expression, "right")));
}

/* Only then is the expression of the means the mean of the expression. */
static bool is_affine(const derivation *self, const json_t *expression) {
    const json_t *left = json_object_get(expression, "left");
    const json_t *right = json_object_get(expression, "right");
    const char *op = jani_text(expression, "op");
    if (!json_is_object(expression) || is_constant(self, expression)) {
        return true;
    }
    bool is_sum = strcmp(op, "+") == 0 || strcmp(op, "-") == 0, is_product = strcmp(op, "*") == 0;
    bool is_scaled = ((is_product || strcmp(op, "/") == 0) && is_constant(self, right)) ||
                     (is_product && is_constant(self, left));
    return (is_sum || is_scaled) && is_affine(self, left) && is_affine(self, right);
}

/* The new reward is a mean wherever one of its operands is. */
static mssp_status inherit_from_operands(derivation *self, jani_reward asked, uint32_t reward,
                                         mssp_error *err) {
    for (size_t i = 0; i < self->operands.count; i++) {
        uint32_t used = self->operands.at[i].reward, count = 0;
        if (used == NONE) {
            continue;
        }
        const char *name = mssp_model_reward_name(self->model, used);
        if (mssp_model_reward_fault(self->model, used)) {
            return FAIL(err, MSSP_ERR_INPUT, "it needs the reward \"%.100s\"", name);
        }
        const uint32_t *states = asked.on_steps ? averaged_states(self->model, used, &count) : NULL;
        if (count > 0 && !is_affine(self, asked.expression)) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "it is not linear in \"%.100s\", which depends on an edge's destination. "
                        "Storm exports only the mean of that",
                        name);
        }
        for (uint32_t k = 0; k < count; k++) {
            mark_averaged(self->model, reward, states[k]);
        }
    }
    return MSSP_OK;
}

static mssp_status derive(derivation *self, jani_reward asked, uint32_t reward, mssp_error *err) {
    translation text = {.owner = &self->memory, .err = err};
    TRY(translate_expression(&text, asked.expression));
    self->text = translation_text(&text);
    list_operands(self);
    TRY(self->memory.failed ? FAIL_MEMORY(err) : inherit_from_operands(self, asked, reward, err));
    TRY(asked.on_steps ? check_step_operands(self, err) : MSSP_OK);
    return fill(self, asked, &self->model->rewards.at[reward], err);
}

static bool has_reward_named(const mssp_model *model, const char *name) {
    for (uint32_t reward = 0; reward < mssp_model_rewards(model); reward++) {
        if (strcmp(mssp_model_reward_name(model, reward), name) == 0) {
            return true;
        }
    }
    return false;
}

typedef struct {
    const job *run;
    json_t *root;
    mssp_model *model;
    uint32_t exported;
} source_t;

/* A reward that cannot be computed gets a fault, and fails only when it is chosen. */
static mssp_status add_reward(const source_t *source, const json_t *holder, mssp_error *err) {
    mssp_model *model = source->model;
    jani_reward asked = jani_reward_of(source->root, holder);
    translation name = {.owner = &model->memory};
    uint32_t reward = mssp_model_rewards(model);
    if (asked.kind != JANI_DERIVED_REWARD || jani_name_reward(&name, asked) != MSSP_OK ||
        has_reward_named(model, translation_text(&name)) || reward >= MSSP_MAX_REWARDS ||
        !VECTOR_PUSH(&model->memory, model->rewards,
                     (model_reward_t){.name = translation_text(&name)})) {
        return model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
    }
    derivation self = {.model = model, .run = source->run, .exported = source->exported};
    mssp_error why;
    mpq_init(self.number);
    mssp_status status = derive(&self, asked, reward, &why);
    mpq_clear(self.number);
    pool_release(&self.memory);
    if (status != MSSP_OK) {
        model->rewards.at[reward] =
            (model_reward_t){.name = translation_text(&name),
                             .fault = span_text(&model->memory, span_of(why.message))};
    }
    return status == MSSP_ERR_MEMORY || model->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

/* Looks where translated properties have rewards: in an expectation until a goal, and in a bound.
 */
static mssp_status add_rewards_below(const source_t *source, const json_t *expression,
                                     mssp_error *err) {
    static const char *const PARTS[] = {"values", "left", "right", "exp"};
    const json_t *bound = NULL;
    JANI_FOR_EACH (bound, expression, "reward-bounds") {
        TRY(add_reward(source, bound, err));
    }
    TRY(json_object_get(expression, "reach") ? add_reward(source, expression, err) : MSSP_OK);
    for (size_t i = 0; json_is_object(expression) && i < sizeof PARTS / sizeof *PARTS; i++) {
        TRY(add_rewards_below(source, json_object_get(expression, PARTS[i]), err));
    }
    return MSSP_OK;
}

/* Storm's structure for such a variable is the sum over steps and exits, which few people mean. */
static void note_defaults(const source_t *source) {
    for (uint32_t reward = 0; reward < source->exported; reward++) {
        const char *name = mssp_model_reward_name(source->model, reward);
        const json_t *initial = json_object_get(jani_variable(source->root, name), "initial-value");
        if (initial && !(json_is_number(initial) && json_number_value(initial) == 0)) {
            char note[MSSP_MESSAGE_SIZE];
            snprintf(
                note, sizeof note,
                "The variable \"%.100s\" has a default. As a --reward it counts on each step and "
                "also on leaving each state; a property of the model counts what it says",
                name);
            add_note(source->model, note);
        }
    }
}

mssp_status jani_derive_rewards(const job *run, mssp_model *model, mssp_error *err) {
    span text = run->declared.source;
    source_t source = {run, json_loadb(text.at, span_length(text), JSON_DECODE_INT_AS_REAL, NULL),
                       model, mssp_model_rewards(model)};
    note_defaults(&source);
    const json_t *property = NULL;
    mssp_status status = MSSP_OK;
    JANI_FOR_EACH (property, source.root, "properties") {
        if (status == MSSP_OK) {
            status = add_rewards_below(&source, json_object_get(property, "expression"), err);
        }
    }
    json_decref(source.root);
    return status;
}
