#include <mssp/combine.h>
#include <stdio.h>
#include <string.h>

#include "model/builder.h"
#include "support/arithmetic.h"
#include "support/error.h"

enum { MAX_UNDERSCORES = 32 };

typedef struct {
    const mssp_instance *instance;
    const mssp_model *model;
    uint32_t first; /* its state 0 in the union */
} part_t;

typedef struct {
    mssp_builder *builder;
    pool_t scratch;
    part_t *parts, *end;
    mssp_error *err;
} union_t;

static mssp_status copy_choice(union_t *all, const part_t *part, uint32_t state, uint32_t choice) {
    const char *action = mssp_model_action(part->model, state, choice);
    TRY(mssp_builder_begin_choice(all->builder, part->first + state, action, strlen(action),
                                  all->err));
    for (uint32_t i = 0; i < mssp_model_branches(part->model, state, choice); i++) {
        mssp_branch branch = mssp_model_branch(part->model, state, choice, i);
        uint32_t successor = part->first + branch.successor;
        TRY(branch.fraction
                ? mssp_builder_add_edge_text(all->builder, successor, branch.fraction,
                                             strlen(branch.fraction), all->err)
                : mssp_builder_add_edge(all->builder, successor, branch.weight, all->err));
    }
    return mssp_builder_end_choice(all->builder, all->err);
}

static mssp_status copy_transitions(union_t *all) {
    uint32_t states = 0;
    for (part_t *part = all->parts; part < all->end; part++) {
        part->first = states;
        if (part->model->states > MSSP_MAX_STATES - states) {
            return FAIL(all->err, MSSP_ERR_TOO_LARGE, "together the models have too many states");
        }
        states += part->model->states;
        for (uint32_t s = 0; s < part->model->states; s++) {
            for (uint32_t c = 0; c < mssp_model_choice_count(part->model, s); c++) {
                TRY(copy_choice(all, part, s, c));
            }
        }
    }
    return mssp_builder_end_states(all->builder, states, all->err);
}

static mssp_status mark(union_t *all, const part_t *part, const char *name, const uint32_t *states,
                        uint32_t count) {
    uint32_t label;
    TRY(mssp_builder_add_label(all->builder, name, &label, all->err));
    for (uint32_t i = 0; i < count; i++) {
        TRY(mssp_builder_mark(all->builder, label, part->first + states[i], all->err));
    }
    return MSSP_OK;
}

static bool is_numbered(const char *name, const char *stem) {
    size_t length = strlen(stem);
    return strncmp(name, stem, length) == 0 && name[length] &&
           !name[length + strspn(name + length, "0123456789")];
}

/* Agents are numbered anew, and copy_variable() marks the missing values. */
static mssp_status copy_labels(union_t *all, const part_t *part) {
    for (uint32_t label = 0; label < mssp_model_labels(part->model); label++) {
        const char *name = mssp_model_label_name(part->model, label);
        if (!is_numbered(name, "start") && !is_numbered(name, "goal") &&
            strncmp(name, NO_VALUE_LABEL, strlen(NO_VALUE_LABEL)) != 0) {
            uint32_t count;
            const uint32_t *states = mssp_model_label_states(part->model, label, &count);
            TRY(mark(all, part, name, states, count));
        }
    }
    return MSSP_OK;
}

static mssp_status label_agents(union_t *all) {
    unsigned number = 0;
    for (const part_t *part = all->parts; part < all->end; part++) {
        for (uint32_t agent = 0; agent < mssp_instance_agents(part->instance); agent++) {
            if (++number > MSSP_MAX_COMBINED_AGENTS) {
                return FAIL(all->err, MSSP_ERR_INPUT,
                            "each agent gets its own labels, so there may be at most %d",
                            MSSP_MAX_COMBINED_AGENTS);
            }
            uint32_t start = mssp_instance_start(part->instance, agent);
            const mssp_state_set *targets =
                mssp_instance_targets(part->instance, mssp_instance_team(part->instance, agent));
            char name[sizeof "start4294967295"];
            snprintf(name, sizeof name, "start%u", number);
            TRY(mark(all, part, name, &start, 1));
            snprintf(name, sizeof name, "goal%u", number);
            TRY(mark(all, part, name, targets->states, targets->count));
        }
    }
    return MSSP_OK;
}

