/* Finds the states, the reward and the deadline that a property's parts stand for in a model. */
#include <stdlib.h>

#include "model/select/constant.h"
#include "properties/form.h"
#include "properties/list.h"

typedef struct {
    pool_t scratch;
    scope_t scope;
    property_form form;
    mpq_t number, unit, term;
    mssp_objective *out;
    mssp_error *err;
} resolver;

static mssp_status check_declarations(const resolver *self) {
    const mssp_model *model = self->scope.model;
    const name_table_t *names = &self->scope.of_properties->names;
    for (uint32_t i = 0; i < names_count(names); i++) {
        const char *name = names_at(names, i);
        size_t length = strlen(name);
        if (*name == '"' ? names_find(&model->label_names, name + 1, length - 2) != NONE
                         : names_find(&model->variable_names, name, length) != NONE ||
                               definitions_find(model->definitions, name, length)) {
            return FAIL(self->err, MSSP_ERR_INPUT,
                        "both the model and the properties declare %.100s", name);
        }
    }
    return MSSP_OK;
}

static mssp_status select_states(resolver *self, phrase condition, state_list_t *found) {
    TRY(select_by_condition(&self->scratch, &self->scope, phrase_text(&self->scratch, condition),
                            found, self->err));
    return self->scratch.failed ? FAIL_MEMORY(self->err) : MSSP_OK;
}

static mssp_status evaluate(resolver *self, phrase number) {
    return constant_evaluate(&self->scratch, &self->scope, phrase_text(&self->scratch, number),
                             self->number, self->err);
}

static bool is_whole(const mpq_t number) {
    return mpz_cmp_ui(mpq_denref(number), 1) == 0;
}

static mssp_status check_filter(resolver *self) {
    state_list_t states = {0};
    uint32_t init = 0;
    TRY(select_states(self, self->form.filter_states, &states));
    if (states.count != 1 || !mssp_model_find_label(self->scope.model, "init", &init) ||
        !mssp_model_has_label(self->scope.model, init, states.at[0]) ||
        self->scope.model->labels.at[init].count != 1) {
        return FAIL(self->err, MSSP_ERR_INPUT,
                    "a filter is supported only over the one initial state, and this "
                    "one is over %zu state%s; --from chooses a start",
                    states.count, states.count == 1 ? "" : "s");
    }
    return MSSP_OK;
}

/* Takes the next state of an ascending list if it is `state`. */
static bool take_state(const state_list_t *list, size_t *next, uint32_t state) {
    bool found = *next < list->count && list->at[*next] == state;
    *next += found;
    return found;
}

static mssp_status find_states(resolver *self) {
    state_list_t goal = {0}, allowed = {0};
    bool is_until = !phrase_is_empty(self->form.allowed);
    TRY(is_until ? select_states(self, self->form.allowed, &allowed) : MSSP_OK);
    TRY(select_states(self, self->form.goal, &goal));
    uint32_t states = self->scope.model->states;
    mssp_state_set *targets = &self->out->targets, *avoided = &self->out->avoided;
    targets->states = calloc(goal.count + 1, sizeof(uint32_t));
    avoided->states = calloc((is_until ? states - allowed.count : 0) + 1, sizeof(uint32_t));
    if (!targets->states || !avoided->states) {
        return FAIL_MEMORY(self->err);
    }
    size_t next_goal = 0, next_allowed = 0;
    for (uint32_t state = 0; state < states; state++) {
        bool is_allowed = !is_until || take_state(&allowed, &next_allowed, state);
        if (take_state(&goal, &next_goal, state)) {
            targets->states[targets->count++] = state;
        } else if (!is_allowed) {
            avoided->states[avoided->count++] = state;
        }
    }
    return MSSP_OK;
}

static mssp_status find_named_reward(resolver *self, span quoted) {
    const char *name = span_text(&self->scratch, (span){quoted.at + 1, quoted.end - 1});
    TRY(mssp_model_find_reward(self->scope.model, name, &self->out->reward, self->err));
    return strcmp(mssp_model_reward_name(self->scope.model, self->out->reward), name) == 0
               ? MSSP_OK
               : FAIL(self->err, MSSP_ERR_INPUT,
                      "no reward is named \"%.100s\"; a number takes no quotes", name);
}

static mssp_status find_numbered_reward(resolver *self, uint32_t rewards) {
    TRY(evaluate(self, self->form.reward));
    if (!is_whole(self->number) || mpq_sgn(self->number) <= 0 ||
        mpq_cmp_ui(self->number, rewards, 1) > 0) {
        return FAIL(self->err, MSSP_ERR_INPUT,
                    "there is no reward %.100s: the model has %u, numbered from 1",
                    phrase_text(&self->scratch, self->form.reward), rewards);
    }
    self->out->reward = (uint32_t)mpz_get_ui(mpq_numref(self->number)) - 1;
    return MSSP_OK;
}

