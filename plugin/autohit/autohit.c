/* Algorithm 1 of Jonáš, Kučera, Kůr, Mačák and Řehák (2026), with memory by their Theorem 5.
 *
 * The descent promises nothing, and its truncated objective can favour a profile whose true value
 * is poor or infinite. So it only proposes: each run's last profile and its rounding are valued in
 * full, and so is the baseline that the run started from. */
#include "autohit/autohit.h"

#include "autohit/translate.h"
#include "autohit/warm.h"
#include "single/baseline.h"
#include "solve/pace.h"

enum { LARGEST_PAPER_HORIZON = 1000, LONGEST_DEFAULT_HORIZON = 4000, SPARE_TERMS = 4 };

/* Single precision resolves no less, and what is dropped moves no gradient visibly. */
static const double VANISHED = 1e-6;

uint32_t default_horizon(const problem *task, const appraisal *baseline) {
    size_t states = mssp_model_states(mssp_instance_model(task->instance));
    double value = least(baseline->value.upper, 1e9);
    if (states <= LARGEST_PAPER_HORIZON && (double)states >= 1.2 * value && states >= 15) {
        return (uint32_t)states;
    }
    /* A lone agent's baseline is solved, not summed, so it has no horizon to go by. */
    double settled = baseline->horizon > 0 ? baseline->horizon : 16 * value;
    double wanted = most(most(settled, 1.25 * value), 32);
    return (uint32_t)least(wanted, (double)earliest_arrival(task) + LONGEST_DEFAULT_HORIZON);
}

static uint32_t terms_that_matter(const fleet *agents, uint32_t terms) {
    uint32_t kept = 1;
    while (kept < terms && agents->term[kept - 1] > VANISHED) {
        kept++;
    }
    bool vanished = agents->term[kept - 1] <= VANISHED;
    return (uint32_t)fewer(kept + (vanished ? SPARE_TERMS : SPARE_TERMS + kept / 2),
                           agents->horizon);
}

static void descend(problem *task, fleet *agents, answer *best) {
    const mssp_options *options = task->options;
    uint32_t terms = agents->horizon;
    double mean_decay = 1, variance_decay = 1;
    pace clock = pace_start(&task->limits, agents->threads);
    fleet_reset_adam(agents);
    for (uint64_t step = 0; step < options->steps && !budget_poll(&task->limits); step++) {
        fleet_forward(agents, terms);
        mean_decay *= 0.9;
        variance_decay *= 0.999;
        adam_step adam = {options->rate / (1 - mean_decay), 1 / (1 - variance_decay)};
        fleet_backward(agents, terms, &adam);
        pace_record(&clock, terms);
        agents->threads = clock.threads;
        terms = terms_that_matter(agents, terms);
        task->limits.progress.work = ++best->work;
    }
    agents->threads = clock.most_threads;
}

static mssp_status offer_fleet(problem *task, const fleet *agents, bool rounded, answer *best,
                               mssp_error *err) {
    mssp_strategy *profile = NULL;
    TRY(fleet_profile(agents, rounded, &profile, err));
    return answer_offer(task, best, profile, err);
}

static mssp_status run_restarts(problem *task, fleet *agents, answer *best, mssp_error *err) {
    const mssp_options *options = task->options;
    random_source random = random_seeded(options->seed);
    for (uint64_t run = 0; run <= options->restarts && task->limits.stopped == RUNNING; run++) {
        if (options->start) {
            TRY(draw_logits_near(agents, options->start, &random, err));
        } else {
            draw_logits(agents, options->init, &random);
        }
        descend(task, agents, best);
        TRY(offer_fleet(task, agents, true, best, err));
        TRY(offer_fleet(task, agents, false, best, err));
    }
    return MSSP_OK;
}

/* Other starts are not credited with the own optimum's value, so that they can be compared as in
 * the paper. It is the fallback for a run that was cut short or has no finite value. */
static mssp_status solve_with(problem *task, fleet *agents, answer *best, mssp_error *err) {
    init_kind init = task->options->start ? INIT_LP : task->options->init;
    if (init == INIT_SP) {
        TRY(solve_sp(task, best, err));
    } else if (init == INIT_RANDOM) {
        best->value = (mssp_interval){0, INFINITY};
    }
    TRY(run_restarts(task, agents, best, err));
    bool unfinished = task->limits.stopped != RUNNING || isinf(best->value.upper);
    if (unfinished && best->baseline.value.upper <= best->value.upper) {
        mssp_strategy *own = NULL;
        TRY(baseline_profile(task, OWN_OPTIMUM, &own, err));
        answer_replace(task, best, own, best->baseline.value);
    }
    return MSSP_OK;
}

mssp_status solve_autohit(problem *task, answer *best, mssp_error *err) {
    const mssp_options *options = task->options;
    uint32_t horizon =
        options->horizon ? (uint32_t)options->horizon : default_horizon(task, &best->baseline);
    fleet agents;
    mssp_status status = fleet_build(task, options->portable ? &portable_kernel : fastest_kernel(),
                                     (uint32_t)options->memory_states, horizon, &agents, err);
    if (status == MSSP_OK) {
        status = solve_with(task, &agents, best, err);
    }
    pool_release(&agents.memory);
    return status;
}
