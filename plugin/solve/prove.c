/* The work comes in rounds of doubling length. In each, the mixture bound and the refinement go on.
 * Its best profiles are improved by replies. For few agents the coordinated optimum is often the
 * better bound, so that search has its turns too.
 *
 * A large problem is bounded in a relaxation, which is widened whenever its exits hold a bound
 * down. */
#include "solve/prove.h"

#include "multiagent/search/relaxation.h"
#include "multiagent/search/replies.h"
#include "objective/services.h"
#include "solve/coordinated.h"
#include "solve/proof_window.h"
#include "solvers/bounds/mixture.h"
#include "solvers/bounds/refine.h"
#include "solvers/bounds/share.h"
#include "solvers/response/response.h"

/* From some milliseconds to about a second. */
static const double FIRST_ROUND_WORK = 3e6, LONGEST_ROUND_WORK = 3e8;

/* Once a window holds all of the best profile's value, a proof has stalled if this many doublings
 * in a row move neither bound. */
enum { MAX_IDLE_DOUBLINGS = 3 };

/* For more agents, or on a large network, the coordinated search gains nothing in minutes. It
 * begins anew each time, so its turns must grow quickly. */
enum { MAX_COORDINATED_AGENTS = 4, MAX_COORDINATED_PASS_WORK = 1 << 21 };
static const double FIRST_SEARCH_SECONDS = 0.25, COORDINATED_SHARE = 2;

/* A bound lags if its gap is more than so many times the least. It then gets this share of a turn.
 */
static const double LAGGING_FACTOR = 3, LAGGING_SHARE = 0.25;

/* Of the gap. A proof begins with no exit that gains the agents the first share, and begins anew
 * for one that gains the second. */
static const double SLIGHT_SHARE = 1e-3, TELLING_SHARE = 0.3;

/* The mixture bound may lose this share of the gap that is allowed. */
static const double MIXTURE_TOLERANCE = 0.5;

typedef struct {
    problem_t *problem;
    answer_t *answer;
    double work_left, round_work;
    bool has_priced, has_mixed; /* also set where that bound does not serve the question */
    relaxation_t relaxation;
    refinement_t refinement;
    replies_t replies; /* in the relaxation, for bounds */
    bool has_widened;  /* so that the relaxation is out of date */
    mixture_t mixture;
    double mixture_bound; /* of its last turn */
    double next_search; /* the time in seconds at which the coordinated search has its next turn */
} proof_t;

static double target_of(const proof_t *proof) {
    const mssp_options *options = proof->problem->options;
    double target = proof->answer->value.upper / (1 + target_gap(options->epsilon));
    double threshold = options->threshold / mssp_instance_tick(proof->problem->instance);
    return threshold > 0 ? MIN(target, threshold * (1 + VERDICT_MARGIN * 2)) : target;
}

static bool is_finished(const proof_t *proof) {
    const problem_t *problem = proof->problem;
    double value = proof->answer->value.upper * mssp_instance_tick(problem->instance);
    return answer_lower_bound(proof->answer) >= target_of(proof) || proof->work_left <= 0 ||
           value * (1 + VERDICT_MARGIN * 2) < problem->options->threshold ||
           problem_is_stopped(problem);
}

static bool has_long_to_go(const proof_t *proof) {
    return proof->work_left > LONGEST_ROUND_WORK;
}

/* A short proof would spend its work on widening the corridors. Without durations, dominance does
 * more than they would. */
static corridors_t *corridors_for(const proof_t *proof) {
    corridors_t *corridors = &proof->answer->corridors;
    return corridors->teams && has_long_to_go(proof) && problem_is_timed(proof->problem) ? corridors
                                                                                         : NULL;
}

static mssp_status offer_node(proof_t *proof, uint32_t node, mssp_error *err) {
    replies_t *replies = &proof->replies;
    profile_t profile;
    mssp_strategy *strategy = NULL;
    TRY(refinement_profile(&proof->refinement, node, &replies->memory, &profile, err));
    TRY(response_descend(replies, &profile, err));
    profile_curve(proof->problem, &profile, replies->window, &replies->joint);
    if (!is_improvement(curve_value(&replies->joint, replies->window),
                        proof->answer->value.upper)) {
        return MSSP_OK;
    }
    TRY(profile_to_strategy(proof->problem, &profile, &strategy, err));
    return answer_offer(proof->problem, proof->answer, strategy, err);
}

/* The node with the least bound is where a better profile would be. */
static mssp_status improve_profile(proof_t *proof, bool is_long, mssp_error *err) {
    refinement_t *refinement = &proof->refinement;
    uint32_t best = refinement->best_node;
    refinement->best_node = NONE;
    if (best != NONE &&
        (is_long || is_improvement(refinement->best_value, proof->answer->value.upper))) {
        TRY(offer_node(proof, best, err));
    }
    bool has_node = is_long && refinement->open.count > 0 && !is_finished(proof);
    return has_node ? offer_node(proof, refinement->open.at[0].item, err) : MSSP_OK;
}