static uint32_t variable_in(const part_t *part, const char *name) {
    return names_find(&part->model->variable_names, name, strlen(name));
}

static const part_t *first_with_variable(const union_t *all, const char *name) {
    const part_t *part = all->parts;
    while (part < all->end && variable_in(part, name) == NONE) {
        part++;
    }
    return part;
}

/* If the models disagree on its type, it is an integer, and false is 0. */
static mssp_status copy_variable(union_t *all, const char *name) {
    bool is_boolean = true;
    for (const part_t *part = all->parts; part < all->end; part++) {
        uint32_t own = variable_in(part, name);
        is_boolean =
            is_boolean && (own == NONE || mssp_model_variable_is_boolean(part->model, own));
    }
    uint32_t variable;
    TRY(mssp_builder_add_variable(all->builder, name, is_boolean, &variable, all->err));
    for (const part_t *part = all->parts; part < all->end; part++) {
        uint32_t own = variable_in(part, name);
        for (uint32_t s = 0; s < part->model->states; s++) {
            TRY(own != NONE && mssp_model_has_value(part->model, own, s)
                    ? mssp_builder_set_value(all->builder, variable, part->first + s,
                                             mssp_model_value(part->model, own, s), all->err)
                    : builder_mark_unknown(all->builder, variable, part->first + s, all->err));
        }
    }
    return MSSP_OK;
}

/* Checkers tell states apart by their values. */
static mssp_status add_part_variable(union_t *all) {
    char name[sizeof "model" + MAX_UNDERSCORES] = "model";
    for (size_t end = strlen(name);
         end + 1 < sizeof name && first_with_variable(all, name) < all->end; end++) {
        name[end] = '_';
    }
    uint32_t variable;
    TRY(mssp_builder_add_variable(all->builder, name, false, &variable, all->err));
    for (const part_t *part = all->parts; part < all->end; part++) {
        for (uint32_t s = 0; s < part->model->states; s++) {
            TRY(mssp_builder_set_value(all->builder, variable, part->first + s,
                                       part - all->parts + 1, all->err));
        }
    }
    return MSSP_OK;
}

static mssp_status copy_variables(union_t *all) {
    TRY(add_part_variable(all));
    for (const part_t *part = all->parts; part < all->end; part++) {
        for (uint32_t own = 0; own < mssp_model_variables(part->model); own++) {
            const char *name = mssp_model_variable_name(part->model, own);
            TRY(first_with_variable(all, name) == part ? copy_variable(all, name) : MSSP_OK);
        }
    }
    return MSSP_OK;
}

/* Names may repeat. Structures match if they have the same name and as many namesakes before. */
typedef struct {
    const char *name;
    uint32_t namesakes;
} reward_key_t;

static reward_key_t key_of(const part_t *part, uint32_t reward) {
    reward_key_t key = {mssp_model_reward_name(part->model, reward), 0};
    for (uint32_t earlier = 0; earlier < reward; earlier++) {
        key.namesakes += strcmp(mssp_model_reward_name(part->model, earlier), key.name) == 0;
    }
    return key;
}

/* NONE also for a structure that could not be read. */
static uint32_t reward_in(const part_t *part, reward_key_t key) {
    for (uint32_t reward = 0; reward < mssp_model_rewards(part->model); reward++) {
        if (strcmp(mssp_model_reward_name(part->model, reward), key.name) == 0 &&
            key.namesakes-- == 0) {
            return mssp_model_reward_fault(part->model, reward) ? NONE : reward;
        }
    }
    return NONE;
}

/* The choice NONE stands for the state itself. A long integer would be read as the nearest double,
 * so it goes as a fraction. */
