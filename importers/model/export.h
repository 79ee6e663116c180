/* What the writers of models share. */
#ifndef MSSP_MODEL_EXPORT_H
#define MSSP_MODEL_EXPORT_H

#include <mssp/files.h>
#include <string.h>

#include "io/output.h"
#include "model/renaming.h"
#include "support/rational.h"

typedef struct {
    const mssp_model *model;
    unsigned flags;
    export_names names;
    uint32_t rewards;                /* how many structures are written */
    bool counts_steps;               /* in which case that is the only one */
    bool *is_decimal;                /* for each reward value: whether it is written as one */
    bool keeps_fractions;            /* false if every probability is to be a decimal */
    uint32_t first_branch, branches; /* of the current choice, */
    bool needs_normalising;          /* whose weights then sum to `total` */
    mpq_t total, probability;
    pool_t memory;
} model_export;

/* Call export_end() even if this fails. */
mssp_status export_begin(model_export *job, const mssp_model *model, export_format format,
                         unsigned flags, mssp_error *err);
void export_end(model_export *job);

void export_field(output *file, uint32_t number, char separator);

/* Makes this choice the current one, and gives the successors of its job->branches branches. */
const uint32_t *export_choice(model_export *job, uint32_t state, uint32_t choice);

/* Writes the probability at `position` in the current choice, normalised: the checkers take a
 * file's numbers as they are, whatever their sum. */
mssp_status export_probability(model_export *job, output *file, uint32_t position, mssp_error *err);

/* `value` is numbered as in model_reward_t. */
void export_reward_value(const model_export *job, output *file, uint32_t value);

/* Whether it is other than 0. Here and below, `reward` is below job->rewards. */
bool export_has_state_reward(const model_export *job, uint32_t reward, uint32_t state);
void export_state_reward(const model_export *job, output *file, uint32_t reward, uint32_t state);

/* Writes the mean over the current choice's branches. */
mssp_status export_choice_reward(model_export *job, output *file, uint32_t reward, mssp_error *err);

#endif
