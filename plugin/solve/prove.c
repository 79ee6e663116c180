/* The work comes in rounds of doubling length. In each, the mixture bound is tried until it can
 * rise no further, and the refinement goes on. Its best profiles are improved by replies. For few
 * agents the coordinated optimum is often the better bound, so that search has its turns too. */
#include "solve/prove.h"

#include "multiagent/replies.h"
#include "solvers/bounds/mixture.h"
#include "solvers/bounds/refine.h"
#include "solvers/bounds/share.h"
#include "solvers/coorhit/coorhit.h"
#include "solvers/response/response.h"

/* From some milliseconds to about a second. */
static const double FIRST_ROUND_WORK = 3e6, LONGEST_ROUND_WORK = 3e8;

/* The window ends some moves after the best profile's tail has fallen to this share of the gap that
 * is allowed. If that proves too short, it is doubled a few times. */
static const double TAIL_SHARE = 1e-3;
enum { SPARE_MOVES = 8, MAX_WIDENINGS = 4 };

/* A short proof gains more from cheap replies than from room to converge. It takes a larger share,
 * and counts the spare moves from where the tail is the second share of the value. So they add only
 * to a tail that ends abruptly, past which another profile may well be under way. */
static const double SHORT_TAIL_SHARE = 0.1, VISIBLE_TAIL = 1e-4;

/* For more agents the coordinated search gains nothing in minutes. It begins anew each time, so its
 * turns must grow quickly. */
enum { MAX_COORDINATED_AGENTS = 4 };
static const double FIRST_SEARCH_SECONDS = 0.25, COORDINATED_SHARE = 2;

/* The mixture bound may lose this share of the gap that is allowed. */
static const double MIXTURE_TOLERANCE = 0.5;

typedef struct {
    problem_t *problem;
    answer_t *answer;
    refinement_t refinement;
    replies_t replies;
    double work_left, round_work;
    bool has_priced, has_mixed;
    double next_search; /* the time in seconds at which the coordinated search has its next turn */
} proof_t;

static double target_of(const proof_t *proof) {
    const mssp_options *options = proof->problem->options;
    double target = proof->answer->value.upper / (1 + target_gap(options->epsilon));
    double threshold = options->threshold / mssp_instance_tick(proof->problem->instance);
    return threshold > 0 ? least(target, threshold * (1 + VERDICT_MARGIN * 2)) : target;
}

static bool is_finished(const proof_t *proof) {
    const problem_t *problem = proof->problem;
    double value = proof->answer->value.upper * mssp_instance_tick(problem->instance);
    return proof->answer->lower_bound >= target_of(proof) || proof->work_left <= 0 ||
           value * (1 + VERDICT_MARGIN * 2) < problem->options->threshold ||
           problem->budget.stopped != RUNNING;
}

static bool has_long_to_go(const proof_t *proof) {
    return proof->work_left > LONGEST_ROUND_WORK;
}

/* The first time from which the curve sums to less than `negligible`. */
static size_t end_of_tail(const curve_t *curve, window_t window, double negligible) {
    uint32_t length = window_size(window) - 1;
    for (double tail = curve->remaining;
         length > 0 && tail + curve->survival[length - 1] < negligible;) {
        tail += curve->survival[--length];
    }
    return (size_t)window.first + length;
}

static size_t horizon_for(const proof_t *proof, const curve_t *curve, window_t window) {
    double value = proof->answer->value.upper, gap = proof->problem->options->epsilon * value;
    size_t spare = (size_t)SPARE_MOVES * proof->problem->ticks_per_move;
    size_t ample = end_of_tail(curve, window, TAIL_SHARE * gap) + spare;
    size_t tight = more(end_of_tail(curve, window, SHORT_TAIL_SHARE * gap),
                        end_of_tail(curve, window, VISIBLE_TAIL * value) + spare);
    return has_long_to_go(proof) ? ample : fewer(tight, ample);
}