static bool is_too_large_to_coordinate(const proof_t *proof) {
    const problem_t *problem = proof->problem;
    return problem->agents > MAX_COORDINATED_AGENTS ||
           (proof->relaxation.corridors &&
            pass_size(problem, proof->replies.window.horizon).work > MAX_COORDINATED_PASS_WORK);
}

/* Its stages have no quota of work, so the search gets a slice of time. If it runs out of memory,
 * the refinement may well go on. */
static mssp_status search_coordinated(proof_t *proof, mssp_error *err) {
    problem_t *problem = proof->problem;
    budget_t *budget = problem->budget;
    double now = budget_seconds(budget);
    if (is_too_large_to_coordinate(proof) || now < proof->next_search || is_finished(proof) ||
        !service_serves(SERVICE_COORHIT, problem->instance)) {
        return MSSP_OK;
    }
    const mssp_options *given = problem->options;
    mssp_options options = *given;
    options.epsilon = MAX(given->epsilon / 4, 1e-12);
    budget_t slice = budget_child(budget, now + MAX(COORDINATED_SHARE * now, FIRST_SEARCH_SECONDS));
    problem->options = &options;
    problem->budget = &slice;
    mssp_status status = bound_by_coordinating(problem, BY_SEARCH, proof->answer, err);
    problem->options = given;
    problem->budget = budget;
    budget_progress(budget)->phase = "proof";
    proof->next_search = slice.stopped == STOPPED_BY_TIME ? 1.5 * budget_seconds(budget) : INFINITY;
    budget_poll(budget);
    return status;
}

static void raise_bound(proof_t *proof, bound_t *bound) {
    relaxation_add_to_witness(&proof->relaxation, bound);
    answer_raise_bound(proof->problem, proof->answer, bound);
}

static double turn_work(const proof_t *proof) {
    return MIN(proof->round_work, proof->work_left);
}

/* With many agents this bound is often ahead of the refinement for a long time. It is for one
 * group, so it goes to the largest. */
static mssp_status price_shares(proof_t *proof, mssp_error *err) {
    problem_t *problem = proof->problem;
    replies_t *replies = &proof->replies;
    profile_t incumbent = {0};
    uint32_t largest = 0;
    bound_t bound;
    for (uint32_t g = 0; g < problem->group_count; g++) {
        largest = problem->groups[g].count > problem->groups[largest].count ? g : largest;
    }
    proof->has_priced = true;
    TRY(profile_of_strategy(&replies->memory, problem, proof->answer->strategy, NONE,
                            replies->window, &incumbent, err));
    mssp_status status = share_bound(replies, &proof->answer->floors, largest, &incumbent,
                                     SHARES_THOROUGHLY, &bound, err);
    raise_bound(proof, &bound);
    return status;
}

static double gap_of(const proof_t *proof) {
    return proof->answer->value.upper - answer_lower_bound(proof->answer);
}

/* A bound that lags far behind the best may still overtake it, but gets less of the work. */
static double share_of_work(const proof_t *proof, double bound) {
    bool lags = proof->answer->value.upper - bound > LAGGING_FACTOR * gap_of(proof);
    return lags && proof->round_work >= LONGEST_ROUND_WORK / 8 ? LAGGING_SHARE : 1;
}

static mssp_status mix_plans(proof_t *proof, mssp_error *err) {
    replies_t *replies = &proof->replies;
    if (!proof->mixture.replies) {
        profile_t incumbent = {0};
        TRY(profile_of_strategy(&replies->memory, proof->problem, proof->answer->strategy, NONE,
                                replies->window, &incumbent, err));
        mixture_open(&proof->mixture, replies, &proof->answer->floors, &incumbent);
    }
    bound_t bound;
    size_t began = replies->work;
    mixture_request_t request = {
        target_of(proof), MIXTURE_TOLERANCE * (proof->answer->value.upper - target_of(proof)),
        turn_work(proof) * share_of_work(proof, proof->mixture_bound)};
    mssp_status status = mixture_run(&proof->mixture, request, &bound, &proof->has_mixed, err);
    proof->mixture_bound = bound.value;
    raise_bound(proof, &bound);
    proof->work_left -= (double)(replies->work - began);
    return status;
}

/* A wider corridor makes both bounds begin anew, so this waits until exits hold one of them down.
 */
static bool widen_corridors(proof_t *proof) {
    const refinement_t *refinement = &proof->refinement;
    relaxation_t *relaxation = &proof->relaxation;
    double telling = TELLING_SHARE * gap_of(proof);
    bool has_widened =
        relaxation_widen(relaxation, proof->replies.teams, telling / proof->problem->agents);
    double ceiling = MIN(refinement->settled, refinement->best_value);
    if (has_widened || ceiling < MIN(target_of(proof), proof->answer->value.upper - telling) ||
        !refinement_is_open(refinement, target_of(proof))) {
        for (int i = 0; i < refinement->tuner.most_threads; i++) {
            has_widened |= relaxation_widen(relaxation, refinement->workers[i].replies, 0);
        }
    }
    return has_widened;
}

