#include "solve/proof_window.h"

#include "multiagent/search/replies.h"

/* The horizon is
 * SPARE_MOVES past the time from which the best profile's value is at most TAIL_SHARE * epsilon *
 * value. A larger share makes each best reply cheaper, but the bound may then never come within
 * epsilon. If it does not, the window is doubled. In corridors, the spare moves end where their
 * floors do. */
static const double TAIL_SHARE = 1e-3;
enum { SPARE_MOVES = 8 };

/* A proof with little work gains more from cheap replies than from room to converge, so it uses
 * SHORT_TAIL_SHARE and no spare moves. But where the profile's curve drops to 0 abruptly, another
 * profile may well be under way for longer. So the horizon is still at least SPARE_MOVES past the
 * time from which only the share VISIBLE_TAIL of the value is left. */
static const double SHORT_TAIL_SHARE = 0.1, VISIBLE_TAIL = 1e-4;

/* The first time from which the curve sums to less than `negligible`. */
static size_t end_of_tail(const curve_t *curve, window_t window, double negligible) {
    uint32_t length = window_size(window) - 1;
    for (double tail = curve->remaining;
         length > 0 && tail + curve->survival[length - 1] < negligible;) {
        tail += curve->survival[--length];
    }
    return (size_t)window.first + length;
}

static size_t horizon_for(const curve_t *curve, window_t window, const problem_t *problem,
                          double value, proof_kind_t kind) {
    double gap = problem->options->epsilon * value;
    size_t spare = (size_t)SPARE_MOVES * problem->ticks_per_move;
    size_t needed = end_of_tail(curve, window, TAIL_SHARE * gap);
    if (kind.corridors) {
        return MIN(needed + spare, MAX(needed, kind.corridors->window.horizon));
    }
    size_t tight = MAX(end_of_tail(curve, window, SHORT_TAIL_SHARE * gap),
                       end_of_tail(curve, window, VISIBLE_TAIL * value) + spare);
    return kind.is_long ? needed + spare : MIN(tight, needed + spare);
}

mssp_status first_proof_window(problem_t *problem, const answer_t *answer, proof_kind_t kind,
                               window_t *out, mssp_error *err) {
    window_t widest = window_within(problem, kind.corridors, horizon_past(&answer->baseline));
    SCRATCH_POOL(scratch);
    profile_t profile = {0};
    curve_t curve = {POOL_NEW(&scratch, double, window_size(widest)), 0};
    TRY(profile_of_strategy(&scratch, problem, answer->strategy, NONE, widest, &profile, err));
    profile_curve(problem, &profile, widest, &curve);
    *out = window_within(problem, kind.corridors,
                         horizon_for(&curve, widest, problem, answer->value.upper, kind));
    return MSSP_OK;
}
