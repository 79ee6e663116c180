/* Algorithm 1 of Jonáš, Kučera, Kůr, Mačák and Řehák (2026), with memory by their Theorem 5.
 *
 * Each agent has a logit for each choice, and in a state it draws a choice by the softmax of the
 * logits there. The expected time of the first arrival is the sum, over all steps, of the chance
 * that nobody has arrived yet. The objective is that sum cut off at a horizon. It is differentiable
 * in the logits, and Adam (Kingma and Ba, 2015) descends on it. With durations, a step is a tick.
 *
 * The descent promises nothing, and the cut can favour a profile whose true value is poor or
 * infinite. So it only proposes: the last profile of each descent and its rounding are valued in
 * full, and so is the baseline that the descent started from. */
#include "solvers/autohit/autohit.h"

#include "multiagent/search/baseline.h"
#include "solvers/autohit/initial.h"
#include "solvers/autohit/to_strategy.h"
#include "support/thread_tuner.h"

/* The paper's horizon is the number of states. It is the default where that is neither wastefully
 * long nor too short to see the agents arrive, and where moves take one step. */
enum { SHORTEST_PAPER_HORIZON = 15, LARGEST_PAPER_HORIZON = 1000 };

/* Time and memory grow with the horizon, so the default ends this many typical moves after the
 * earliest arrival at the latest. */
enum { LONGEST_DEFAULT_HORIZON = 4000 };

/* No default is longer, however fine the tick. */
enum { MOST_DEFAULT_TICKS = 1000000000 };

/* Typical moves summed beyond the terms that mattered in the last step, since a step can delay
 * arrivals. */
enum { SPARE_MOVES = 4 };

/* About a tenth of a second of evaluation. */
enum { PAIRS_DESPITE_STOP = 1 << 22 };

/* Single precision resolves no less, and what is dropped moves no gradient visibly. */
static const double NEGLIGIBLE_TERM = 1e-6;

uint32_t default_horizon(const problem_t *problem, const evaluation_t *baseline) {
    size_t states = mssp_model_states(mssp_instance_model(problem->instance));
    double value = MIN(baseline->value.upper, 1e9);
    if (!problem_is_timed(problem) && states <= LARGEST_PAPER_HORIZON &&
        (double)states >= 1.2 * value && states >= SHORTEST_PAPER_HORIZON) {
        return (uint32_t)states;
    }
    /* Otherwise go as far as the baseline's evaluation had to sum. A lone agent's baseline is
     * solved, not summed, so a multiple of its value stands in. */
    double summed = baseline->horizon > 0 ? baseline->horizon : 16 * value;
    double move = problem->ticks_per_move, wanted = MAX(MAX(summed, 1.25 * value), 32 * move);
    double longest = (double)earliest_arrival(problem) + LONGEST_DEFAULT_HORIZON * move;
    return (uint32_t)MIN(MIN(wanted, longest), MOST_DEFAULT_TICKS);
}

/* How many terms the next step sums: up to the first negligible one, or half as many again as this
 * step if there was none. */
static uint32_t terms_that_matter(const parameters_t *parameters, uint32_t terms) {
    uint32_t kept = 1;
    while (kept < terms && parameters->term[kept - 1] > NEGLIGIBLE_TERM) {
        kept++;
    }
    bool is_negligible = parameters->term[kept - 1] <= NEGLIGIBLE_TERM;
    size_t spare = (size_t)SPARE_MOVES * parameters->problem->ticks_per_move;
    return (uint32_t)MIN(kept + (is_negligible ? spare : spare + kept / 2), parameters->horizon);
}