static mssp_status choose_window(proof_t *proof, window_t *out, mssp_error *err) {
    problem_t *problem = proof->problem;
    window_t widest = affordable_window(problem, horizon_past(&proof->answer->baseline));
    pool_t scratch = {0};
    profile_t profile = {0};
    curve_t curve = {POOL_NEW(&scratch, double, window_size(widest)), 0};
    mssp_status status = profile_of_strategy(&scratch, problem, proof->answer->strategy, NONE,
                                             widest, &profile, err);
    *out = widest;
    if (status == MSSP_OK) {
        profile_curve(&profile, widest, &curve);
        *out = affordable_window(problem, horizon_for(proof, &curve, widest));
    }
    pool_release(&scratch);
    return status;
}

static mssp_status offer_node(proof_t *proof, uint32_t node, mssp_error *err) {
    replies_t *replies = &proof->replies;
    profile_t profile;
    mssp_strategy *strategy = NULL;
    TRY(refinement_profile(&proof->refinement, node, &replies->memory, &profile, err));
    TRY(response_descend(replies, &profile, err));
    profile_curve(&profile, replies->window, &replies->others);
    if (!is_improvement(curve_sum(&replies->others, replies->window), proof->answer->value.upper)) {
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

/* Runs coorhit on a copy of the answer, and takes only its bound. */
static mssp_status bound_by_coorhit(problem_t *problem, answer_t *answer, bool *is_solved,
                                    mssp_error *err) {
    answer_t copy = *answer;
    copy.strategy = mssp_strategy_retain(answer->strategy);
    copy.lower_bound = copy.coordinated_bound;
    coorhit_t coorhit;
    mssp_status status = coorhit_open(&coorhit, problem, &copy, err);
    if (status == MSSP_OK) {
        status = coorhit_search_briefly(&coorhit, err);
    }
    if (status == MSSP_OK && !coorhit_is_solved(&coorhit)) {
        status = coorhit_search_fully(&coorhit, err);
    }
    *is_solved = problem->budget.stopped != STOPPED_BY_TIME;
    coorhit_close(&coorhit);
    mssp_strategy_free(copy.strategy);
    answer->coordinated_bound = copy.coordinated_bound;
    answer_raise_bound(problem, answer, copy.coordinated_bound);
    problem->budget.progress.value = answer->value.upper;
    return status == MSSP_ERR_TOO_LARGE ? MSSP_OK : status;
}

/* Its stages have no quota of work, so the search gets a slice of time. */
static mssp_status search_coordinated(proof_t *proof, mssp_error *err) {
    problem_t *problem = proof->problem;
    budget_t *budget = &problem->budget;
    double now = budget_seconds(budget), limit = budget->limits.seconds;
    if (problem->agents > MAX_COORDINATED_AGENTS || now < proof->next_search ||
        is_finished(proof)) {
        return MSSP_OK;
    }
    const mssp_options *given = problem->options;
    mssp_options options = *given;
    options.epsilon = most(given->epsilon / 4, 1e-12);
    problem->options = &options;
    budget->limits.seconds = least(now + most(COORDINATED_SHARE * now, FIRST_SEARCH_SECONDS),
                                   limit > 0 ? limit : INFINITY);
    bool is_solved = false;
    mssp_status status = bound_by_coorhit(problem, proof->answer, &is_solved, err);
    problem->options = given;
    budget->limits.seconds = limit;
    budget->progress.phase = "proof";
    /* The refinement may well fit where that search did not. */
    budget->stopped = budget->stopped == STOPPED_BY_MONITOR ? STOPPED_BY_MONITOR : RUNNING;
    proof->next_search = is_solved ? INFINITY : 1.5 * budget_seconds(budget);
    budget_poll(budget);
    return status;
}

static double turn_work(const proof_t *proof) {
    return least(proof->round_work, proof->work_left);
}

/* With many agents this bound is often ahead of the refinement for a long time. It is for one
 * group, so it goes to the largest. */
static mssp_status price_shares(proof_t *proof, mssp_error *err) {
    problem_t *problem = proof->problem;
    replies_t *replies = &proof->replies;
    profile_t incumbent = {0};
    uint32_t largest = 0;
    double bound = 0;
    for (uint32_t g = 0; g < problem->group_count; g++) {
        largest = problem->groups[g].count > problem->groups[largest].count ? g : largest;
    }
    proof->has_priced = true;
    TRY(profile_of_strategy(&replies->memory, problem, proof->answer->strategy, NONE,
                            replies->window, &incumbent, err));
    TRY(share_bound(replies, &proof->answer->floors, largest, &incumbent, SHARES_THOROUGHLY, &bound,
                    err));
    answer_raise_bound(problem, proof->answer, bound);
    return MSSP_OK;
}

/* It begins anew each time, which the doubling of the rounds makes cheap. */
static mssp_status mix_plans(proof_t *proof, mssp_error *err) {
    problem_t *problem = proof->problem;
    replies_t *replies = &proof->replies;
    profile_t incumbent = {0};
    double bound = 0;
    TRY(profile_of_strategy(&replies->memory, problem, proof->answer->strategy, NONE,
                            replies->window, &incumbent, err));
    size_t began = replies->work;
    mixture_request_t request = {
        &incumbent, MIXTURE_TOLERANCE * (proof->answer->value.upper - target_of(proof)),
        turn_work(proof)};
    TRY(mixture_bound(replies, &proof->answer->floors, request, &bound, &proof->has_mixed, err));
    answer_raise_bound(problem, proof->answer, bound);
    proof->work_left -= (double)(replies->work - began);
    return MSSP_OK;
}

static mssp_status run_rounds(proof_t *proof, mssp_error *err) {
    refinement_t *refinement = &proof->refinement;
    bool is_long = has_long_to_go(proof);
    while (!is_finished(proof) && refinement_is_open(refinement, target_of(proof))) {
        TRY(proof->has_mixed ? MSSP_OK : mix_plans(proof, err));
        double began = (double)refinement->work, quota = began + turn_work(proof);
        TRY(is_finished(proof) ? MSSP_OK
                               : refinement_run(refinement, target_of(proof), quota, err));
        answer_raise_bound(proof->problem, proof->answer, refinement_bound(refinement));
        TRY(improve_profile(proof, is_long, err));
        TRY(is_long ? search_coordinated(proof, err) : MSSP_OK);
        TRY(is_long && !proof->has_priced && !is_finished(proof) ? price_shares(proof, err)
                                                                 : MSSP_OK);
        proof->work_left -= (double)refinement->work - began;
        proof->round_work = least(2 * proof->round_work, LONGEST_ROUND_WORK);
    }
    return MSSP_OK;
}

static mssp_status prove_within(proof_t *proof, window_t window, mssp_error *err) {
    problem_t *problem = proof->problem;
    proof->replies = (replies_t){0};
    mssp_status status =
        refinement_open(&proof->refinement, problem, &proof->answer->floors, window, err);
    if (status == MSSP_OK && problem->budget.stopped == RUNNING) {
        status = replies_open(&proof->replies, problem, window, err);
    }
    if (status == MSSP_OK && problem->budget.stopped == RUNNING) {
        for (uint32_t t = 0; t < problem->team_count; t++) {
            proof->replies.teams[t].bans.is_useful = proof->refinement.is_useful[t];
        }
        status = run_rounds(proof, err);
    }
    pool_release(&proof->replies.memory);
    proof->answer->work += (double)proof->refinement.expanded;
    refinement_close(&proof->refinement);
    return status;
}

mssp_status prove_answer(problem_t *problem, answer_t *answer, double work, mssp_error *err) {
    proof_t proof = {problem, answer, .work_left = work, .round_work = FIRST_ROUND_WORK};
    if (is_finished(&proof)) {
        return MSSP_OK;
    }
    window_t window;
    problem->budget.progress.phase = "proof";
    TRY(choose_window(&proof, &window, err));
    for (int widenings = 0; widenings <= MAX_WIDENINGS && !is_finished(&proof); widenings++) {
        TRY(prove_within(&proof, window, err));
        window_t wider = affordable_window(problem, window.first + 2 * (size_t)window_size(window));
        if (wider.horizon <= window.horizon) {
            break;
        }
        window = wider;
    }
    return MSSP_OK;
}
