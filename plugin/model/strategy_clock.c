/* What the clock of a strategy counts. */
#include <string.h>

#include "model/durations.h"
#include "model/strategy.h"
#include "support/rational.h"

bool strategy_needs_clock(const mssp_strategy *strategy) {
    bool departs = false;
    for (size_t i = 0; i < strategy->plans.count; i++) {
        departs |= strategy->plans.at[i].departure_count > 0;
    }
    return departs || strategy->table.rows > 0;
}

static bool is_tick(const char *text) {
    RATIONAL(tick);
    return rational_parse(tick, text, strlen(text), NULL) == MSSP_OK && mpq_sgn(tick) > 0;
}

mssp_status mssp_strategy_set_clock(mssp_strategy *strategy, const mssp_clock *clock,
                                    mssp_error *err) {
    if (!is_tick(clock->tick) || strlen(clock->durations) != MSSP_HASH_SIZE - 1) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "a clock needs a positive tick and the hash of its durations");
    }
    pool_t *owner = &strategy->memory;
    mssp_clock copy = {pool_copy(owner, clock->reward, strlen(clock->reward) + 1, 1),
                       pool_copy(owner, clock->tick, strlen(clock->tick) + 1, 1),
                       pool_copy(owner, clock->durations, MSSP_HASH_SIZE, 1)};
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    strategy->clock = copy;
    return MSSP_OK;
}

const mssp_clock *mssp_strategy_clock(const mssp_strategy *strategy) {
    return strategy->clock.tick ? &strategy->clock : NULL;
}

mssp_status strategy_adopt_clock(mssp_strategy *strategy, const mssp_instance *instance,
                                 mssp_error *err) {
    const mssp_clock *clock = mssp_instance_clock(instance);
    bool lacks_one = clock && !strategy->clock.tick && strategy_needs_clock(strategy);
    return lacks_one ? mssp_strategy_set_clock(strategy, clock, err) : MSSP_OK;
}

mssp_status strategy_check_clock(const mssp_strategy *strategy, const mssp_instance *instance,
                                 mssp_error *err) {
    const mssp_clock *own = mssp_strategy_clock(strategy), *given = mssp_instance_clock(instance);
    if (!strategy_needs_clock(strategy) ||
        (!own && (!given || instance_durations(instance)->is_uniform))) {
        return MSSP_OK;
    }
    if (!own) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the strategy counts steps, so it cannot be followed with the reward \"%.80s\" "
                    "as the clock",
                    given->reward);
    }
    if (!given || strcmp(own->durations, given->durations) != 0) {
        return FAIL(err, MSSP_ERR_INPUT, "the strategy counts time in the reward \"%.80s\", %s",
                    own->reward,
                    given ? "whose durations differ from those of the one chosen"
                          : "which must be chosen too");
    }
    return strcmp(own->tick, given->tick) == 0 ? MSSP_OK
                                               : FAIL(err, MSSP_ERR_INPUT,
                                                      "the strategy counts ticks of %.40s, not of "
                                                      "%.40s; choose that as the resolution",
                                                      own->tick, given->tick);
}
