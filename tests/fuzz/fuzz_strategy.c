/* A strategy that is accepted must be one that can be valued and simulated. */
#include <mssp/evaluate.h>

#include "ferry_instance.h"
#include "harness.h"

static void use(const mssp_strategy *strategy) {
    mssp_error err;
    mssp_instance *instance = ferry_instance(mssp_strategy_agents(strategy),
                                             mssp_strategy_clock(strategy) ? "1/2" : NULL);
    mssp_options *options = NULL;
    REQUIRE(mssp_options_new(&options, &err) == MSSP_OK);
    REQUIRE(mssp_options_set(options, "time_limit", "0.05", &err) == MSSP_OK);
    mssp_interval value;
    mssp_sample sample;
    if (accepted(mssp_evaluate(instance, strategy, options, &value, &err), &err)) {
        REQUIRE(value.lower >= 1 && value.lower <= value.upper * (1 + 1e-12));
        REQUIRE(mssp_simulate(instance, strategy, &(mssp_simulation){3, 50, 1}, &sample, &err) ==
                MSSP_OK);
    }
    mssp_options_free(options);
    mssp_instance_free(instance);
}

static void place_recorded_agents(const char *path) {
    mssp_error err = {""};
    mssp_origin *origin = NULL;
    mssp_instance *instance = NULL;
    if (accepted(mssp_strategy_read_origin(path, &origin, &err), &err) &&
        mssp_instance_new(ferry(), origin->groups, origin->group_count, &instance, &err) ==
            MSSP_OK) {
        REQUIRE(mssp_instance_start(instance, 0) == origin->groups[0].start);
    }
    mssp_instance_free(instance);
    mssp_origin_free(origin);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    mssp_error err = {""};
    mssp_strategy *strategy = NULL;
    const char *path = file_with(INPUT_FILE, bytes, size);
    if (accepted(mssp_strategy_read(path, ferry(), &strategy, NULL, &err), &err)) {
        use(strategy);
    }
    mssp_strategy_free(strategy);
    place_recorded_agents(path);
    return 0;
}
