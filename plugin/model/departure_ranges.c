#include "model/departure_ranges.h"

#include "support/error.h"

bool ranges_from_plan(range_converter *converter, const mssp_model *model, const mssp_plan *plan) {
    converter->ranges.count = 0;
    if (plan->departure_count == 0) {
        return true;
    }
    /* For each state, the number of its latest range + 1. */
    size_t *latest = POOL_NEW(&converter->memory, size_t, mssp_model_states(model));
    for (size_t i = 0; latest && i < plan->departure_count; i++) {
        mssp_departure at = plan->departures[i];
        departure_range *open =
            latest[at.state] ? &converter->ranges.at[latest[at.state] - 1] : NULL;
        if (open && open->last + 1 == at.step && open->choice == at.choice &&
            converter->implied < MAX_IMPLIED_DEPARTURES) {
            open->last++;
            converter->implied++;
            continue;
        }
        departure_range range = {at.step, at.step, at.state, at.choice};
        if (!VECTOR_PUSH(&converter->memory, converter->ranges, range)) {
            return false;
        }
        latest[at.state] = converter->ranges.count;
    }
    pool_drop(&converter->memory, latest);
    return !converter->memory.failed;
}

mssp_status ranges_add(range_converter *converter, departure_range range, mssp_error *err) {
    if (range.last < range.first) {
        return FAIL(err, MSSP_ERR_INPUT, "the last tick, %u, is before the first, %u", range.last,
                    range.first);
    }
    converter->implied += range.last - range.first;
    if (converter->implied > MAX_IMPLIED_DEPARTURES) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the ranges cover more ticks than the limit of %d; a choice that holds for "
                    "ever belongs in the rule",
                    MAX_IMPLIED_DEPARTURES);
    }
    return VECTOR_PUSH(&converter->memory, converter->ranges, range) ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status ranges_to_plan(range_converter *converter, mssp_strategy *strategy, uint32_t rule,
                           mssp_error *err) {
    converter->departures.count = 0;
    for (size_t i = 0; i < converter->ranges.count; i++) {
        departure_range range = converter->ranges.at[i];
        for (uint64_t tick = range.first; tick <= range.last; tick++) {
            mssp_departure departure = {(uint32_t)tick, range.state, range.choice};
            if (!VECTOR_PUSH(&converter->memory, converter->departures, departure)) {
                return FAIL_MEMORY(err);
            }
        }
    }
    converter->ranges.count = 0;
    mssp_plan plan = {rule, converter->departures.count, converter->departures.at};
    uint32_t index = 0;
    return mssp_strategy_add_plan(strategy, &plan, &index, err);
}

bool strategy_is_timed(const mssp_strategy *strategy) {
    return mssp_strategy_clock(strategy) || mssp_strategy_progress(strategy) ||
           mssp_strategy_row_times(strategy);
}
