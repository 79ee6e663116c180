/* With the other agents fixed, an agent's best reply minimises a weighted sum of its own survival
 * chances, which a deterministic strategy with a clock achieves. Past a horizon it follows its own
 * optimum, so the clock is a finite memory. The search finds a profile that no agent can improve
 * alone; the lower bounds say how far from optimal that is. */
#include "response/response.h"

#include "coorhit/coorhit.h"
#include "exhaustive/exhaustive.h"
#include "response/search.h"
#include "response/share.h"
#include "single/baseline.h"

enum { SPARE_STEPS = 12, MAX_WIDENINGS = 3, FEW_AGENTS = 4 };
static const double FEW_PROFILE_DIGITS = 2, COORDINATED_WORK = 3e6;

/* Sets *cramped if the lineup would have used a longer window. */
static mssp_status search_window(replier *desk, answer *best, bool prove, bool *cramped,
                                 mssp_error *err) {
    problem *task = desk->task;
    lineup found;
    mssp_strategy *profile = NULL;
    TRY(search_lineups(desk, best, &found, err));
    TRY(lineup_profile(task, &found, &profile, err));
    TRY(answer_offer(task, best, profile, err));
    lineup_weights(&found, desk->span, &desk->others);
    *cramped = desk->others.remaining > 1e-9 * best->value.upper;
    return prove && !answer_is_optimal(task, best) ? raise_share_bound(desk, &found, best, err)
                                                   : MSSP_OK;
}

static mssp_status search_windows(problem *task, answer *best, bool prove, mssp_error *err) {
    window span = affordable_window(task, (size_t)best->baseline.horizon + SPARE_STEPS);
    for (int widenings = 0; widenings <= MAX_WIDENINGS; widenings++) {
        replier desk;
        bool cramped = false;
        mssp_status status = replier_open(&desk, task, span, err);
        if (status == MSSP_OK && task->limits.stopped == RUNNING) {
            status = search_window(&desk, best, prove, &cramped, err);
        }
        best->work += (double)desk.replies;
        pool_release(&desk.memory);
        TRY(status);
        window wider = affordable_window(task, (size_t)span.first + 3 * (size_t)window_size(span));
        if (!cramped || best->baseline.slow || wider.horizon < span.horizon + SPARE_STEPS ||
            answer_is_optimal(task, best) || task->limits.stopped != RUNNING) {
            break;
        }
        span = wider;
    }
    return MSSP_OK;
}

mssp_status improve_by_replies(problem *task, answer *best, bool prove, mssp_error *err) {
    if (!answer_is_optimal(task, best) && !budget_poll(&task->limits)) {
        TRY(search_windows(task, best, prove, err));
    }
    /* On a slow model most of the value lies past the window, where only the rules count. */
    if (best->baseline.slow && !answer_is_optimal(task, best) &&
        memoryless_profile_digits(task) <= FEW_PROFILE_DIGITS) {
        TRY(offer_memoryless_profiles(task, best, err));
    }
    mssp_strategy *shortest_paths = NULL;
    TRY(baseline_profile(task, SHORTEST_PATH, &shortest_paths, err));
    return answer_offer(task, best, shortest_paths, err);
}

mssp_status solve_response(problem *task, answer *best, mssp_error *err) {
    if (task->agents == 1) {
        return MSSP_OK;
    }
    TRY(improve_by_replies(task, best, true, err));
    size_t quota = (size_t)(COORDINATED_WORK * task->options->effort);
    bool may_tighten = task->agents <= FEW_AGENTS && !answer_is_optimal(task, best);
    return may_tighten ? raise_coordinated_bound(task, best, quota, err) : MSSP_OK;
}
