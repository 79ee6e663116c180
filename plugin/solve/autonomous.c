#include "solve/autonomous.h"

#include "agent/instants.h"
#include "multiagent/search/baseline.h"
#include "objective/services.h"
#include "solve/coordinated.h"
#include "solve/prove.h"
#include "solvers/bounds/one_reply.h"
#include "solvers/bounds/share.h"
#include "solvers/coorhit/coorhit.h"
#include "solvers/exhaustive/exhaustive.h"
#include "solvers/response/response.h"

/* A profile that gambles may be under way for longer than the baseline was. If more than this share
 * of its value lies past the window, the search is repeated in a wider one. */
static const double VISIBLE_TAIL = 1e-9;

/* On a large problem that is dear, so it must also be this share of the gap. */
static const double TAIL_SHARE_OF_GAP = 1e-3;
enum { MAX_WIDENINGS = 3, WIDENING_FACTOR = 3 };

/* Each group's bounds cost some dozens of replies, and with many groups each gains little. */
enum { MAX_BOUNDED_GROUPS = 8 };

/* Up to 10^2 memoryless profiles can be tried in passing. */
static const double FEW_PROFILE_DIGITS = 2;

/* A few milliseconds of coordinated search raise the bound only if the agents are this few. */
enum { MAX_COORDINATED_AGENTS = 4, COORDINATED_WORK = 3000000 };

/* Without the option `prove`, the converging bound gets some tens of milliseconds, if those allow
 * it enough replies to get anywhere. */
enum { REFINEMENT_WORK = 5000000, MIN_REFINEMENT_REPLIES = 6 };

/* To decide a threshold, it gets some seconds. */
static const double DECISION_WORK = 2e9;

static mssp_status raise_share_bounds(replies_t *replies, const profile_t *incumbent,
                                      answer_t *answer, mssp_error *err) {
    problem_t *problem = replies->problem;
    mssp_status status = MSSP_OK;
    for (uint32_t g = 0; g < MIN(problem->group_count, MAX_BOUNDED_GROUPS) && status == MSSP_OK;
         g++) {
        bound_t bound;
        status = share_bound(replies, &answer->floors, g, incumbent, SHARES_QUICKLY, &bound, err);
        answer_raise_bound(problem, answer, &bound);
    }
    return status;
}

static mssp_status offer_profile(problem_t *problem, const profile_t *profile, answer_t *answer,
                                 mssp_error *err) {
    mssp_strategy *strategy = NULL;
    TRY(profile_to_strategy(problem, profile, &strategy, err));
    return answer_offer(problem, answer, strategy, err);
}

/* In corridors each bound costs a reply on the whole MDP, and for one group the share bound begins
 * with the prices of this one. */
static bool needs_one_reply(const replies_t *replies) {
    return !replies->corridors || replies->problem->group_count > 1 ||
           !service_serves(SERVICE_SHARES, replies->problem->instance);
}

static mssp_status search_window(replies_t *replies, answer_t *answer, bool with_bounds,
                                 double *tail, mssp_error *err) {
    problem_t *problem = replies->problem;
    profile_t profile;
    if (with_bounds && needs_one_reply(replies)) {
        /* This needs no profile, so it comes before the search, which stops when it meets the
         * bound. */
        bound_t bound = one_reply_bound(replies, &answer->floors,
                                        (uint32_t)MIN(problem->group_count, MAX_BOUNDED_GROUPS),
                                        answer->value.upper);
        answer_raise_bound(problem, answer, &bound);
    }
    TRY(response_search(replies, answer, &profile, err));
    TRY(offer_profile(problem, &profile, answer, err));
    profile_curve(problem, &profile, replies->window, &replies->joint);
    *tail = replies->joint.remaining;
    if (!with_bounds || answer_is_optimal(problem, answer) ||
        !service_serves(SERVICE_SHARES, problem->instance)) {
        return MSSP_OK;
    }
    size_t widenings = answer->corridors.widenings;
    double value = curve_value(&replies->joint, replies->window);
    TRY(raise_share_bounds(replies, &profile, answer, err));
    if (answer->corridors.widenings == widenings) {
        return MSSP_OK;
    }
    TRY(response_descend(replies, &profile, err));
    profile_curve(problem, &profile, replies->window, &replies->joint);
    return is_improvement(curve_value(&replies->joint, replies->window), value)
               ? offer_profile(problem, &profile, answer, err)
               : MSSP_OK;
}

static bool is_visible(const answer_t *answer, double tail) {
    double gap = answer->floors.is_cut ? answer->value.upper - answer_lower_bound(answer) : 0;
    return tail > MAX(VISIBLE_TAIL * answer->value.upper, TAIL_SHARE_OF_GAP * gap);
}