static void descend(problem_t *problem, parameters_t *parameters, answer_t *answer) {
    const mssp_options *options = problem->options;
    uint32_t terms = parameters->horizon;
    double mean_decay = 1, variance_decay = 1;
    thread_tuner_t tuner = thread_tuner_start(problem->budget, parameters->threads);
    parameters->stop->budget = problem->budget;
    parameters_reset_adam(parameters);
    for (uint64_t step = 0; step < options->steps && !budget_poll(problem->budget); step++) {
        parameters_forward(parameters, terms);
        if (problem_is_stopped(problem)) {
            break;
        }
        mean_decay *= ADAM_BETA_1;
        variance_decay *= ADAM_BETA_2;
        adam_step_t adam = {options->rate / (1 - mean_decay), 1 / (1 - variance_decay)};
        parameters_backward(parameters, terms, &adam);
        thread_tuner_record(&tuner, terms);
        parameters->threads = tuner.threads;
        terms = terms_that_matter(parameters, terms);
        budget_progress(problem->budget)->work = ++answer->work;
    }
    parameters->threads = tuner.most_threads;
}

static mssp_status offer_profile(problem_t *problem, const parameters_t *parameters, bool rounded,
                                 answer_t *answer, mssp_error *err) {
    if (budget_is_overdue(problem->budget, 0)) {
        return MSSP_OK;
    }
    mssp_strategy *profile = NULL;
    TRY(parameters_to_strategy(parameters, rounded, &profile, err));
    return answer_offer(problem, answer, profile, err);
}

/* A profile that draws its choices spreads over all pairs of a state and a time. */
static bool is_quick_to_value(const parameters_t *parameters) {
    size_t pairs = 0;
    for (uint32_t t = 0; t < parameters->problem->team_count; t++) {
        pairs += parameters->patterns[t].pairs * parameters->problem->teams[t].agents;
    }
    return pairs <= PAIRS_DESPITE_STOP;
}

static mssp_status run_restarts(problem_t *problem, parameters_t *parameters, answer_t *answer,
                                mssp_error *err) {
    const mssp_options *options = problem->options;
    random_source_t random = random_seeded(options->seed);
    for (uint64_t restart = 0; restart <= options->restarts && !problem_is_stopped(problem);
         restart++) {
        if (options->start) {
            TRY(draw_logits_near(parameters, options->start, &random, err));
        } else {
            draw_logits(parameters, options->init, &random);
        }
        descend(problem, parameters, answer);
        TRY(offer_profile(problem, parameters, true, answer, err));
        if (!problem_is_stopped(problem) || is_quick_to_value(parameters)) {
            TRY(offer_profile(problem, parameters, false, answer, err));
        }
    }
    return MSSP_OK;
}

/* The answer begins as the own optimum. A descent from shortest paths or from random logits is not
 * credited with that value, so that the paper's initialisations can be compared. The own optimum
 * comes back only if the solver was cut short or found no finite value. */
static mssp_status solve_with(problem_t *problem, parameters_t *parameters, answer_t *answer,
                              mssp_error *err) {
    init_kind_t init = problem->options->start ? INIT_LP : problem->options->init;
    if (init == INIT_SP) {
        TRY(answer_from_shortest_paths(problem, answer, err));
    } else if (init == INIT_RANDOM) {
        answer->value = (mssp_interval){0, INFINITY};
    }
    TRY(run_restarts(problem, parameters, answer, err));
    bool unfinished = problem_is_stopped(problem) || isinf(answer->value.upper);
    if (unfinished && answer->baseline.value.upper <= answer->value.upper) {
        mssp_strategy *own = NULL;
        TRY(baseline_profile(problem, OWN_OPTIMUM, &own, err));
        answer_replace(problem, answer, own, answer->baseline.value);
    }
    return MSSP_OK;
}

mssp_status solve_autohit(problem_t *problem, answer_t *answer, mssp_error *err) {
    const mssp_options *options = problem->options;
    if (budget_poll(problem->budget)) {
        return MSSP_OK;
    }
    uint32_t horizon =
        options->horizon ? (uint32_t)options->horizon : default_horizon(problem, &answer->baseline);
    parameters_t parameters = {0};
    RELEASE_ON_RETURN(parameters.memory);
    TRY(parameters_build(problem, options->portable ? &portable_kernel : fastest_kernel(),
                         (uint32_t)options->memory_states, horizon, &parameters, err));
    return solve_with(problem, &parameters, answer, err);
}