static mssp_status set_reward(union_t *all, uint32_t reward, mssp_transition where,
                              mssp_number number) {
    if (number.value == 0) {
        return MSSP_OK;
    }
    size_t size = strlen(number.exact) + sizeof "/1";
    char *text = POOL_NEW(&all->scratch, char, size);
    TRY(text ? MSSP_OK : FAIL_MEMORY(all->err));
    snprintf(text, size, "%s%s", number.exact, strchr(number.exact, '/') ? "" : "/1");
    TRY(where.choice == NONE ? mssp_builder_set_state_reward(all->builder, reward, where.state,
                                                             text, strlen(text), all->err)
                             : mssp_builder_set_transition_reward(all->builder, reward, where, text,
                                                                  strlen(text), all->err));
    pool_drop(&all->scratch, text);
    return MSSP_OK;
}

static mssp_status copy_state_rewards(union_t *all, const part_t *part, uint32_t own,
                                      uint32_t reward, uint32_t state) {
    const mssp_model *model = part->model;
    TRY(set_reward(all, reward, (mssp_transition){.state = part->first + state, .choice = NONE},
                   mssp_model_state_reward(model, own, state)));
    for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
        mssp_transition where = {part->first + state, choice, NONE, 0};
        for (uint32_t i = 0; i < mssp_model_branches(model, state, choice); i++) {
            uint32_t successor = part->first + mssp_model_branch(model, state, choice, i).successor;
            where.repeat = successor == where.successor ? where.repeat + 1 : 0;
            where.successor = successor;
            TRY(set_reward(all, reward, where,
                           mssp_model_branch_reward(model, own, state, choice, i)));
        }
    }
    return MSSP_OK;
}

static const part_t *first_without_reward(const union_t *all, reward_key_t key) {
    const part_t *part = all->parts;
    while (part < all->end && reward_in(part, key) != NONE) {
        part++;
    }
    return part;
}

static mssp_status copy_reward(union_t *all, reward_key_t key) {
    uint32_t reward;
    TRY(mssp_builder_add_reward(all->builder, key.name, &reward, all->err));
    for (const part_t *part = all->parts; part < all->end; part++) {
        uint32_t own = reward_in(part, key);
        for (uint32_t s = 0; s < part->model->states; s++) {
            TRY(copy_state_rewards(all, part, own, reward, s));
        }
    }
    return MSSP_OK;
}

/* Zeros in place of a missing structure would let those agents move in no time. */
static mssp_status copy_rewards(union_t *all, const part_t *part) {
    for (uint32_t own = 0; own < mssp_model_rewards(part->model); own++) {
        reward_key_t key = key_of(part, own);
        const part_t *lacking = first_without_reward(all, key);
        if (lacking == all->end) {
            TRY(part == all->parts ? copy_reward(all, key) : MSSP_OK);
            continue;
        }
        char note[MSSP_MESSAGE_SIZE];
        snprintf(note, sizeof note,
                 "The reward \"%.*s\" is left out, because model %d does not give it.",
                 LONGEST_QUOTED_NAME, key.name, (int)(lacking - all->parts) + 1);
        TRY(mssp_builder_add_note(all->builder, note, all->err));
    }
    return MSSP_OK;
}

static mssp_status combine(union_t *all, const mssp_instance *const *parts, size_t count,
                           mssp_model **out) {
    all->parts = all->end = POOL_NEW(&all->scratch, part_t, count);
    TRY(all->parts ? mssp_builder_new(&all->builder, all->err) : FAIL_MEMORY(all->err));
    for (size_t i = 0; i < count; i++) {
        *all->end++ = (part_t){parts[i], mssp_instance_model(parts[i]), 0};
    }
    TRY(copy_transitions(all));
    for (const part_t *part = all->parts; part < all->end; part++) {
        TRY(copy_labels(all, part));
        TRY(copy_rewards(all, part));
    }
    TRY(label_agents(all));
    TRY(copy_variables(all));
    return mssp_builder_finish(all->builder, out, all->err);
}

mssp_status mssp_combine(const mssp_instance *const *parts, size_t count, mssp_model **out,
                         mssp_error *err) {
    *out = NULL;
    if (count == 0) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "there are no models to combine");
    }
    union_t all = {.err = err};
    mssp_status status = combine(&all, parts, count, out);
    mssp_builder_free(all.builder);
    pool_release(&all.scratch);
    return status;
}
