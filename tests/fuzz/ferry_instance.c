#include "ferry_instance.h"

#include <mssp/builder.h>
#include <string.h>

#include "harness.h"

#define MUST(call) REQUIRE((call) == MSSP_OK)

/* The same hash as ferry()'s. */
static const struct {
    mssp_transition where;
    const char *probability, *duration;
} BRANCHES[] = {{{0, 0, 1, 0}, "1/3", "1"},  {{0, 0, 2, 0}, "2/3", "3/2"},
                {{0, 1, 0, 0}, "0.9", "1"},  {{0, 1, 3, 0}, "0.1", "1"},
                {{1, 0, 3, 0}, "1", "0"},    {{2, 0, 0, 0}, "0.5", "1"},
                {{2, 0, 3, 0}, "0.25", "1"}, {{2, 0, 3, 1}, "0.25", "4"}};
enum { BRANCH_COUNT = sizeof BRANCHES / sizeof *BRANCHES };

static bool opens_choice(size_t i) {
    return i == 0 || i == BRANCH_COUNT || BRANCHES[i].where.state != BRANCHES[i - 1].where.state ||
           BRANCHES[i].where.choice != BRANCHES[i - 1].where.choice;
}

static mssp_model *build_timed_ferry(void) {
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    uint32_t reward = 0;
    MUST(mssp_builder_new(&builder, NULL));
    for (size_t i = 0; i < BRANCH_COUNT; i++) {
        mssp_transition where = BRANCHES[i].where;
        const char *text = BRANCHES[i].probability;
        MUST(opens_choice(i) ? mssp_builder_begin_choice(builder, where.state, "", 0, NULL)
                             : MSSP_OK);
        MUST(mssp_builder_add_edge_text(builder, where.successor, text, strlen(text), NULL));
        MUST(opens_choice(i + 1) ? mssp_builder_end_choice(builder, NULL) : MSSP_OK);
    }
    MUST(mssp_builder_end_states(builder, 4, NULL));
    MUST(mssp_builder_add_reward(builder, "time", &reward, NULL));
    for (size_t i = 0; i < BRANCH_COUNT; i++) {
        const char *text = BRANCHES[i].duration;
        MUST(mssp_builder_set_transition_reward(builder, reward, BRANCHES[i].where, text,
                                                strlen(text), NULL));
    }
    MUST(mssp_builder_finish(builder, &model, NULL));
    mssp_builder_free(builder);
    return model;
}

mssp_instance *ferry_instance(uint32_t agents, const char *resolution) {
    mssp_agents group = {agents, 0, (uint32_t[]){3}, 1};
    mssp_model *model = resolution ? build_timed_ferry() : mssp_model_retain(ferry());
    mssp_instance *in_steps = NULL, *timed = NULL;
    MUST(mssp_instance_new(model, &group, 1, &in_steps, NULL));
    mssp_model_free(model);
    if (!resolution) {
        return in_steps;
    }
    MUST(mssp_instance_with_reward(in_steps, 0, resolution, &timed, NULL));
    mssp_instance_free(in_steps);
    return timed;
}
