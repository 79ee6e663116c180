#include "histograms.h"

#include <stdio.h>

#include "support/random.h"

enum { MAX_BINS = 256, MAX_BIN_WEIGHT = 9 };

static void add_road(mssp_builder *builder, random_source_t *random, uint32_t from, uint32_t to,
                     uint32_t bins) {
    mssp_error err;
    uint32_t weights[MAX_BINS], total = 0;
    for (uint32_t bin = 0; bin < bins; bin++) {
        total += weights[bin] = 1 + random_below(random, MAX_BIN_WEIGHT);
    }
    assert_ok(mssp_builder_begin_choice(builder, from, NULL, 0, &err));
    for (uint32_t bin = 0; bin < bins; bin++) {
        assert_ok(mssp_builder_add_edge(builder, to, (double)weights[bin] / total, &err));
    }
    assert_ok(mssp_builder_end_choice(builder, &err));
}

/* The means of all roads are about alike, so that many of them are worth a thought. */
static void time_road(mssp_builder *builder, random_source_t *random, mssp_transition road,
                      roads_shape_t shape) {
    mssp_error err;
    uint32_t step = 1 + random_below(random, shape.widest_step);
    uint32_t ticks =
        1 + (shape.widest_step - step) * (shape.bins - 1) / 3 + random_below(random, 3);
    for (road.repeat = 0; road.repeat < shape.bins; road.repeat++) {
        char text[16];
        size_t length = (size_t)snprintf(text, sizeof text, "%u", ticks);
        assert_ok(mssp_builder_set_transition_reward(builder, 0, road, text, length, &err));
        ticks += 1 + random_below(random, step);
    }
}

static uint32_t end_of_road(roads_shape_t shape, uint32_t from, uint32_t road) {
    return (uint32_t)MIN(from + 1 + (from + road) % shape.reach, shape.junctions - 1);
}

mssp_instance *histogram_roads(uint64_t seed, roads_shape_t shape, uint32_t agents) {
    mssp_error err;
    random_source_t random = random_seeded(seed);
    mssp_builder *builder = NULL;
    mssp_model *model = NULL;
    uint32_t reward = 0, target = shape.junctions - 1;
    assert_in_range(shape.bins, 1, MAX_BINS);
    assert_ok(mssp_builder_new(&builder, &err));
    for (uint32_t i = 0; i < target * shape.roads; i++) {
        add_road(builder, &random, i / shape.roads,
                 end_of_road(shape, i / shape.roads, i % shape.roads), shape.bins);
    }
    assert_ok(mssp_builder_end_states(builder, shape.junctions, &err));
    assert_ok(mssp_builder_add_reward(builder, "time", &reward, &err));
    for (uint32_t i = 0; i < target * shape.roads; i++) {
        uint32_t from = i / shape.roads, road = i % shape.roads;
        time_road(builder, &random,
                  (mssp_transition){from, road, end_of_road(shape, from, road), 0}, shape);
    }
    assert_ok(mssp_builder_finish(builder, &model, &err));
    mssp_builder_free(builder);
    mssp_instance *plain = alike_agents(model, agents, 0, target), *timed = NULL;
    assert_ok(mssp_instance_with_reward(plain, reward, "1", &timed, &err));
    mssp_instance_free(plain);
    return timed;
}
