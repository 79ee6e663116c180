#include "model/export.h"

#include <float.h>
#include <stdlib.h>

#include "model/written_rewards.h"

static const double SMALLEST_WEIGHT = 1e-300; /* that can be read back */

static mssp_status check_flags(const mssp_model *model, unsigned flags, mssp_error *err) {
    if (flags & ~(unsigned)(MSSP_WRITE_DECIMALS | MSSP_WRITE_REWARDS | MSSP_WRITE_CHAIN |
                            MSSP_WRITE_IDENTIFIERS)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "unknown flags %#x", flags);
    }
    if (flags & MSSP_WRITE_CHAIN && mssp_model_choices(model) != mssp_model_states(model)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the model is no chain: a state has several choices");
    }
    return MSSP_OK;
}

mssp_status export_begin(model_export *job, const mssp_model *model, export_format format,
                         unsigned flags, mssp_error *err) {
    /* One fraction confines PRISM to its exact engine, so a model of decimals stays one there. */
    bool allows_fractions = format == EXPORT_DRN || model->fraction.count > 0;
    *job = (model_export){.model = model,
                          .flags = flags,
                          .rewards = written_reward_count(model, flags),
                          .counts_steps = flags & MSSP_WRITE_REWARDS,
                          .keeps_fractions = allows_fractions && !(flags & MSSP_WRITE_DECIMALS)};
    mpq_inits(job->total, job->probability, NULL);
    TRY(check_flags(model, flags, err));
    job->is_decimal = POOL_NEW(&job->memory, bool, model->reward_values.count + 1);
    for (uint32_t value = 0; job->is_decimal && value <= model->reward_values.count; value++) {
        job->is_decimal[value] = flags & MSSP_WRITE_DECIMALS || reward_is_decimal(model, value);
    }
    return export_names_choose(&job->memory, model, format, flags, &job->names, err);
}

void export_end(model_export *job) {
    mpq_clears(job->total, job->probability, NULL);
    pool_release(&job->memory);
}

void export_field(output *file, uint32_t number, char separator) {
    output_integer(file, number);
    output_char(file, separator);
}

const uint32_t *export_choice(model_export *job, uint32_t state, uint32_t choice) {
    const mssp_model *model = job->model;
    mssp_row row = mssp_model_row(model, state, choice);
    job->first_branch = model->branches.first[model->first_choice[state] + choice];
    job->branches = mssp_model_branches(model, state, choice);
    /* Doubles that miss 1 only by their own rounding can do no better, and keep the model's hash.
     */
    bool is_exact = false;
    for (uint32_t i = 0; job->keeps_fractions && i < row.count; i++) {
        is_exact |= mssp_model_fraction(model, state, choice, i) != NULL;
    }
    job->needs_normalising = is_exact || fabs(row.total - 1) > row.count * DBL_EPSILON;
    if (job->needs_normalising) {
        mpq_set_ui(job->total, 0, 1);
        for (uint32_t i = 0; i < job->branches; i++) {
            model_exact_branch_weight(model, job->first_branch + i, job->probability);
            mpq_add(job->total, job->total, job->probability);
        }
        job->needs_normalising = mpq_cmp_ui(job->total, 1, 1) != 0;
    }
    return &model->branches.successor[job->first_branch];
}

static mssp_status write_normalised(model_export *job, output *file, uint32_t branch,
                                    mssp_error *err) {
    model_exact_branch_weight(job->model, branch, job->probability);
    mpq_div(job->probability, job->probability, job->total);
    if (rational_nearest(job->probability) < SMALLEST_WEIGHT) {
        return FAIL(err, MSSP_ERR_INPUT, "a normalised probability is below the limit of 1e-300");
    }
    if (!job->keeps_fractions) {
        output_real(file, rational_nearest(job->probability));
        return MSSP_OK;
    }
    char *fraction = rational_text(job->probability);
    if (!fraction) {
        return FAIL_MEMORY(err);
    }
    bool is_readable = strlen(fraction) <= MAX_NUMBER_LENGTH;
    output_text(file, fraction);
    free(fraction);
    return is_readable ? MSSP_OK
                       : FAIL(err, MSSP_ERR_INPUT,
                              "a normalised probability is longer than the limit of %d "
                              "characters; write decimals instead",
                              MAX_NUMBER_LENGTH);
}

mssp_status export_probability(model_export *job, output *file, uint32_t position,
                               mssp_error *err) {
    uint32_t branch = job->first_branch + position;
    if (job->needs_normalising) {
        return write_normalised(job, file, branch, err);
    }
    const char *fraction = job->keeps_fractions ? model_branch_fraction(job->model, branch) : NULL;
    if (fraction) {
        output_text(file, fraction);
    } else {
        output_real(file, job->model->branches.weight[branch]);
    }
    return MSSP_OK;
}

void export_reward_value(const model_export *job, output *file, uint32_t value) {
    if (value != 0 && job->is_decimal[value]) {
        output_real(file, job->model->reward_values.at[value - 1]);
    } else {
        output_text(file, model_reward_text(job->model, value));
    }
}

bool export_has_state_reward(const model_export *job, uint32_t reward, uint32_t state) {
    return job->counts_steps || mssp_model_state_reward(job->model, reward, state).value != 0;
}

void export_state_reward(const model_export *job, output *file, uint32_t reward, uint32_t state) {
    if (job->counts_steps) {
        output_char(file, '1');
        return;
    }
    const uint32_t *values = job->model->rewards.at[reward].state;
    export_reward_value(job, file, values ? values[state] : 0);
}

static mssp_status write_mean(model_export *job, output *file, const uint32_t *values,
                              mssp_error *err) {
    mpq_t mean, total, term;
    mpq_inits(mean, total, term, NULL);
    for (uint32_t b = job->first_branch; b < job->first_branch + job->branches; b++) {
        model_exact_branch_weight(job->model, b, job->probability);
        mpq_add(total, total, job->probability);
        mpq_set_str(term, model_reward_text(job->model, values[b]), 10);
        mpq_mul(term, term, job->probability);
        mpq_add(mean, mean, term);
    }
    mpq_div(mean, mean, total);
    char *fraction = rational_text(mean);
    if (fraction && job->keeps_fractions && strlen(fraction) <= MAX_NUMBER_LENGTH) {
        output_text(file, fraction);
    } else {
        output_real(file, rational_nearest(mean));
    }
    mssp_status status = fraction ? MSSP_OK : FAIL_MEMORY(err);
    free(fraction);
    mpq_clears(mean, total, term, NULL);
    return status;
}

mssp_status export_choice_reward(model_export *job, output *file, uint32_t reward,
                                 mssp_error *err) {
    const uint32_t *values =
        reward_has_transitions(job->model, reward) ? job->model->rewards.at[reward].branch : NULL;
    for (uint32_t i = 1; values && i < job->branches; i++) {
        if (values[job->first_branch + i] != values[job->first_branch]) {
            return write_mean(job, file, values, err);
        }
    }
    export_reward_value(job, file, values ? values[job->first_branch] : 0);
    return MSSP_OK;
}