static mssp_status run_rounds(proof_t *proof, mssp_error *err) {
    refinement_t *refinement = &proof->refinement;
    bool is_long = has_long_to_go(proof);
    do {
        TRY(proof->has_mixed ? MSSP_OK : mix_plans(proof, err));
        double began = (double)refinement->work,
               quota = began +
                       turn_work(proof) * share_of_work(proof, refinement_least_bound(refinement));
        TRY(is_finished(proof) ? MSSP_OK
                               : refinement_run(refinement, target_of(proof), quota, err));
        bound_t bound = refinement_bound(refinement);
        raise_bound(proof, &bound);
        proof->work_left -= (double)refinement->work - began;
        proof->has_widened = widen_corridors(proof);
        if (proof->has_widened) {
            proof->has_mixed = !service_serves(SERVICE_MIXTURE, proof->problem->instance);
            return MSSP_OK;
        }
        TRY(improve_profile(proof, is_long, err));
        TRY(is_long ? search_coordinated(proof, err) : MSSP_OK);
        TRY(is_long && !proof->has_priced && !is_finished(proof) ? price_shares(proof, err)
                                                                 : MSSP_OK);
        proof->round_work = MIN(2 * proof->round_work, LONGEST_ROUND_WORK);
    } while (!is_finished(proof) && refinement_is_open(refinement, target_of(proof)));
    return MSSP_OK;
}

static mssp_status prove_in_relaxation(proof_t *proof, window_t window, mssp_error *err) {
    TRY(relaxation_cut(&proof->relaxation, &proof->answer->floors, window,
                       SLIGHT_SHARE * gap_of(proof) / proof->problem->agents, err));
    problem_t *problem = proof->relaxation.problem;
    proof->replies = (replies_t){0};
    proof->has_widened = false;
    mssp_status status =
        refinement_open(&proof->refinement, problem, &proof->answer->floors, window, err);
    if (status == MSSP_OK && !problem_is_stopped(problem)) {
        status = replies_open(&proof->replies, problem, window, NULL, err);
    }
    if (status == MSSP_OK && !problem_is_stopped(problem)) {
        for (uint32_t t = 0; t < problem->team_count; t++) {
            proof->replies.teams[t].bans.is_useful = proof->refinement.is_useful[t];
        }
        status = run_rounds(proof, err);
    }
    mixture_close(&proof->mixture);
    replies_close(&proof->replies);
    proof->answer->work += (double)proof->refinement.expanded;
    refinement_close(&proof->refinement);
    return status;
}

static mssp_status prove_within(proof_t *proof, window_t window, mssp_error *err) {
    mssp_status status = relaxation_open(&proof->relaxation, proof->problem, corridors_for(proof),
                                         window.horizon, err);
    for (proof->has_widened = true;
         status == MSSP_OK && proof->has_widened && !is_finished(proof);) {
        status = prove_in_relaxation(proof, window, err);
    }
    relaxation_close(&proof->relaxation);
    return status;
}

/* A proof with a limit on its work keeps to windows in which a reply is quick. */
static window_t doubled(const proof_t *proof, window_t window) {
    size_t horizon = MIN(window.first + 2 * (size_t)window_size(window), MAX_TICKS);
    return isinf(proof->work_left) ? (window_t){window.first, (uint32_t)horizon}
                                   : affordable_window(proof->problem, horizon);
}

mssp_status prove_answer(problem_t *problem, answer_t *answer, double work, mssp_error *err) {
    proof_t proof = {problem,
                     answer,
                     work,
                     FIRST_ROUND_WORK,
                     !service_serves(SERVICE_SHARES, problem->instance),
                     .has_mixed = !service_serves(SERVICE_MIXTURE, problem->instance)};
    if (is_finished(&proof)) {
        return MSSP_OK;
    }
    window_t window = {0}, wider;
    budget_progress(problem->budget)->phase = "proof";
    TRY(first_proof_window(problem, answer,
                           (proof_kind_t){has_long_to_go(&proof), corridors_for(&proof)}, &wider,
                           err));
    for (int idle = 0;
         idle <= MAX_IDLE_DOUBLINGS && wider.horizon > window.horizon && !is_finished(&proof);) {
        double value = answer->value.upper, bound = answer_lower_bound(answer);
        window = wider;
        TRY(prove_within(&proof, window, err));
        bool may_gain = is_improvement(answer->value.upper, value) ||
                        is_improvement(bound, answer_lower_bound(answer)) ||
                        (isinf(work) && answer->baseline.slow);
        idle = may_gain ? 0 : idle + 1;
        wider = doubled(&proof, window);
    }
    answer->proof_has_stalled = isinf(work) && !is_finished(&proof);
    return MSSP_OK;
}
