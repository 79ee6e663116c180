/* A Markov decision process with its labels and variables. Immutable, so threads may share one.
 *
 * States count from 0 as in the file. A choice is named by its position within its state, also
 * from 0. Every state has at least one choice. Indices passed to these accessors must be in range.
 */
#ifndef MSSP_MODEL_H
#define MSSP_MODEL_H

#include <mssp/status.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

MSSP_BEGIN_API

enum {
    MSSP_MAX_STATES = 1000000000,
    MSSP_MAX_TRANSITIONS = 2000000000,
    MSSP_MAX_REWARDS = 1000,
    MSSP_MAX_NAME_LENGTH = 65535 /* of an action, a label or a variable, in bytes */
};

typedef struct mssp_model mssp_model;

typedef struct {
    uint32_t *states; /* ascending, without repeats */
    uint32_t count;
} mssp_state_set;

/* Models are reference-counted: instances and strategies keep theirs alive. */
MSSP_API mssp_model *mssp_model_retain(const mssp_model *model);
MSSP_API void mssp_model_free(mssp_model *model);

MSSP_API uint32_t mssp_model_states(const mssp_model *model);
MSSP_API uint32_t mssp_model_choices(const mssp_model *model);
MSSP_API uint32_t mssp_model_transitions(const mssp_model *model);

/* SHA-256 of the transition structure alone: names, labels and variables do not enter it. */
MSSP_API const char *mssp_model_hash(const mssp_model *model);

MSSP_API uint32_t mssp_model_choice_count(const mssp_model *model, uint32_t state);
/* The number of choices in all earlier states. */
MSSP_API uint32_t mssp_model_first_choice(const mssp_model *model, uint32_t state);
/* "" if the choice has no name. */
MSSP_API const char *mssp_model_action(const mssp_model *model, uint32_t state, uint32_t choice);

typedef struct {
    uint32_t count;
    const uint32_t *successors; /* ascending, without repeats */
    const double *weights;      /* positive, as the file gave them */
    double total;               /* a probability is weights[i] / total */
} mssp_row;

MSSP_API mssp_row mssp_model_row(const mssp_model *model, uint32_t state, uint32_t choice);

/* The exact value of a row's weight as "n/d" if a double cannot stand for it (see builder.h),
 * otherwise NULL. */
MSSP_API const char *mssp_model_fraction(const mssp_model *model, uint32_t state, uint32_t choice,
                                         uint32_t position);

MSSP_API uint32_t mssp_model_labels(const mssp_model *model);
MSSP_API const char *mssp_model_label_name(const mssp_model *model, uint32_t label);
MSSP_API bool mssp_model_find_label(const mssp_model *model, const char *name, uint32_t *label);
MSSP_API bool mssp_model_has_label(const mssp_model *model, uint32_t label, uint32_t state);
/* The *count states that carry the label, ascending. Owned by the model. */
MSSP_API const uint32_t *mssp_model_label_states(const mssp_model *model, uint32_t label,
                                                 uint32_t *count);
/* A sentence on how to get labels that the model's export may have left out, or NULL. */
MSSP_API const char *mssp_model_label_hint(const mssp_model *model);

MSSP_API uint32_t mssp_model_variables(const mssp_model *model);
MSSP_API const char *mssp_model_variable_name(const mssp_model *model, uint32_t variable);
MSSP_API bool mssp_model_variable_is_boolean(const mssp_model *model, uint32_t variable);
/* A file may leave a variable without a value in some states. mssp_model_value() is 0 there. */
MSSP_API bool mssp_model_has_value(const mssp_model *model, uint32_t variable, uint32_t state);
MSSP_API int64_t mssp_model_value(const mssp_model *model, uint32_t variable, uint32_t state);

/* Reward structures count from 0 here. Names may be "" and may repeat. They are not in the hash. */
MSSP_API uint32_t mssp_model_rewards(const mssp_model *model);
MSSP_API const char *mssp_model_reward_name(const mssp_model *model, uint32_t reward);
/* NULL, or why the structure could not be read. It then has no values, and cannot be a clock. */
MSSP_API const char *mssp_model_reward_fault(const mssp_model *model, uint32_t reward);
/* `text` is a name, or a number from 1 as in PRISM's R{2}. If no structure or several fit, the
 * error lists them all. */
MSSP_API mssp_status mssp_model_find_reward(const mssp_model *model, const char *text,
                                            uint32_t *reward, mssp_error *err);

/* A choice's branches are the entries of its row, except in a model with rewards whose file lists a
 * successor several times: there each listing is a branch, since its reward may be its own. */
typedef struct {
    uint32_t successor;   /* ascending */
    double weight;        /* out of the row's total */
    const char *fraction; /* as mssp_model_fraction() */
} mssp_branch;

MSSP_API uint32_t mssp_model_branches(const mssp_model *model, uint32_t state, uint32_t choice);
MSSP_API mssp_branch mssp_model_branch(const mssp_model *model, uint32_t state, uint32_t choice,
                                       uint32_t branch);

typedef struct {
    double value;
    const char *exact; /* "n/d" or "n", owned by the model */
} mssp_number;

/* As a duration, a branch lasts the sum of these two. */
MSSP_API mssp_number mssp_model_state_reward(const mssp_model *model, uint32_t reward,
                                             uint32_t state);
MSSP_API mssp_number mssp_model_branch_reward(const mssp_model *model, uint32_t reward,
                                              uint32_t state, uint32_t choice, uint32_t branch);

/* Sentences for the user about what was repaired or ignored while the model was built. */
MSSP_API uint32_t mssp_model_notes(const mssp_model *model);
MSSP_API const char *mssp_model_note(const mssp_model *model, uint32_t note);

/* How a model checker built a model (see checker.h). It is not in the hash. */
typedef struct {
    const char *constants; /* "K=2,p=0.5", sorted by name; "" if none were given */
    const char *checker;   /* the one that ran: "prism", "prism-explicit" or "storm" */
    bool exact;            /* whether fractions were asked for */
} mssp_built_with;

/* Owned by the model. NULL if it was read from an export or as part of a stored instance. */
MSSP_API const mssp_built_with *mssp_model_built_with(const mssp_model *model);

/* The states named by `text`: a label spelled out, numbers ("3,7"), or a PRISM-style expression
 * ("x=2 & !armed"). The set may be empty. An unknown name is an error that lists the known ones.
 * An expression does not match a state where it depends on a value that the state lacks. */
MSSP_API mssp_status mssp_model_select(const mssp_model *model, const char *text,
                                       mssp_state_set *out, mssp_error *err);
MSSP_API void mssp_state_set_free(mssp_state_set *set);

MSSP_END_API
#endif
