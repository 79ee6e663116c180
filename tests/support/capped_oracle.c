/* Goes back from the cap, and maximises the ticks by which the first arrival precedes it. At each
 * tick the agents begin moves one at a time, or give up, until all are under way. */
#include "capped_oracle.h"

#include <mssp/question.h>
#include <stdlib.h>

enum { STATES = 6, CHOICES = 4, TICKS = 4 };

/* A position is a state, or GIVEN_UP, or a move that has run some ticks without ending. */
enum { GIVEN_UP = STATES, POSITIONS = GIVEN_UP + 1 + STATES * CHOICES * TICKS };

typedef struct {
    uint32_t count;
    uint32_t position[16];
    double chance[16];
} lottery_t;

typedef struct {
    const mssp_instance *instance;
    double left; /* ticks until the cap */
    double now[POSITIONS][POSITIONS], next[POSITIONS][POSITIONS];
    lottery_t after_tick[POSITIONS]; /* empty for a state, and for a position that cannot be */
    lottery_t after_start[STATES][CHOICES];
} oracle_t;

static uint32_t under_way(uint32_t state, uint32_t choice, uint32_t run) {
    assert_true(state < STATES && choice < CHOICES && run < TICKS);
    return GIVEN_UP + 1 + (state * CHOICES + choice) * TICKS + run;
}

/* Where an agent is `run` ticks into a move that has not ended before. */
static lottery_t spread_of(const mssp_instance *instance, uint32_t state, uint32_t choice,
                           uint32_t run) {
    const mssp_model *model = mssp_instance_model(instance);
    lottery_t spread = {0};
    double total = 0;
    for (uint32_t b = 0; b < mssp_model_branches(model, state, choice); b++) {
        mssp_branch branch = mssp_model_branch(model, state, choice, b);
        uint32_t ticks =
            mssp_instance_clock(instance) ? branch_ticks(instance, state, choice, b) : 1;
        if (ticks >= run) {
            spread.position[spread.count] =
                ticks == run ? branch.successor : under_way(state, choice, run);
            spread.chance[spread.count++] = branch.weight;
            total += branch.weight;
        }
    }
    for (uint32_t i = 0; i < spread.count; i++) {
        spread.chance[i] /= total;
    }
    return spread;
}

static bool is_avoided(const mssp_instance *instance, uint32_t state) {
    const mssp_question *question = mssp_instance_question(instance);
    for (uint32_t i = 0; i < question->avoided_count; i++) {
        if (question->avoided[i] == state) {
            return true;
        }
    }
    return false;
}

static uint32_t choices_in(const mssp_instance *instance, uint32_t state) {
    const mssp_model *model = mssp_instance_model(instance);
    return state >= mssp_model_states(model) || is_avoided(instance, state)
               ? 0
               : mssp_model_choice_count(model, state);
}

static bool has_arrived(const mssp_instance *instance, uint32_t agent, uint32_t position) {
    return agent < mssp_instance_agents(instance) && position < STATES &&
           mssp_instance_is_target(instance, agent, position);
}

static double expect(double values[POSITIONS][POSITIONS], const lottery_t *a, const lottery_t *b) {
    double sum = 0;
    for (uint32_t i = 0; i < a->count; i++) {
        for (uint32_t j = 0; j < b->count; j++) {
            sum += a->chance[i] * b->chance[j] * values[a->position[i]][b->position[j]];
        }
    }
    return sum;
}

static double best_gain(oracle_t *oracle, uint32_t a, uint32_t b) {
    if (has_arrived(oracle->instance, 0, a) || has_arrived(oracle->instance, 1, b)) {
        return oracle->left;
    }
    if (a >= STATES && b >= STATES) {
        return expect(oracle->next, &oracle->after_tick[a], &oracle->after_tick[b]);
    }
    double best = oracle->now[a < STATES ? GIVEN_UP : a][b < STATES ? GIVEN_UP : b];
    for (uint32_t c = 0; c < choices_in(oracle->instance, a); c++) {
        best =
            fmax(best, expect(oracle->now, &oracle->after_start[a][c], &(lottery_t){1, {b}, {1}}));
    }
    for (uint32_t c = 0; c < choices_in(oracle->instance, b); c++) {
        best =
            fmax(best, expect(oracle->now, &(lottery_t){1, {a}, {1}}, &oracle->after_start[b][c]));
    }
    return best;
}

static bool is_possible(const oracle_t *oracle, uint32_t position) {
    return position < STATES || oracle->after_tick[position].count > 0;
}

/* Instant moves need the least fixed point within the tick. */
static void go_back_one_tick(oracle_t *oracle) {
    for (uint32_t a = 0; a < POSITIONS; a++) {
        for (uint32_t b = 0; b < POSITIONS; b++) {
            oracle->next[a][b] = oracle->now[a][b];
            oracle->now[a][b] = 0;
        }
    }
    for (double change = 1; change > 1e-14;) {
        change = 0;
        for (uint32_t a = POSITIONS; a-- > 0;) {
            for (uint32_t b = POSITIONS; is_possible(oracle, a) && b-- > 0;) {
                double gain = is_possible(oracle, b) ? best_gain(oracle, a, b) : 0;
                change = fmax(change, gain - oracle->now[a][b]);
                oracle->now[a][b] = gain;
            }
        }
    }
}

static void list_moves(oracle_t *oracle) {
    oracle->after_tick[GIVEN_UP] = (lottery_t){1, {GIVEN_UP}, {1}};
    for (uint32_t s = 0; s < STATES; s++) {
        for (uint32_t c = 0; c < choices_in(oracle->instance, s); c++) {
            for (uint32_t run = 0; run < TICKS; run++) {
                oracle->after_tick[under_way(s, c, run)] =
                    spread_of(oracle->instance, s, c, run + 1);
            }
            oracle->after_start[s][c] = spread_of(oracle->instance, s, c, 0);
        }
    }
}

double naive_capped_optimum(const mssp_instance *capped) {
    oracle_t *oracle = calloc(1, sizeof *oracle);
    assert_non_null(oracle);
    assert_true(mssp_instance_agents(capped) <= 2 &&
                mssp_model_states(mssp_instance_model(capped)) <= STATES);
    oracle->instance = capped;
    list_moves(oracle);
    double tick = mssp_instance_tick(capped), cap = mssp_instance_question_number(capped) / tick;
    for (uint32_t time = (uint32_t)ceil(cap); time-- > 0;) {
        oracle->left = cap - time;
        go_back_one_tick(oracle);
    }
    uint32_t second = mssp_instance_agents(capped) == 2 ? mssp_instance_start(capped, 1) : GIVEN_UP;
    double gain = oracle->now[mssp_instance_start(capped, 0)][second];
    free(oracle);
    return (cap - gain) * tick;
}
