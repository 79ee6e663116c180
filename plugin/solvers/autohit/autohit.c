/* Algorithm 1 of Jonáš, Kučera, Kůr, Mačák and Řehák (2026), with memory by their Theorem 5.
 *
 * The descent promises nothing, and its truncated objective can favour a profile whose true value
 * is poor or infinite. So it only proposes: each run's last profile and its rounding are valued in
 * full, and so is the baseline that the run started from. */
#include "solvers/autohit/autohit.h"

#include "multiagent/baseline.h"
#include "solvers/autohit/translate.h"
#include "solvers/autohit/warm.h"
#include "support/thread_tuner.h"

enum { LARGEST_PAPER_HORIZON = 1000, LONGEST_DEFAULT_HORIZON = 4000, SPARE_TERMS = 4 };

/* Single precision resolves no less, and what is dropped moves no gradient visibly. */
static const double VANISHED = 1e-6;

uint32_t default_horizon(const problem_t *problem, const evaluation_t *baseline) {
    size_t states = mssp_model_states(mssp_instance_model(problem->instance));
    double value = least(baseline->value.upper, 1e9);
    if (states <= LARGEST_PAPER_HORIZON && (double)states >= 1.2 * value && states >= 15) {
        return (uint32_t)states;
    }
    /* A lone agent's baseline is solved, not summed, so it has no horizon to go by. */
    double settled = baseline->horizon > 0 ? baseline->horizon : 16 * value;
    double wanted = most(most(settled, 1.25 * value), 32);
    return (uint32_t)least(wanted, (double)earliest_arrival(problem) + LONGEST_DEFAULT_HORIZON);
}

static uint32_t terms_that_matter(const fleet_t *agents, uint32_t terms) {
    uint32_t kept = 1;
    while (kept < terms && agents->term[kept - 1] > VANISHED) {
        kept++;
    }
    bool vanished = agents->term[kept - 1] <= VANISHED;
    return (uint32_t)fewer(kept + (vanished ? SPARE_TERMS : SPARE_TERMS + kept / 2),
                           agents->horizon);
}

static void descend(problem_t *problem, fleet_t *agents, answer_t *answer) {
    const mssp_options *options = problem->options;
    uint32_t terms = agents->horizon;
    double mean_decay = 1, variance_decay = 1;
    thread_tuner_t tuner = thread_tuner_start(&problem->budget, agents->threads);
    fleet_reset_adam(agents);
    for (uint64_t step = 0; step < options->steps && !budget_poll(&problem->budget); step++) {
        fleet_forward(agents, terms);
        mean_decay *= 0.9;
        variance_decay *= 0.999;
        adam_step_t adam = {options->rate / (1 - mean_decay), 1 / (1 - variance_decay)};
        fleet_backward(agents, terms, &adam);
        thread_tuner_record(&tuner, terms);
        agents->threads = tuner.threads;
        terms = terms_that_matter(agents, terms);
        problem->budget.progress.work = ++answer->work;
    }
    agents->threads = tuner.most_threads;
}

static mssp_status offer_fleet(problem_t *problem, const fleet_t *agents, bool rounded,
                               answer_t *answer, mssp_error *err) {
    mssp_strategy *profile = NULL;
    TRY(fleet_profile(agents, rounded, &profile, err));
    return answer_offer(problem, answer, profile, err);
}

static mssp_status run_restarts(problem_t *problem, fleet_t *agents, answer_t *answer,
                                mssp_error *err) {
    const mssp_options *options = problem->options;
    random_source_t random = random_seeded(options->seed);
    for (uint64_t run = 0; run <= options->restarts && problem->budget.stopped == RUNNING; run++) {
        if (options->start) {
            TRY(draw_logits_near(agents, options->start, &random, err));
        } else {
            draw_logits(agents, options->init, &random);
        }
        descend(problem, agents, answer);
        TRY(offer_fleet(problem, agents, true, answer, err));
        TRY(offer_fleet(problem, agents, false, answer, err));
    }
    return MSSP_OK;
}

/* Other starts are not credited with the own optimum's value, so that they can be compared as in
 * the paper. It is the fallback for a run that was cut short or has no finite value. */
static mssp_status solve_with(problem_t *problem, fleet_t *agents, answer_t *answer,
                              mssp_error *err) {
    init_kind_t init = problem->options->start ? INIT_LP : problem->options->init;
    if (init == INIT_SP) {
        TRY(answer_from_shortest_paths(problem, answer, err));
    } else if (init == INIT_RANDOM) {
        answer->value = (mssp_interval){0, INFINITY};
    }
    TRY(run_restarts(problem, agents, answer, err));
    bool unfinished = problem->budget.stopped != RUNNING || isinf(answer->value.upper);
    if (unfinished && answer->baseline.value.upper <= answer->value.upper) {
        mssp_strategy *own = NULL;
        TRY(baseline_profile(problem, OWN_OPTIMUM, &own, err));
        answer_replace(problem, answer, own, answer->baseline.value);
    }
    return MSSP_OK;
}

mssp_status solve_autohit(problem_t *problem, answer_t *answer, mssp_error *err) {
    const mssp_options *options = problem->options;
    uint32_t horizon =
        options->horizon ? (uint32_t)options->horizon : default_horizon(problem, &answer->baseline);
    fleet_t agents;
    mssp_status status =
        fleet_build(problem, options->portable ? &portable_kernel : fastest_kernel(),
                    (uint32_t)options->memory_states, horizon, &agents, err);
    if (status == MSSP_OK) {
        status = solve_with(problem, &agents, answer, err);
    }
    pool_release(&agents.memory);
    return status;
}
