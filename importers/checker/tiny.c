#include "checker/tiny.h"

#include <math.h>

#include "checker/outcome.h"
#include "model/model.h"
#include "support/error.h"

enum { SAFE_DECIMALS = 9, ANY_DECIMALS = 1000 };
static const double TOLERANCE = 1e-6; /* relative */
static const double LARGEST_REMAINDER = 1e-14;

static bool starts_with_digit(span text) {
    return !span_is_empty(text) && *text.at >= '0' && *text.at <= '9';
}

static bool starts_with_operation(span text) {
    static const char *const operations[] = {"*", "/", "^", "pow", "log"};
    for (size_t i = 0; i < sizeof operations / sizeof *operations; i++) {
        if (span_starts_with(text, operations[i])) {
            return true;
        }
    }
    return false;
}

/* The most decimal places that a value in the text can have. Sums and differences add none. */
static uint64_t most_decimals(span text) {
    uint64_t most = 0;
    for (skip_prism_blanks(&text); !span_is_empty(text); skip_prism_blanks(&text)) {
        if (starts_with_operation(text)) {
            return ANY_DECIMALS;
        }
        bool is_digit = starts_with_digit(text), is_point = *text.at++ == '.';
        uint64_t places = 0;
        for (; is_point && starts_with_digit(text); text.at++) {
            places++;
        }
        if ((is_digit || is_point) &&
            (span_starts_with(text, "e-") || span_starts_with(text, "E-"))) {
            return ANY_DECIMALS;
        }
        most = places > most ? places : most;
        text.at += is_point && span_starts_with(text, "."); /* a range, as in 0..100 */
    }
    return most;
}

/* Modules that synchronise multiply their probabilities. */
static bool may_have_tiny(const job *run) {
    uint64_t in_source = most_decimals(run->declared.source);
    uint64_t given = run->given.text.count > 0 ? most_decimals(span_of(run->given.text.at)) : 0;
    return (in_source > given ? in_source : given) * run->declared.modules > SAFE_DECIMALS;
}

static bool rows_agree(mssp_row one, mssp_row other) {
    bool agree = one.count == other.count;
    for (uint32_t i = 0; agree && i < one.count; i++) {
        agree = one.successors[i] == other.successors[i] &&
                fabs(one.weights[i] - other.weights[i]) <= TOLERANCE * one.weights[i];
    }
    return agree;
}

/* The engines order a state's choices differently, and the exact one drops duplicates. */
static bool has_choices_of(const mssp_model *model, const mssp_model *other, uint32_t state) {
    uint32_t count = mssp_model_choice_count(model, state);
    bool found = true;
    for (uint32_t choice = 0; found && choice < mssp_model_choice_count(other, state); choice++) {
        found = false;
        for (uint32_t i = 0; !found && i < count; i++) {
            found = rows_agree(mssp_model_row(model, state, (choice + i) % count),
                               mssp_model_row(other, state, choice));
        }
    }
    return found;
}

static bool models_agree(const mssp_model *one, const mssp_model *other) {
    bool agree = mssp_model_states(one) == mssp_model_states(other);
    for (uint32_t state = 0; agree && state < mssp_model_states(one); state++) {
        agree = has_choices_of(one, other, state) && has_choices_of(other, one, state);
    }
    return agree;
}

/* A failed build is a doubt too: what rounding leaves may be negative, which PRISM refuses. */
static mssp_status raise_doubt(const job *run, const mssp_model *model, bool *is_in_doubt,
                               mssp_error *err) {
    job finer = *run;
    finer.keeps_tiny = true;
    finer.exports_rewards = false;
    job_name_files(&finer, "finer");
    TRY(job_run_prism(&finer, finer.model, err));
    mssp_model *built = NULL;
    *is_in_doubt =
        outcome_read(&finer, NULL, &built, NULL) != MSSP_OK || !models_agree(model, built);
    mssp_model_free(built);
    return MSSP_OK;
}

static bool has_tiny_weight(const mssp_model *model) {
    for (uint32_t edge = 0; edge < model->edges; edge++) {
        if (model->weight[edge] < LARGEST_REMAINDER) {
            return true;
        }
    }
    return false;
}

/* The explicit engine's model is kept, since a probability that tiny may well be meant. */
static mssp_status fail_to_settle(const job *run, mssp_model *model, mssp_status status,
                                  mssp_error *err) {
    if (run->uses_explicit_engine && status == MSSP_ERR_INPUT) {
        add_note(model, "warning: the model has a probability below 1e-14, which may be only what "
                        "rounding left of a difference. Prism's exact engine could not tell");
        return MSSP_OK;
    }
    error_prefix(err, "prism's default engine drops probabilities below 1e-15, which this "
                      "model seems to have. Have storm build it, or export it yourself, since "
                      "the exact engine failed: ");
    return status;
}

mssp_status tiny_restore(job *run, mssp_model **model, mssp_error *err) {
    if (!run->by_prism || run->is_exact) {
        return MSSP_OK;
    }
    bool is_in_doubt = run->uses_explicit_engine && has_tiny_weight(*model);
    if (!run->uses_explicit_engine && may_have_tiny(run)) {
        TRY(raise_doubt(run, *model, &is_in_doubt, err));
    }
    if (!is_in_doubt) {
        return MSSP_OK;
    }
    job exact = *run;
    exact.is_exact = true;
    job_name_files(&exact, "exact");
    TRY(job_run_prism(&exact, exact.model, err));
    mssp_model *built = NULL;
    mssp_status status = outcome_read(&exact, run->request->labels_path, &built, err);
    if (status != MSSP_OK) {
        return fail_to_settle(run, *model, status, err);
    }
    if (models_agree(*model, built)) {
        mssp_model_free(built);
        return MSSP_OK;
    }
    mssp_model_free(*model);
    *model = built;
    *run = exact;
    if (!run->uses_explicit_engine) {
        add_note(built,
                 "prism's default engine loses probabilities of about 1e-15 and below, so its "
                 "exact engine built this model");
    }
    return MSSP_OK;
}
