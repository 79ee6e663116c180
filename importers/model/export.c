#include "model/export.h"

#include <float.h>
#include <stdlib.h>

#include "model/model.h"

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
                          .keeps_fractions = allows_fractions && !(flags & MSSP_WRITE_DECIMALS)};
    mpq_inits(job->total, job->probability, NULL);
    TRY(check_flags(model, flags, err));
    return export_names_choose(&job->memory, model, format, flags, &job->names, err);
}

void export_end(model_export *job) {
    mpq_clears(job->total, job->probability, NULL);
    pool_release(&job->memory);
}

mssp_row export_choice(model_export *job, uint32_t state, uint32_t choice) {
    const mssp_model *model = job->model;
    mssp_row row = mssp_model_row(model, state, choice);
    job->first_edge = model->first_edge[model->first_choice[state] + choice];
    /* Doubles that miss 1 only by their own rounding can do no better, and keep the model's hash.
     */
    bool is_exact = false;
    for (uint32_t i = 0; job->keeps_fractions && i < row.count; i++) {
        is_exact |= model_fraction(model, job->first_edge + i) != NULL;
    }
    job->needs_normalising = is_exact || fabs(row.total - 1) > row.count * DBL_EPSILON;
    if (job->needs_normalising) {
        mpq_set_ui(job->total, 0, 1);
        for (uint32_t i = 0; i < row.count; i++) {
            model_exact_weight(model, job->first_edge + i, job->probability);
            mpq_add(job->total, job->total, job->probability);
        }
        job->needs_normalising = mpq_cmp_ui(job->total, 1, 1) != 0;
    }
    return row;
}

static mssp_status write_normalised(model_export *job, output *file, uint32_t edge,
                                    mssp_error *err) {
    model_exact_weight(job->model, edge, job->probability);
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
    uint32_t edge = job->first_edge + position;
    if (job->needs_normalising) {
        return write_normalised(job, file, edge, err);
    }
    const char *fraction = job->keeps_fractions ? model_fraction(job->model, edge) : NULL;
    if (fraction) {
        output_text(file, fraction);
    } else {
        output_real(file, job->model->weight[edge]);
    }
    return MSSP_OK;
}
