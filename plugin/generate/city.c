#include <mssp/builder.h>
#include <mssp/generate.h>
#include <string.h>

#include "support/error.h"
#include "support/random.h"

/* Probabilities are whole thousandths, so that a file holds them without loss. A move from a
 * congested crossing succeeds with a chance from SLOWEST to FASTEST. */
enum { CERTAIN = 1000, SLOWEST = 125, FASTEST = 500 };

static mssp_status add_move(mssp_builder *builder, const char *action, uint32_t from, uint32_t to,
                            uint32_t chance, mssp_error *err) {
    TRY(mssp_builder_begin_choice(builder, from, action, strlen(action), err));
    TRY(mssp_builder_add_edge(builder, from, (double)(CERTAIN - chance) / CERTAIN, err));
    TRY(mssp_builder_add_edge(builder, to, (double)chance / CERTAIN, err));
    return mssp_builder_end_choice(builder, err);
}

static mssp_status add_crossing(mssp_builder *builder, const mssp_city *city, uint32_t state,
                                random_source_t *random, mssp_error *err) {
    uint32_t x = state / city->width, y = state % city->width;
    bool congested = random_unit(random) < city->congestion;
    uint32_t slow = SLOWEST + random_below(random, FASTEST - SLOWEST + 1);
    const struct {
        const char *action;
        bool exists;
        uint32_t to;
    } moves[] = {{"left", x > 0, state - city->width},
                 {"right", x + 1 < city->length, state + city->width},
                 {"up", y + 1 < city->width, state + 1},
                 {"down", y > 0, state - 1}};
    for (size_t i = 0; i < sizeof moves / sizeof *moves; i++) {
        if (moves[i].exists) {
            TRY(add_move(builder, moves[i].action, state, moves[i].to, congested ? slow : CERTAIN,
                         err));
        }
    }
    return MSSP_OK;
}

static mssp_status annotate(mssp_builder *builder, const mssp_city *city, mssp_error *err) {
    uint32_t init = 0, goal = 0, x = 0, y = 0, middle = (city->width - 1) / 2;
    TRY(mssp_builder_add_label(builder, "init", &init, err));
    TRY(mssp_builder_add_label(builder, "goal", &goal, err));
    TRY(mssp_builder_mark(builder, init, middle, err));
    TRY(mssp_builder_mark(builder, goal, (city->length - 1) * city->width + middle, err));
    TRY(mssp_builder_add_variable(builder, "x", false, &x, err));
    TRY(mssp_builder_add_variable(builder, "y", false, &y, err));
    for (uint32_t state = 0; state < city->length * city->width; state++) {
        TRY(mssp_builder_set_value(builder, x, state, state / city->width + 1, err));
        TRY(mssp_builder_set_value(builder, y, state, state % city->width + 1, err));
    }
    return MSSP_OK;
}

static mssp_status build(mssp_builder *builder, const mssp_city *city, mssp_model **out,
                         mssp_error *err) {
    random_source_t random = random_seeded(city->seed);
    for (uint32_t state = 0; state < city->length * city->width; state++) {
        TRY(add_crossing(builder, city, state, &random, err));
    }
    TRY(mssp_builder_end_states(builder, city->length * city->width, err));
    TRY(annotate(builder, city, err));
    return mssp_builder_finish(builder, out, err);
}

mssp_status mssp_generate_city(const mssp_city *city, mssp_model **out, mssp_error *err) {
    enum { MAX_CROSSINGS = 100000000 };
    *out = NULL;
    if (city->length < 2 || city->width < 1 ||
        (uint64_t)city->length * city->width > MAX_CROSSINGS) {
        return FAIL(err, MSSP_ERR_ARGUMENT,
                    "a city needs a length of at least 2, a width of at least 1, and at most %d "
                    "crossings",
                    MAX_CROSSINGS);
    }
    if (!(city->congestion >= 0 && city->congestion <= 1)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "congestion must be a probability from 0 to 1");
    }
    mssp_builder *builder = NULL;
    TRY(mssp_builder_new(&builder, err));
    mssp_status status = build(builder, city, out, err);
    mssp_builder_free(builder);
    return status;
}
