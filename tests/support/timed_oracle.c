/* Value iteration on the ordered product, one tick at a time. Agents begin their moves one after
 * another, in any order, and a tick passes once all have. An agent may also give up, which stands
 * for circling in instant moves. Iterating from above counts such circling as not arriving. */
#include "timed_oracle.h"

#include <stdlib.h>

enum { MAX_PLACES = 128, MAX_EXITS = 4, MAX_SWEEPS = 100000 };
enum { GIVEN_UP = 0 };
static const double NEVER = 1e9;

/* The places that one agent may come to next. */
typedef struct {
    uint32_t count, place[MAX_EXITS];
    double chance[MAX_EXITS];
} lottery_t;

/* Place 1 + s is state s. The later ones are the ticks of moves. */
typedef struct {
    const mssp_instance *timed;
    uint32_t agents, states, places;
    lottery_t begin[MAX_PLACES][3]; /* for each state and choice */
    lottery_t tick[MAX_PLACES];     /* for each place that is not a state */
    double *value;
} product_t;

/* The outcomes of a move at the end of its tick `tick`, given that it has not ended before. */
static void add_spread(product_t *product, uint32_t state, uint32_t choice, uint32_t tick,
                       lottery_t *out) {
    const mssp_model *model = mssp_instance_model(product->timed);
    double total = 0, later = 0;
    for (uint32_t b = 0; b < mssp_model_branches(model, state, choice); b++) {
        mssp_branch branch = mssp_model_branch(model, state, choice, b);
        uint32_t ticks = branch_ticks(product->timed, state, choice, b);
        total += ticks >= tick ? branch.weight : 0;
        later += ticks > tick ? branch.weight : 0;
        if (ticks == tick) {
            out->place[out->count] = 1 + branch.successor;
            out->chance[out->count++] = branch.weight;
        }
    }
    if (later > 0) {
        assert_in_range(product->places, 0, MAX_PLACES - 1);
        out->place[out->count] = product->places++;
        out->chance[out->count++] = later;
    }
    for (uint32_t i = 0; i < out->count; i++) {
        out->chance[i] /= total;
    }
}

static void list_places(product_t *product) {
    const mssp_model *model = mssp_instance_model(product->timed);
    product->places = 1 + product->states;
    product->tick[GIVEN_UP] = (lottery_t){1, {GIVEN_UP}, {1}};
    for (uint32_t s = 0; s < product->states; s++) {
        for (uint32_t c = 0; c < mssp_model_choice_count(model, s); c++) {
            uint32_t place = product->places;
            add_spread(product, s, c, 0, &product->begin[s][c]);
            for (uint32_t tick = 1; place < product->places; tick++) {
                add_spread(product, s, c, tick, &product->tick[place++]);
            }
        }
    }
}

static bool is_state(const product_t *product, uint32_t place) {
    return place != GIVEN_UP && place <= product->states;
}

/* Absent agents have given up. */
static double *value_at(const product_t *product, const uint32_t *at) {
    return &product->value[((size_t)at[2] * product->places + at[1]) * product->places + at[0]];
}

static double expect(const product_t *product, const lottery_t *const *moves) {
    double sum = 0;
    for (uint32_t i = 0; i < moves[0]->count; i++) {
        for (uint32_t j = 0; j < moves[1]->count; j++) {
            for (uint32_t k = 0; k < moves[2]->count; k++) {
                uint32_t at[] = {moves[0]->place[i], moves[1]->place[j], moves[2]->place[k]};
                sum += moves[0]->chance[i] * moves[1]->chance[j] * moves[2]->chance[k] *
                       *value_at(product, at);
            }
        }
    }
    return sum;
}

static double back_up(const product_t *product, const uint32_t *at) {
    const mssp_model *model = mssp_instance_model(product->timed);
    lottery_t stay[] = {{1, {at[0]}, {1}}, {1, {at[1]}, {1}}, {1, {at[2]}, {1}}};
    double best = INFINITY;
    for (uint32_t agent = 0; agent < product->agents; agent++) {
        if (!is_state(product, at[agent])) {
            continue;
        }
        uint32_t state = at[agent] - 1, choices = mssp_model_choice_count(model, state);
        if (mssp_instance_is_target(product->timed, agent, state)) {
            return 0;
        }
        for (uint32_t c = 0; c <= choices; c++) {
            const lottery_t *moves[] = {&stay[0], &stay[1], &stay[2]};
            moves[agent] = c < choices ? &product->begin[state][c] : &product->tick[GIVEN_UP];
            best = fmin(best, expect(product, moves));
        }
    }
    const lottery_t *ticks[] = {&product->tick[at[0]], &product->tick[at[1]],
                                &product->tick[at[2]]};
    return isinf(best) ? 1 + expect(product, ticks) : best;
}

/* Returns whether a value fell. */
static bool sweep(product_t *product, size_t count) {
    bool fell = false;
    for (size_t i = count, places = product->places; i-- > 0;) {
        uint32_t at[] = {(uint32_t)(i % places), (uint32_t)(i / places % places),
                         (uint32_t)(i / places / places)};
        double value = back_up(product, at);
        fell |= value < product->value[i] * (1 - 1e-13) - 1e-14;
        product->value[i] = fmin(product->value[i], value);
    }
    return fell;
}

double naive_timed_optimum(const mssp_instance *timed) {
    product_t product = {.timed = timed,
                         .agents = mssp_instance_agents(timed),
                         .states = mssp_model_states(mssp_instance_model(timed))};
    list_places(&product);
    uint32_t start[3] = {GIVEN_UP, GIVEN_UP, GIVEN_UP};
    size_t count = 1;
    for (uint32_t agent = 0; agent < product.agents && agent < 3; agent++) {
        start[agent] = 1 + mssp_instance_start(timed, agent);
        count *= product.places;
    }
    product.value = calloc(count, sizeof *product.value);
    assert_non_null(product.value);
    for (size_t i = 0; i < count; i++) {
        product.value[i] = NEVER;
    }
    for (int sweeps = 0; sweeps < MAX_SWEEPS && sweep(&product, count); sweeps++) {
    }
    double value = *value_at(&product, start) * mssp_instance_tick(timed);
    free(product.value);
    return value;
}
