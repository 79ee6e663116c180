#include "solvers/coorhit/passes.h"

#include "solvers/coorhit/cycles.h"

/* A pass is idle if it finds no new node and leaves this share of the gap. After a few of those,
 * each with a smaller tolerance, only rounding is left. */
enum { MAX_IDLE_PASSES = 3 };
static const double IDLE_GAP_SHARE = 0.99;

/* A pass aims to divide the gap by a factor in this range. With less, passes would mostly repeat
 * each other. With more, one might run long without reporting a bound. */
static const double MIN_SHRINK = 2, MAX_SHRINK = 1000;

mssp_status run_passes(depth_first_t *pass, double work, mssp_error *err) {
    search_t *search = pass->search;
    search_set_quota(search, work);
    double shrink = MIN_SHRINK;
    for (int idle = 0; idle < MAX_IDLE_PASSES && !search_is_spent(search);) {
        double gap = search_gap(search), allowed = search_allowed_gap(search);
        size_t size = explorer_count(&search->explorer) + search->cyclic.count;
        if (gap <= allowed) {
            break;
        }
        double tolerance = MAX(gap / shrink, idle > 0 ? allowed / shrink : allowed);
        /* The answer may be far better than the search's own strategy. A limit right below it would
         * make this pass prove the whole optimum, whatever its tolerance. */
        double limit = search->answer->value.upper - MAX(tolerance - allowed / 2, allowed / 2);
        depth_first_pass(pass, tolerance, limit);
        if (pass->met_cycle && !search_is_spent(search)) {
            TRY(settle_cycles(search, search->cyclic.at, (uint32_t)search->cyclic.count, tolerance,
                              err));
        }
        search_record_bounds(search);
        /* A pass that finds few new nodes mostly repeats the last, so the next aims lower. */
        size_t grown = explorer_count(&search->explorer) + search->cyclic.count - size;
        shrink = grown > size / 2 ? MAX(shrink / 2, MIN_SHRINK) : MIN(shrink * 4, MAX_SHRINK);
        idle = grown == 0 && search_gap(search) > IDLE_GAP_SHARE * gap ? idle + 1 : 0;
    }
    return search_failed(search) ? FAIL_MEMORY(err) : MSSP_OK;
}
