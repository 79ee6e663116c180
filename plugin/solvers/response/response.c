/* With the other agents fixed, an agent's best reply minimises a weighted sum of its own survival
 * chances, which a deterministic strategy with a clock achieves. Past a horizon it follows its own
 * optimum, so the clock is a finite memory. The search finds a profile that no agent can improve
 * alone; the lower bounds say how far from optimal that is. */
#include "solvers/response/response.h"

#include "multiagent/baseline.h"
#include "solvers/bounds/share.h"
#include "solvers/coorhit/coorhit.h"
#include "solvers/exhaustive/exhaustive.h"
#include "solvers/response/search.h"

enum { SPARE_STEPS = 12, MAX_WIDENINGS = 3, FEW_AGENTS = 4 };
static const double FEW_PROFILE_DIGITS = 2, COORDINATED_WORK = 3e6;

/* Sets *cramped if the lineup would have used a longer window. */
static mssp_status search_window(replier_t *desk, answer_t *answer, bool prove, bool *cramped,
                                 mssp_error *err) {
    problem_t *problem = desk->problem;
    lineup_t found;
    mssp_strategy *profile = NULL;
    TRY(search_lineups(desk, answer, &found, err));
    TRY(lineup_profile(problem, &found, &profile, err));
    TRY(answer_offer(problem, answer, profile, err));
    lineup_weights(&found, desk->span, &desk->others);
    *cramped = desk->others.remaining > 1e-9 * answer->value.upper;
    return prove && !answer_is_optimal(problem, answer)
               ? raise_share_bound(desk, &found, answer, err)
               : MSSP_OK;
}

static mssp_status search_windows(problem_t *problem, answer_t *answer, bool prove,
                                  mssp_error *err) {
    window_t span = affordable_window(problem, (size_t)answer->baseline.horizon + SPARE_STEPS);
    for (int widenings = 0; widenings <= MAX_WIDENINGS; widenings++) {
        replier_t desk;
        bool cramped = false;
        mssp_status status = replier_open(&desk, problem, span, err);
        if (status == MSSP_OK && problem->budget.stopped == RUNNING) {
            status = search_window(&desk, answer, prove, &cramped, err);
        }
        answer->work += (double)desk.replies;
        pool_release(&desk.memory);
        TRY(status);
        window_t wider =
            affordable_window(problem, (size_t)span.first + 3 * (size_t)window_size(span));
        if (!cramped || answer->baseline.slow || wider.horizon < span.horizon + SPARE_STEPS ||
            answer_is_optimal(problem, answer) || problem->budget.stopped != RUNNING) {
            break;
        }
        span = wider;
    }
    return MSSP_OK;
}

mssp_status improve_by_replies(problem_t *problem, answer_t *answer, bool prove, mssp_error *err) {
    if (!answer_is_optimal(problem, answer) && !budget_poll(&problem->budget)) {
        TRY(search_windows(problem, answer, prove, err));
    }
    /* On a slow model most of the value lies past the window, where only the rules count. */
    if (answer->baseline.slow && !answer_is_optimal(problem, answer) &&
        memoryless_profile_digits(problem) <= FEW_PROFILE_DIGITS) {
        TRY(offer_memoryless_profiles(problem, answer, err));
    }
    mssp_strategy *shortest_paths = NULL;
    TRY(baseline_profile(problem, SHORTEST_PATH, &shortest_paths, err));
    return answer_offer(problem, answer, shortest_paths, err);
}

mssp_status solve_response(problem_t *problem, answer_t *answer, mssp_error *err) {
    if (problem->agents == 1) {
        return MSSP_OK;
    }
    TRY(improve_by_replies(problem, answer, true, err));
    size_t quota = (size_t)(COORDINATED_WORK * problem->options->effort);
    bool may_tighten = problem->agents <= FEW_AGENTS && !answer_is_optimal(problem, answer);
    return may_tighten ? raise_coordinated_bound(problem, answer, quota, err) : MSSP_OK;
}
