#include "random_profile.h"

#include "support/random.h"

enum { MAX_STATES = 8, MAX_CHOICES = 3, MEMORY = 2 };

static uint32_t random_choice(random_source_t *random, const mssp_model *model, uint32_t state) {
    return random_below(random, mssp_model_choice_count(model, state));
}

/* Each state and memory state spreads its weight over two moves, which may be the same. */
static void add_randomised_plan(mssp_strategy *strategy, random_source_t *random) {
    const mssp_model *model = mssp_strategy_model(strategy);
    double weights[MAX_STATES * MAX_CHOICES * MEMORY * MEMORY] = {0};
    uint32_t memory = 1 + random_below(random, MEMORY), index = 0;
    for (uint32_t node = 0; node < mssp_model_states(model) * memory; node++) {
        for (int i = 0; i < 2; i++) {
            uint32_t state = node / memory;
            uint32_t c =
                mssp_model_first_choice(model, state) + random_choice(random, model, state);
            weights[(c * memory + node % memory) * memory + random_below(random, memory)] +=
                i ? 0.25 : 0.75;
        }
    }
    mssp_error err;
    mssp_plan plan = {0};
    mssp_rule rule = {.memory = memory, .weights = weights};
    assert_ok(mssp_strategy_add_rule(strategy, &rule, &plan.rule, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &plan, &index, &err));
}

static void add_departing_plan(mssp_strategy *strategy, random_source_t *random) {
    const mssp_model *model = mssp_strategy_model(strategy);
    uint32_t choices[MAX_STATES], ticks = random_below(random, DEPARTURE_TICKS), index = 0;
    mssp_departure departures[MAX_STATES * DEPARTURE_TICKS];
    mssp_plan plan = {.departures = departures};
    for (uint32_t s = 0; s < mssp_model_states(model); s++) {
        choices[s] = random_choice(random, model, s);
        for (uint32_t tick = 0; tick < ticks; tick++) {
            departures[plan.departure_count++] =
                (mssp_departure){tick, s, random_choice(random, model, s)};
        }
    }
    mssp_error err;
    mssp_rule rule = {.memory = 1, .choices = choices};
    assert_ok(mssp_strategy_add_rule(strategy, &rule, &plan.rule, &err));
    assert_ok(mssp_strategy_add_plan(strategy, &plan, &index, &err));
}

mssp_strategy *random_profile(const mssp_instance *timed, uint32_t seed) {
    random_source_t random = random_seeded(seed);
    uint32_t agents = mssp_instance_agents(timed);
    mssp_strategy *profile = NULL;
    mssp_error err;
    assert_ok(mssp_strategy_new(mssp_instance_model(timed), agents, &profile, &err));
    add_departing_plan(profile, &random);
    (agents == 2 && seed % 4 == 0 ? add_randomised_plan : add_departing_plan)(profile, &random);
    for (uint32_t agent = 0; agent < agents; agent++) {
        assert_ok(mssp_strategy_assign(profile, agent, agent % 2, &err));
    }
    assert_ok(mssp_strategy_set_clock(profile, mssp_instance_clock(timed), &err));
    return profile;
}
