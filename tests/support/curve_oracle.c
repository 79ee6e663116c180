#include "curve_oracle.h"

#include <stdio.h>
#include <string.h>

#include "fixtures.h"
#include "support/random.h"

enum { STATES = 8, TARGET = STATES - 1, LENGTH = STATES + 1, MAX_AGENTS = 4, MAX_PLANS = 64 };

static double chance_of_too_few(const mssp_instance *instance, const double *const *curves,
                                size_t t) {
    uint32_t agents = mssp_instance_agents(instance);
    double sum = 0;
    for (uint32_t arrived = 0; arrived < 1U << agents; arrived++) {
        double chance = (uint32_t)__builtin_popcount(arrived) < mssp_instance_arrivals(instance);
        for (uint32_t agent = 0; chance > 0 && agent < agents && curves[agent]; agent++) {
            chance *= arrived >> agent & 1 ? 1 - curves[agent][t] : curves[agent][t];
        }
        sum += chance;
    }
    return sum;
}

double value_by_definition(const mssp_instance *instance, const double *const *curves,
                           size_t length) {
    mssp_question_kind kind = mssp_instance_question(instance)->kind;
    double number = mssp_instance_question_number(instance), tick = mssp_instance_tick(instance);
    double never = chance_of_too_few(instance, curves, length - 1), later = 0, best = INFINITY;
    if (kind == MSSP_QUESTION_DEADLINE) {
        return chance_of_too_few(instance, curves, (size_t)fmin(number / tick, (double)length - 1));
    }
    for (size_t t = length; t-- > 0;) {
        double late = chance_of_too_few(instance, curves, t), time = (double)t * tick;
        later += late * (kind == MSSP_QUESTION_CAP ? fmax(0, fmin(tick, number - time)) : tick);
        if (kind == MSSP_QUESTION_CONFIDENCE && late <= (1 - number) * (1 + 1e-12)) {
            best = time;
        } else if (kind == MSSP_QUESTION_CVAR) {
            best = fmin(best, time + later / number);
        }
    }
    if (kind == MSSP_QUESTION_CAP || kind == MSSP_QUESTION_CONFIDENCE) {
        return kind == MSSP_QUESTION_CAP ? later : best;
    }
    return never > 1e-14 ? INFINITY : kind == MSSP_QUESTION_CVAR ? best : later;
}

mssp_instance *forward_instance(uint32_t seed, uint32_t agents, bool has_dead_end) {
    static const uint32_t target = TARGET;
    random_source_t random = random_seeded(seed);
    char text[1024] = "";
    int used = 0;
    for (uint32_t s = 0; s < TARGET; s++) {
        uint32_t next = has_dead_end && s == TARGET - 1   ? s
                        : has_dead_end && s == TARGET - 2 ? TARGET
                                                          : s + 1;
        for (uint32_t gamble = 0; s < 3 && gamble < (s == 0 ? 3U : 2U); gamble++) {
            uint32_t near = s + 1 + random_below(&random, 3), tenths = 1 + random_below(&random, 9);
            used += sprintf(text + used, "%u %u:%u/10 %u:%u/10;", s, near, tenths,
                            near + 1 + random_below(&random, TARGET - near), 10 - tenths);
        }
        used += s < 3 ? 0 : sprintf(text + used, "%u %u:1;", s, next);
    }
    sprintf(text + used, "%d %d:1", TARGET, TARGET);
    uint32_t others = agents > 1 && seed % 3 == 0;
    mssp_agents groups[] = {{agents - others, 0, &target, 1},
                            {1, seed % 12 == 0 ? TARGET : 1, &target, 1}};
    return instance_from(model_from(text), groups, 1 + others);
}

typedef struct {
    const mssp_instance *instance;
    double plans[MAX_AGENTS][MAX_PLANS][LENGTH];
    uint32_t count[MAX_AGENTS];
    const double *chosen[MAX_AGENTS];
} search_t;

/* Decides the pairs of a time and a state in order. mass[t][s] is final once they are reached. */
static void list_plans(search_t *search, uint32_t agent, uint32_t pair,
                       double mass[LENGTH + 1][STATES]) {
    uint32_t t = pair / STATES, s = pair % STATES;
    if (t == LENGTH) {
        assert_true(search->count[agent] < MAX_PLANS);
        double *curve = search->plans[agent][search->count[agent]++];
        for (uint32_t at = 0; at < LENGTH * STATES; at++) {
            curve[at / STATES] += at % STATES == TARGET ? 0 : mass[at / STATES][at % STATES];
        }
        return;
    }
    const mssp_model *model = mssp_instance_model(search->instance);
    for (uint32_t c = 0; c < (mass[t][s] > 0 ? mssp_model_choice_count(model, s) : 1); c++) {
        double after[LENGTH + 1][STATES];
        memcpy(after, mass, sizeof after);
        mssp_row row = mssp_model_row(model, s, c);
        for (uint32_t i = 0; i < row.count; i++) {
            after[t + 1][row.successors[i]] += mass[t][s] * row.weights[i] / row.total;
        }
        list_plans(search, agent, pair + 1, after);
    }
}

/* Like agents take their plans in ascending order. */
static double best_from(search_t *search, uint32_t agent, uint32_t first) {
    const mssp_instance *instance = search->instance;
    if (agent == mssp_instance_agents(instance) || agent == MAX_AGENTS) {
        return value_by_definition(instance, search->chosen, LENGTH);
    }
    bool is_like_last = agent > 0 && mssp_instance_start(instance, agent) ==
                                         mssp_instance_start(instance, agent - 1);
    double best = INFINITY;
    for (uint32_t plan = is_like_last ? first : 0; plan < search->count[agent]; plan++) {
        search->chosen[agent] = search->plans[agent][plan];
        best = fmin(best, best_from(search, agent + 1, plan));
    }
    return best;
}

double best_of_all_plans(const mssp_instance *instance) {
    search_t search = {.instance = instance};
    assert_true(mssp_instance_agents(instance) <= MAX_AGENTS);
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
        double mass[LENGTH + 1][STATES] = {{0}};
        mass[0][mssp_instance_start(instance, agent)] = 1;
        list_plans(&search, agent, 0, mass);
    }
    return best_from(&search, 0, 0);
}
