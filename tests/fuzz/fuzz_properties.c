/* An input that starts with a brace is a JANI model, and any other a properties file. */
#include <mssp/properties.h>
#include <stdlib.h>

#include "harness.h"
#include "properties/jani.h"

static const mssp_model *timed_ferry(void) {
    static const char text[] = "@type: MDP\n@reward_models\ntime\n@nr_states\n3\n@model\n"
                               "state 0 [0] init\n//[x=0 & !wet]\naction sail [1/3]\n1 : 1\n"
                               "action row [2]\n0 : 0.9\n2 : 0.1\nstate 1 [0.5]\n//[x=1 & wet]\n"
                               "action dock [0]\n2 : 1\nstate 2 [0] goal\n//[x=2 & !wet]\n";
    static mssp_model *model;
    REQUIRE(model || mssp_model_read(file_with(OTHER_FILE, text, sizeof text - 1), NULL, &model,
                                     NULL) == MSSP_OK);
    return model;
}

static void resolve_all(const mssp_properties *properties) {
    const mssp_model *model = timed_ferry();
    for (uint32_t i = 0; i < mssp_properties_count(properties); i++) {
        mssp_error err = {""};
        mssp_property_query *query = NULL;
        if (accepted(mssp_properties_query(properties, i, model, &query, &err), &err)) {
            mssp_objective objective = query->objective;
            REQUIRE(objective.targets.count + objective.avoided.count <= mssp_model_states(model));
            REQUIRE(!objective.has_reward || objective.reward < mssp_model_rewards(model));
            REQUIRE(!objective.deadline || (*objective.deadline != '-' && !query->confidence));
            REQUIRE(query->start < mssp_model_states(model));
            REQUIRE(!query->threshold == (query->relation == MSSP_NO_THRESHOLD));
        }
        mssp_objective plain;
        bool is_plain = query && !query->confidence && !query->threshold && !query->has_start &&
                        !query->is_of_no_arrival;
        REQUIRE(is_plain ==
                (mssp_properties_resolve(properties, i, model, &plain, NULL) == MSSP_OK));
        mssp_objective_free(&plain);
        mssp_property_query_free(query);
    }
}

static void try_jani(const char *text) {
    mssp_error err = {""};
    mssp_properties list = {0};
    jani_add_definitions(&list.memory, span_of(text), &list.definitions);
    if (accepted(jani_add_properties(&list, span_of(text), &err), &err)) {
        resolve_all(&list);
    }
    pool_release(&list.memory);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    char *text = text_of(bytes, size);
    mssp_error err = {""};
    mssp_properties *properties = NULL;
    if (*text == '{') {
        try_jani(text);
    } else if (accepted(mssp_properties_parse(text, &properties, &err), &err)) {
        resolve_all(properties);
    }
    mssp_properties_free(properties);
    free(text);
    return 0;
}
