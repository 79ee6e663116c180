#include "json/strategy_clock.h"

#include <stdlib.h>

#include "support/rational.h"
#include "json/document.h"
#include "json/strategy_format.h"

/* Ticks are compared as text, so "0.5" must become "1/2". Free *out. */
static mssp_status read_tick(const json_t *item, char **out, mssp_error *err) {
    mpq_t tick;
    mpq_init(tick);
    bool is_read = json_is_number(item);
    if (is_read) {
        rational_set_double(tick, json_number_value(item));
    } else if (json_is_string(item)) {
        is_read = rational_parse(tick, json_string_value(item), json_string_length(item), NULL) ==
                  MSSP_OK;
    }
    bool is_positive = is_read && mpq_sgn(tick) > 0;
    *out = is_positive ? rational_text(tick) : NULL;
    mpq_clear(tick);
    if (!is_positive) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "clock: tick: expected a positive number, such as \"5\", \"0.25\" or \"1/3\"");
    }
    return *out ? MSSP_OK : FAIL_MEMORY(err);
}

static mssp_status read_members(const json_t *item, mssp_strategy *strategy, mssp_error *err) {
    const char *reward = json_string_value(json_object_get(item, "reward"));
    const char *durations = document_hash(json_object_get(item, "durations"));
    if (!reward) {
        return FAIL(err, MSSP_ERR_INPUT, "clock: reward: expected its name or number, in quotes");
    }
    if (!durations) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "clock: durations: expected 64 hexadecimal digits, as in a strategy that mssp "
                    "saved with this reward");
    }
    char *tick = NULL;
    TRY(read_tick(json_object_get(item, "tick"), &tick, err));
    mssp_status status =
        mssp_strategy_set_clock(strategy, &(mssp_clock){reward, tick, durations}, err);
    free(tick);
    return status;
}

mssp_status strategy_read_clock(const json_t *item, uint32_t version, mssp_strategy *strategy,
                                mssp_error *err) {
    if (version < STRATEGY_VERSION_TIMED) {
        /* Unknown members are ignored, but ignoring this one would take ticks for steps. */
        return json_object_get(item, "tick")
                   ? FAIL(err, MSSP_ERR_INPUT, "a clock " NEEDS_TIMED_VERSION)
                   : MSSP_OK;
    }
    if (json_is_null(item)) {
        return MSSP_OK;
    }
    return json_is_object(item) ? read_members(item, strategy, err)
                                : FAIL(err, MSSP_ERR_INPUT, "clock: expected an object or null");
}