static mssp_status find_reward(resolver *self) {
    const mssp_model *model = self->scope.model;
    phrase given = self->form.reward;
    uint32_t rewards = mssp_model_rewards(model);
    self->out->has_reward = true;
    if (phrase_starts_kind(given, TOKEN_QUOTED) && given.at + 1 == given.end) {
        return find_named_reward(self, given.at->text);
    }
    if (rewards == 0) {
        return FAIL(self->err, MSSP_ERR_INPUT,
                    "the property needs a reward, and the model has none. Tmin=? counts steps.%s%s",
                    model->reward_hint ? " " : "", model->reward_hint ? model->reward_hint : "");
    }
    if (rewards > 1 && model->has_shuffled_rewards) {
        return FAIL(self->err, MSSP_ERR_INPUT,
                    "Storm's export does not keep the order of the rewards, so name one, as in "
                    "R{\"%.100s\"}",
                    mssp_model_reward_name(model, 0));
    }
    if (!phrase_is_empty(given)) {
        return find_numbered_reward(self, rewards);
    }
    for (uint32_t reward = 1; reward < rewards && *mssp_model_reward_name(model, 0); reward++) {
        if (!*mssp_model_reward_name(model, reward)) {
            return FAIL(self->err, MSSP_ERR_INPUT,
                        "without a name, PRISM takes the first reward and Storm the unnamed one. "
                        "Write R{1} or R{%u}",
                        reward + 1);
        }
    }
    return MSSP_OK;
}

static void mark_values(const uint32_t *values, size_t count, bool *is_used) {
    for (size_t i = 0; values && i < count; i++) {
        is_used[values[i]] = true;
    }
}

/* The greatest common divisor of the reward's values, of which every arrival time is a multiple.
 * It is 0 if they all are. */
static mssp_status find_unit(resolver *self) {
    const mssp_model *model = self->scope.model;
    const model_reward_t *reward = &model->rewards.at[self->out->reward];
    uint32_t values = names_count(&model->reward_texts);
    bool *is_used = POOL_NEW(&self->scratch, bool, (size_t)values + 1);
    if (!is_used) {
        return FAIL_MEMORY(self->err);
    }
    mark_values(reward->state, model->states, is_used);
    mark_values(reward->branch, reward->branch ? first_branch_of(model, model->states) : 0,
                is_used);
    for (uint32_t value = 0; value < values; value++) {
        if (is_used[value + 1]) {
            mpq_set_str(self->term, names_at(&model->reward_texts, value), 10);
            mpz_gcd(mpq_numref(self->unit), mpq_numref(self->unit), mpq_numref(self->term));
            mpz_lcm(mpq_denref(self->unit), mpq_denref(self->unit), mpq_denref(self->term));
        }
    }
    return MSSP_OK;
}

/* "Before T" is "by the last possible arrival time below T". */
static mssp_status make_inclusive(resolver *self) {
    TRY(self->out->has_reward ? find_unit(self) : MSSP_OK);
    if (mpq_sgn(self->unit) == 0) {
        mpq_set_ui(self->unit, 1, 1);
    }
    mpq_div(self->term, self->number, self->unit);
    mpq_set_ui(self->number, 0, 1);
    mpz_cdiv_q(mpq_numref(self->number), mpq_numref(self->term), mpq_denref(self->term));
    mpz_sub_ui(mpq_numref(self->number), mpq_numref(self->number), 1);
    mpq_mul(self->number, self->number, self->unit);
    return MSSP_OK;
}

static mssp_status evaluate_bound(resolver *self) {
    TRY(evaluate(self, self->form.bound));
    if (mpq_sgn(self->number) < (self->form.is_strict ? 1 : 0)) {
        return FAIL(self->err, MSSP_ERR_INPUT, "the bound allows only negative times");
    }
    if (!self->out->has_reward && !is_whole(self->number)) {
        return FAIL(self->err, MSSP_ERR_INPUT,
                    "a bound on steps must be a whole number; F{\"name\"}<=T bounds a reward");
    }
    return self->form.is_strict ? make_inclusive(self) : MSSP_OK;
}

static mssp_status find_deadline(resolver *self) {
    bool is_bounded = !phrase_is_empty(self->form.bound);
    TRY(is_bounded ? evaluate_bound(self) : MSSP_OK);
    self->out->deadline = is_bounded ? rational_text(self->number) : strdup("inf");
    return self->out->deadline ? MSSP_OK : FAIL_MEMORY(self->err);
}

static mssp_status resolve(resolver *self, const listed_property *property) {
    if (property->refusal) {
        return FAIL(self->err, MSSP_ERR_INPUT, "%s", property->refusal);
    }
    phrase words = tokens_scan(&self->scratch, span_of(property->text));
    TRY(form_parse(words, &self->scope, &self->form, self->err));
    TRY(check_declarations(self));
    TRY(phrase_is_empty(self->form.filter_states) ? MSSP_OK : check_filter(self));
    TRY(self->form.counts_reward ? find_reward(self) : MSSP_OK);
    TRY(self->form.is_chance ? find_deadline(self) : MSSP_OK);
    return find_states(self);
}

mssp_status mssp_properties_resolve(const mssp_properties *properties, uint32_t property,
                                    const mssp_model *model, mssp_objective *out, mssp_error *err) {
    *out = (mssp_objective){0};
    if (property >= properties->items.count) {
        return FAIL(err, MSSP_ERR_INPUT, "there is no property %u among %zu", property,
                    properties->items.count);
    }
    resolver self = {.scope = {model, &properties->definitions}, .out = out, .err = err};
    mpq_inits(self.number, self.unit, self.term, NULL);
    mssp_status status = resolve(&self, &properties->items.at[property]);
    status = self.scratch.failed ? FAIL_MEMORY(err) : status;
    mpq_clears(self.number, self.unit, self.term, NULL);
    pool_release(&self.scratch);
    if (status != MSSP_OK) {
        mssp_objective_free(out);
    }
    return status;
}

void mssp_objective_free(mssp_objective *objective) {
    if (objective) {
        mssp_state_set_free(&objective->targets);
        mssp_state_set_free(&objective->avoided);
        free(objective->deadline);
        *objective = (mssp_objective){0};
    }
}
