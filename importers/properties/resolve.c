#include "properties/resolve.h"

#include <stdlib.h>

#include "model/select/constant.h"
#include "properties/form.h"
#include "properties/list.h"

typedef struct {
    pool_t scratch;
    scope_t scope;
    property_form form;
    mpq_t number, unit, term;
    bool has_choices;
    enum { WHOLE_MODEL, NAMES_ONLY, FORM_ONLY } known; /* of the model, before it is built */
    mssp_property_query *query;
    mssp_objective *out; /* the query's */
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

static bool is_only_initial_state(const mssp_model *model, uint32_t state) {
    uint32_t init = 0;
    return mssp_model_find_label(model, "init", &init) && model->labels.at[init].count == 1 &&
           mssp_model_has_label(model, init, state);
}

/* A filter that prints leaves the property's value that of the initial state, as in PRISM. Over one
 * state, though, that state's value is all that the user sees printed. */
static mssp_status find_start(resolver *self) {
    state_list_t states = {0};
    bool is_over_all = phrase_is_empty(self->form.filter_states);
    TRY(is_over_all ? MSSP_OK : select_states(self, self->form.filter_states, &states));
    if (states.count == 1) {
        self->query->start = states.at[0];
        self->query->has_start = !is_only_initial_state(self->scope.model, states.at[0]);
        self->query->prints_states = self->form.filter_prints && self->query->has_start;
        return MSSP_OK;
    }
    self->query->prints_states = self->form.filter_prints;
    return self->form.filter_prints || self->known != WHOLE_MODEL
               ? MSSP_OK
               : FAIL(self->err, MSSP_ERR_INPUT,
                      "a filter is supported only over one state, and this one is over %zu; `mssp "
                      "values` gives the value of every start",
                      states.count);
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
    targets->states =
        calloc((self->form.is_always ? states - goal.count : goal.count) + 1, sizeof(uint32_t));
    avoided->states = calloc((is_until ? states - allowed.count : 0) + 1, sizeof(uint32_t));
    if (!targets->states || !avoided->states) {
        return FAIL_MEMORY(self->err);
    }
    size_t next_goal = 0, next_allowed = 0;
    for (uint32_t state = 0; state < states; state++) {
        bool is_allowed = !is_until || take_state(&allowed, &next_allowed, state);
        if (take_state(&goal, &next_goal, state) != self->form.is_always) {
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

static mssp_status evaluate_threshold(resolver *self) {
    TRY(evaluate(self, self->form.threshold));
    if (mpq_sgn(self->number) < 0 || (self->form.is_chance && mpq_cmp_ui(self->number, 1, 1) > 0)) {
        return FAIL(self->err, MSSP_ERR_INPUT, "the threshold %.100s must %s",
                    phrase_text(&self->scratch, self->form.threshold),
                    self->form.is_chance ? "lie between 0 and 1" : "not be negative");
    }
    return MSSP_OK;
}

/* A confidence is inclusive, so one that must be exceeded is raised by 10^-STRICT_DIGITS. */
static mssp_status find_confidence(resolver *self) {
    enum { STRICT_DIGITS = 40 };
    TRY(evaluate_threshold(self));
    bool is_positive = mpq_sgn(self->number) > 0;
    self->query->is_strict_quantile = self->form.relation == MSSP_ABOVE;
    if (self->query->is_strict_quantile) {
        mpq_set_ui(self->term, 1, 1);
        mpz_ui_pow_ui(mpq_denref(self->term), 10, STRICT_DIGITS);
        mpq_add(self->number, self->number, self->term);
    }
    if (!is_positive || mpq_cmp_ui(self->number, 1, 1) > 0) {
        return FAIL(self->err, MSSP_ERR_INPUT,
                    "a quantile needs a threshold above 0 that a chance can meet");
    }
    self->query->confidence = rational_text(self->number);
    return self->query->confidence ? MSSP_OK : FAIL_MEMORY(self->err);
}

/* A result's value is the chance that nobody arrives, so a threshold on arriving is mirrored. */
static mssp_status find_threshold(resolver *self) {
    static const mssp_relation MIRRORED[] = {[MSSP_BELOW] = MSSP_ABOVE,
                                             [MSSP_AT_MOST] = MSSP_AT_LEAST,
                                             [MSSP_ABOVE] = MSSP_BELOW,
                                             [MSSP_AT_LEAST] = MSSP_AT_MOST};
    TRY(evaluate_threshold(self));
    self->query->relation = self->form.relation;
    if (self->form.is_chance && !self->form.is_always) {
        self->query->relation = MIRRORED[self->form.relation];
        mpq_set_ui(self->term, 1, 1);
        mpq_sub(self->number, self->term, self->number);
    }
    self->query->threshold = rational_text(self->number);
    return self->query->threshold ? MSSP_OK : FAIL_MEMORY(self->err);
}

static mssp_status find_question(resolver *self) {
    if (self->form.is_quantile) {
        return find_confidence(self);
    }
    self->query->is_of_no_arrival = self->form.is_always;
    TRY(self->form.is_chance ? find_deadline(self) : MSSP_OK);
    return self->form.relation == MSSP_NO_THRESHOLD ? MSSP_OK : find_threshold(self);
}

static mssp_status resolve(resolver *self, const listed_property *property) {
    if (property->refusal) {
        return FAIL(self->err, MSSP_ERR_INPUT, "%s", property->refusal);
    }
    phrase words = tokens_scan(&self->scratch, span_of(property->text));
    TRY(form_parse(words, &self->scope, self->has_choices, &self->form, self->err));
    if (self->known == FORM_ONLY) {
        return MSSP_OK;
    }
    TRY(check_declarations(self));
    TRY(self->form.has_filter ? find_start(self) : MSSP_OK);
    TRY(self->form.counts_reward ? find_reward(self) : MSSP_OK);
    TRY(find_question(self));
    return find_states(self);
}

/* `self` has its model, and says what is known of that. A failure leaves *out NULL. */
static mssp_status make_query(resolver self, const mssp_properties *properties, uint32_t property,
                              mssp_property_query **out, mssp_error *err) {
    *out = NULL;
    if (property >= properties->items.count) {
        return FAIL(err, MSSP_ERR_INPUT, "there is no property %u among %zu", property,
                    properties->items.count);
    }
    self.query = calloc(1, sizeof *self.query);
    if (!self.query) {
        return FAIL_MEMORY(err);
    }
    self.scope.of_properties = &properties->definitions;
    self.out = &self.query->objective;
    self.err = err;
    mpq_inits(self.number, self.unit, self.term, NULL);
    mssp_status status = resolve(&self, &properties->items.at[property]);
    status = self.scratch.failed ? FAIL_MEMORY(err) : status;
    mpq_clears(self.number, self.unit, self.term, NULL);
    pool_release(&self.scratch);
    if (status == MSSP_OK) {
        *out = self.query;
    } else {
        mssp_property_query_free(self.query);
    }
    return status;
}

mssp_status mssp_properties_query(const mssp_properties *properties, uint32_t property,
                                  const mssp_model *model, mssp_property_query **out,
                                  mssp_error *err) {
    resolver self = {.scope.model = model, .has_choices = model->choices > model->states};
    return make_query(self, properties, property, out, err);
}

mssp_status screen_property(const mssp_properties *properties, uint32_t property,
                            const mssp_model *outline, bool has_all_names, bool has_choices,
                            mssp_error *err) {
    resolver self = {.scope.model = outline,
                     .has_choices = has_choices,
                     .known = has_all_names ? NAMES_ONLY : FORM_ONLY};
    mssp_property_query *query = NULL;
    mssp_status status = make_query(self, properties, property, &query, err);
    mssp_property_query_free(query);
    return status;
}

void mssp_property_query_free(mssp_property_query *query) {
    if (query) {
        mssp_objective_free(&query->objective);
        free(query->confidence);
        free(query->threshold);
        free(query);
    }
}

mssp_status mssp_properties_resolve(const mssp_properties *properties, uint32_t property,
                                    const mssp_model *model, mssp_objective *out, mssp_error *err) {
    mssp_property_query *query = NULL;
    *out = (mssp_objective){0};
    TRY(mssp_properties_query(properties, property, model, &query, err));
    const char *excess = query->confidence         ? "a quantile"
                         : query->threshold        ? "a threshold"
                         : query->is_of_no_arrival ? "the operator G"
                         : query->has_start ? "a filter over another state than the initial one"
                                            : NULL;
    if (!excess) {
        *out = query->objective;
        query->objective = (mssp_objective){0};
    }
    mssp_property_query_free(query);
    return excess ? FAIL(err, MSSP_ERR_INPUT, "%s needs mssp_properties_query()", excess) : MSSP_OK;
}

void mssp_objective_free(mssp_objective *objective) {
    if (objective) {
        mssp_state_set_free(&objective->targets);
        mssp_state_set_free(&objective->avoided);
        free(objective->deadline);
        *objective = (mssp_objective){0};
    }
}