static mssp_status search_windows(problem_t *problem, answer_t *answer, bool with_bounds,
                                  mssp_error *err) {
    corridors_t *corridors = &answer->corridors;
    TRY(corridors_open(corridors, problem, &answer->floors, err));
    size_t horizon = horizon_past(&answer->baseline);
    horizon = answer->floors.is_cut ? (horizon + answer->floors.horizon) / 2 : horizon;
    window_t window = window_within(problem, corridors, horizon);
    for (int widenings = 0; widenings <= MAX_WIDENINGS; widenings++) {
        CLOSED_BY(replies_close) replies_t replies = {0};
        double tail = 0;
        TRY(replies_open(&replies, problem, window, corridors, err));
        TRY(problem_is_stopped(problem) ? MSSP_OK
                                        : search_window(&replies, answer, with_bounds, &tail, err));
        answer->work += (double)replies.count;

        window_t wider = window_within(
            problem, corridors, window.first + WIDENING_FACTOR * (size_t)window_size(window));
        if (!is_visible(answer, tail) || answer->baseline.slow ||
            wider.horizon < window.horizon + SPARE_STEPS || answer_is_optimal(problem, answer) ||
            problem_is_stopped(problem)) {
            break;
        }
        window = wider;
    }
    return MSSP_OK;
}

/* They are valued even if a little worse, so that dropping departures will not fall behind them. */
static mssp_status offer_shortest_paths(problem_t *problem, answer_t *answer, mssp_error *err) {
    CLOSED_BY(strategy_let_go) mssp_strategy *profile = NULL;
    evaluation_t found = {.value = {0, INFINITY}};
    double ceiling = answer->value.upper * (1 + problem->options->epsilon);
    TRY(baseline_profile(problem, SHORTEST_PATH, &profile, err));
    TRY(evaluate_profile_below(problem, profile, ceiling, &found, err));
    answer_offer_rival(problem, answer, profile, found.value);
    return MSSP_OK;
}

static mssp_status improve_profile(problem_t *problem, answer_t *answer, bool with_bounds,
                                   mssp_error *err) {
    if (!someone_has_a_choice(problem)) {
        return MSSP_OK;
    }
    if (!answer_is_optimal(problem, answer) && !budget_poll(problem->budget)) {
        TRY(search_windows(problem, answer, with_bounds, err));
    }
    /* On a slow model most of the value lies past the window, where only the rules count. */
    if (answer->baseline.slow && !answer_is_optimal(problem, answer) &&
        !problem_is_stopped(problem) && service_serves(SERVICE_EXHAUSTIVE, problem->instance) &&
        memoryless_profile_digits(problem) <= FEW_PROFILE_DIGITS) {
        TRY(offer_memoryless_profiles(problem, answer, err));
    }
    /* After a stop, a slow profile's sum would be cut off long before it says anything. */
    if (answer->baseline.slow && problem_is_stopped(problem)) {
        return MSSP_OK;
    }
    return offer_shortest_paths(problem, answer, err);
}

mssp_status find_autonomous_profile(problem_t *problem, answer_t *answer, mssp_error *err) {
    return improve_profile(problem, answer, false, err);
}

/* The search is slow to leave a cycle of instant moves, where the whole product has no trouble. */
static mssp_status coordinate_briefly(problem_t *problem, answer_t *answer, mssp_error *err) {
    if (problem->agents > MAX_COORDINATED_AGENTS || answer_is_optimal(problem, answer) ||
        !service_serves(SERVICE_COORHIT, problem->instance)) {
        return MSSP_OK;
    }
    const instants_t *instants = problem->teams->quotient.mdp.instants;
    TRY(instants && instants->has_cycles
            ? bound_by_coordinating(problem, BY_TINY_PRODUCT, answer, err)
            : MSSP_OK);
    return raise_coordinated_bound(problem, answer,
                                   (size_t)(COORDINATED_WORK * problem->options->effort), err);
}

mssp_status solve_response(problem_t *problem, answer_t *answer, mssp_error *err) {
    if (is_linear_in_durations(problem->instance) || !someone_has_a_choice(problem)) {
        return MSSP_OK;
    }
    TRY(improve_profile(problem, answer, true, err));
    TRY(complete_floors(problem, answer, err));
    const mssp_options *options = problem->options;
    TRY(coordinate_briefly(problem, answer, err));
    if (options->prove || options->threshold > 0) {
        return prove_answer(problem, answer,
                            options->prove ? INFINITY : DECISION_WORK * options->effort, err);
    }
    double work = REFINEMENT_WORK * options->effort;
    size_t reply_work = pass_size(problem, horizon_past(&answer->baseline)).work;
    return (double)reply_work * MIN_REFINEMENT_REPLIES < work
               ? prove_answer(problem, answer, work, err)
               : MSSP_OK;
}
