#include "transform/timer.h"

#include <stdlib.h>
#include <string.h>

#include "model/durations.h"
#include "model/question.h"
#include "support/rational.h"

typedef struct {
    pool_t *owner;
    mpq_t cap, tick;
    mpq_t scale; /* of all durations */
    mpq_t whole, term;
} numbers_t;

static const char *spell(const numbers_t *numbers, const mpq_t number) {
    char *text = rational_text(number);
    const char *copy = text ? pool_copy(numbers->owner, text, strlen(text) + 1, 1) : NULL;
    numbers->owner->failed |= !text;
    free(text);
    return copy;
}

/* The timer takes the whole number of ticks below or above the cap, and the cap on average. */
static void split_cap(numbers_t *numbers, timing_t *out) {
    mpq_ptr term = numbers->term, whole = numbers->whole;
    mpq_div(term, numbers->cap, numbers->tick);
    mpz_fdiv_q(mpq_numref(whole), mpq_numref(term), mpq_denref(term));
    mpq_sub(term, term, whole);
    if (mpq_sgn(term) == 0) {
        return;
    }
    out->outcomes = 2;
    out->chance[1] = spell(numbers, term);
    mpz_sub(mpq_numref(term), mpq_denref(term), mpq_numref(term));
    out->chance[0] = spell(numbers, term);
    mpq_mul(term, whole, numbers->tick);
    out->duration[0] = spell(numbers, term);
    mpq_add(term, term, numbers->tick);
    out->duration[1] = spell(numbers, term);
}

static mssp_status time_cap(numbers_t *numbers, const char *cap, bool counts_ticks, timing_t *out,
                            mssp_error *err) {
    mpq_set_str(numbers->cap, cap, 10);
    out->has_passed = mpq_sgn(numbers->cap) == 0;
    out->outcomes = 1;
    out->chance[0] = "1";
    out->duration[0] = cap;
    mpq_div(numbers->term, numbers->cap, numbers->tick);
    if (mpq_cmp_ui(numbers->term, MAX_TICKS, 1) > 0) {
        return FAIL(
            err, MSSP_ERR_TOO_LARGE,
            "the cap is over %d steps or ticks; choose a smaller cap or a coarser resolution",
            MAX_TICKS);
    }
    if (!counts_ticks || out->has_passed) {
        return MSSP_OK;
    }
    /* Below one tick only instant moves count, so the tick can shrink to the cap, and all durations
     * with it. That spares the timer an instant outcome. */
    if (mpq_cmp(numbers->cap, numbers->tick) < 0) {
        mpq_set(numbers->scale, numbers->term);
        mpq_set(numbers->tick, numbers->cap);
    }
    split_cap(numbers, out);
    return MSSP_OK;
}

static void scale_rewards(numbers_t *numbers, const mssp_model *model, timing_t *out) {
    uint32_t count = names_count(&model->reward_texts) + 1;
    bool is_scaled = mpq_cmp_ui(numbers->scale, 1, 1) != 0;
    out->rewards = POOL_NEW(numbers->owner, const char *, count);
    for (uint32_t value = 0; out->rewards && value < count; value++) {
        out->rewards[value] = model_reward_text(model, value);
        if (is_scaled) {
            mpq_set_str(numbers->term, out->rewards[value], 10);
            mpq_mul(numbers->term, numbers->term, numbers->scale);
            out->rewards[value] = spell(numbers, numbers->term);
        }
    }
}

mssp_status find_timing(pool_t *owner, const mssp_instance *given, const char *cap,
                        bool counts_ticks, timing_t *out, mssp_error *err) {
    const durations_t *durations = instance_durations(given);
    counts_ticks |= !durations || durations->error <= NEGLIGIBLE_ROUNDING;
    numbers_t numbers = {.owner = owner};
    mpq_inits(numbers.cap, numbers.tick, numbers.scale, numbers.whole, numbers.term, NULL);
    mpq_set_str(numbers.tick, durations ? durations->tick : "1", 10);
    mpq_set_ui(numbers.scale, 1, 1);
    *out = (timing_t){0};
    mssp_status status = cap ? time_cap(&numbers, cap, counts_ticks, out, err) : MSSP_OK;
    scale_rewards(&numbers, mssp_instance_model(given), out);
    out->tick = spell(&numbers, numbers.tick);
    mpq_clears(numbers.cap, numbers.tick, numbers.scale, numbers.whole, numbers.term, NULL);
    return status == MSSP_OK && owner->failed ? FAIL_MEMORY(err) : status;
}

mssp_status timer_add_choices(const timing_t *timing, mssp_builder *builder, uint32_t start,
                              mssp_error *err) {
    TRY(mssp_builder_begin_choice(builder, start, "timer", strlen("timer"), err));
    for (uint32_t i = 0; i < timing->outcomes; i++) {
        TRY(mssp_builder_add_edge_text(builder, start + 1, timing->chance[i],
                                       strlen(timing->chance[i]), err));
    }
    TRY(mssp_builder_end_choice(builder, err));
    TRY(mssp_builder_begin_choice(builder, start + 1, NULL, 0, err));
    TRY(mssp_builder_add_edge(builder, start + 1, 1, err));
    return mssp_builder_end_choice(builder, err);
}

mssp_status timer_annotate(const timing_t *timing, mssp_builder *builder, uint32_t start,
                           mssp_error *err) {
    uint32_t label = 0;
    for (uint32_t i = 0; i < timing->outcomes; i++) {
        TRY(mssp_builder_set_transition_reward(
            builder, 0, (mssp_transition){start, 0, start + 1, i}, timing->duration[i],
            strlen(timing->duration[i]), err));
    }
    TRY(mssp_builder_set_state_reward(builder, 0, start + 1, timing->tick, strlen(timing->tick),
                                      err));
    TRY(mssp_builder_add_label(builder, TIMER_LABEL, &label, err));
    return mssp_builder_mark(builder, label, start, err);
}
