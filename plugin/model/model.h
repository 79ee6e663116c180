/* The layout of a model, for the code that walks all of it. */
#ifndef MSSP_MODEL_MODEL_H
#define MSSP_MODEL_MODEL_H

#include <gmp.h>
#include <mssp/builder.h>
#include <stdatomic.h>

#include "support/names.h"

typedef VECTOR(uint32_t) state_list_t;

/* The states where values are unknown carry a label: this one if no variable has a value, and
 * otherwise this one followed by "_" and the variable's name. Being labels, they are kept by the
 * store and by every format that a model is written in. */
#define NO_VALUE_LABEL "__no_value"

/* The note on a variable that a file has and the model lacks, by which an error can explain it. */
#define LEFT_OUT_NOTE                                                                              \
    "The variable %.*s is left out: its values are neither all 64-bit integers nor all Booleans."
enum { LONGEST_QUOTED_NAME = 80 }; /* so that the rest of the note fits */

typedef struct {
    bool is_boolean;
    int64_t *values;
    uint32_t no_value; /* the number of its own NO_VALUE_LABEL + 1, or 0 */
} model_variable_t;

/* The branches of mssp/model.h. Unless successors repeat, these are the model's own edges. */
typedef struct {
    uint32_t *first; /* choices + 1 */
    uint32_t *successor;
    double *weight;
    uint32_t *fraction; /* as the model's, for the first `fraction_count` branches */
    size_t fraction_count;
} branches_t;

/* Where the branches to the successor of `first` end, in a choice whose branches end at `last`. */
static inline uint32_t branches_end_of_repeats(const branches_t *branches, uint32_t first,
                                               uint32_t last) {
    uint32_t end = first + 1;
    while (end < last && branches->successor[end] == branches->successor[first]) {
        end++;
    }
    return end;
}

/* A value is 0, or its number in the model's `reward_texts` + 1. NULL stands for all 0. */
typedef struct {
    const char *name;
    uint32_t *state, *branch;
    const char *fault; /* as mssp_model_reward_fault() */
} model_reward_t;

/* The sizes that a reward or a tick may have, so that no value in their unit overflows. */
#define SMALLEST_REWARD 1e-100
#define LARGEST_REWARD 1e100

struct mssp_model {
    uint32_t states, choices, edges;
    uint32_t *first_choice; /* states + 1 */
    uint32_t *first_edge;   /* choices + 1 */
    uint32_t *successor;    /* ascending within a choice */
    double *weight;         /* as written: divide by the choice's sum */

    /* These two hold 0 for none, or a name's number + 1. They end after the last that has one. */
    VECTOR(uint32_t) action;   /* for each choice */
    VECTOR(uint32_t) fraction; /* for each edge */
    name_table_t action_names, fractions;

    name_table_t label_names, variable_names, notes;
    VECTOR(state_list_t) labels;
    VECTOR(model_variable_t) variables;
    uint32_t no_value; /* the number of NO_VALUE_LABEL + 1, or 0 */

    branches_t branches;
    VECTOR(model_reward_t) rewards;
    name_table_t reward_texts; /* the distinct values, as "n/d" or "n" */
    VECTOR(double) reward_values;

    /* Static text, or NULL: how the model's source could be made to give more of these. */
    const char *label_hint, *variable_hint, *reward_hint;

    /* What only the model's source knows, and a store does not keep. */
    const struct definitions *definitions; /* its constants and formulas, or NULL */
    mssp_built_with built_with;            /* zeroed unless a checker built it */
    bool has_shuffled_rewards;             /* Storm does not export them as they were declared */

    char hash[MSSP_HASH_SIZE];
    atomic_size_t references;
    pool_t memory;
};

/* The edge's exact weight as "n/d", or NULL if its double stands for it. */
static inline const char *model_fraction(const mssp_model *model, size_t edge) {
    uint32_t mark = edge < model->fraction.count ? model->fraction.at[edge] : 0;
    return mark ? names_at(&model->fractions, mark - 1) : NULL;
}

void model_exact_weight(const mssp_model *model, uint32_t edge, mpq_t out);

static inline uint32_t first_branch_of(const mssp_model *model, uint32_t state) {
    return model->branches.first[model->first_choice[state]];
}

static inline const char *model_branch_fraction(const mssp_model *model, size_t branch) {
    uint32_t mark = branch < model->branches.fraction_count ? model->branches.fraction[branch] : 0;
    return mark ? names_at(&model->fractions, mark - 1) : NULL;
}

/* The number of branches that a choice has to where.successor, and the first of them. */
uint32_t model_find_branches(const mssp_model *model, mssp_transition where, uint32_t *first);

void model_exact_branch_weight(const mssp_model *model, uint32_t branch, mpq_t out);

static inline const char *model_reward_text(const mssp_model *model, uint32_t value) {
    return value ? names_at(&model->reward_texts, value - 1) : "0";
}

/* Writes their numbers and names for a message, as far as they fit. */
void model_list_rewards(const mssp_model *model, char *text, size_t size);

/* Fails unless the model has this state and the state has this choice. */
mssp_status check_choice(const mssp_model *model, uint32_t state, uint32_t choice, mssp_error *err);

/* The number of the label, which is declared if it is new; NONE if memory ran out. */
uint32_t model_add_label(mssp_model *model, const char *name);

/* Sets *value to what stands for the number in a model_reward_t. Fails if it is out of range. */
mssp_status model_add_reward_value(mssp_model *model, const mpq_t number, uint32_t *value,
                                   mssp_error *err);

void model_compute_hash(mssp_model *model);

/* For CLOSED_BY. */
static inline void model_let_go(mssp_model **model) {
    mssp_model_free(*model);
}

#endif
