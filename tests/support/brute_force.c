/* A plan is an opening, which lasts for the steps on the clock, and a rule for all later steps. For
 * each combination of rules the product chain is solved, and then every combination of openings is
 * valued against it. So no sum is cut off, however slowly the model mixes. */
#include "brute_force.h"

#include <math.h>
#include <string.h>

#include "testing.h"

enum {
    MAX_CLOCK = 6,
    MAX_OPENINGS = 512,
    MAX_CONFIGURATIONS = BRUTE_STATES * BRUTE_STATES * BRUTE_STATES
};

typedef struct {
    double survival[MAX_CLOCK]; /* the chance of not having arrived at each time */
    double mass[BRUTE_STATES];  /* where the agent is at the end, if it has not arrived */
} opening_t;

typedef struct {
    const mssp_instance *instance;
    const mssp_model *model;
    const fixed_choices_t *fixed;
    uint32_t agents, states, configurations, clock;
    opening_t openings[BRUTE_AGENTS][MAX_OPENINGS];
    uint32_t opening_count[BRUTE_AGENTS];
    uint32_t rule[BRUTE_AGENTS][BRUTE_STATES];
    /* The product chain under the rules. Its last column is the first arrival. */
    double chain[MAX_CONFIGURATIONS][MAX_CONFIGURATIONS + 1], steps[MAX_CONFIGURATIONS];
} search_t;

/* The second test shows the compiler that a recursion over the agents stays inside the arrays. */
static bool is_past_last(const search_t *search, uint32_t agent) {
    return agent == search->agents || agent == BRUTE_AGENTS;
}

/* Counts through the agent's rules, where a state without `mass` does not matter unless that is
 * NULL. After the last rule it returns false, and leaves the first. */
static bool next_rule(const search_t *search, uint32_t agent, const double *mass, uint32_t *rule) {
    for (uint32_t s = 0; s < search->states; s++) {
        if (!search->fixed->is_fixed[agent][s] && (!mass || mass[s] > 0) &&
            ++rule[s] < mssp_model_choice_count(search->model, s)) {
            return true;
        }
        rule[s] = 0;
    }
    return false;
}

static mssp_row row_of(const search_t *search, uint32_t agent, uint32_t state,
                       const uint32_t *rule) {
    const fixed_choices_t *fixed = search->fixed;
    return mssp_model_row(search->model, state,
                          fixed->is_fixed[agent][state] ? fixed->choice[agent][state]
                                                        : rule[state]);
}

static void list_openings(search_t *search, uint32_t agent, uint32_t time,
                          const opening_t *so_far) {
    if (time == search->clock || time == MAX_CLOCK) {
        assert_true(search->opening_count[agent] < MAX_OPENINGS);
        search->openings[agent][search->opening_count[agent]++] = *so_far;
        return;
    }
    uint32_t rule[BRUTE_STATES] = {0};
    do {
        opening_t longer = *so_far;
        memset(longer.mass, 0, sizeof longer.mass);
        for (uint32_t s = 0; s < search->states; s++) {
            longer.survival[time] += so_far->mass[s];
            mssp_row row = row_of(search, agent, s, rule);
            for (uint32_t i = 0; i < row.count; i++) {
                if (!mssp_instance_is_target(search->instance, agent, row.successors[i])) {
                    longer.mass[row.successors[i]] += so_far->mass[s] * row.weights[i] / row.total;
                }
            }
        }
        list_openings(search, agent, time + 1, &longer);
    } while (next_rule(search, agent, so_far->mass, rule));
}

/* A configuration's number has a digit for each agent, and the first agent's is the lowest.
 * `digits` has those from `agent` on, and `unit` is the worth of that agent's digit. */
static void add_outcomes(const search_t *search, uint32_t agent, uint32_t digits, uint32_t unit,
                         double chance, double *columns, double *arrival) {
    if (is_past_last(search, agent)) {
        *columns += chance;
        return;
    }
    mssp_row row = row_of(search, agent, digits % search->states, search->rule[agent]);
    for (uint32_t i = 0; i < row.count; i++) {
        double both = chance * row.weights[i] / row.total;
        if (mssp_instance_is_target(search->instance, agent, row.successors[i])) {
            *arrival += both;
        } else {
            add_outcomes(search, agent + 1, digits / search->states, unit * search->states, both,
                         columns + (size_t)unit * row.successors[i], arrival);
        }
    }
}

/* Redirects every edge into `gone` to where that leads. Nothing is subtracted, so a cycle that is
 * rarely left loses no digits. */
static void eliminate(search_t *search, uint32_t gone) {
    uint32_t size = search->configurations;
    double leaving = 0;
    search->chain[gone][gone] = 0;
    for (uint32_t to = 0; to <= size; to++) {
        leaving += search->chain[gone][to];
    }
    for (uint32_t from = 0; from < size; from++) {
        double entering = search->chain[from][gone];
        search->chain[from][gone] = 0;
        if (entering > 0) {
            search->steps[from] +=
                leaving > 0 ? entering / leaving * search->steps[gone] : INFINITY;
            for (uint32_t to = 0; leaving > 0 && to <= size; to++) {
                search->chain[from][to] += entering / leaving * search->chain[gone][to];
            }
        }
    }
}

static void solve_chain(search_t *search) {
    uint32_t size = search->configurations;
    for (uint32_t from = 0; from < size; from++) {
        double *row = search->chain[from];
        memset(row, 0, (size + 1) * sizeof *row);
        add_outcomes(search, 0, from, 1, 1, row, row + size);
        search->steps[from] = 1;
    }
    for (uint32_t gone = 0; gone < size; gone++) {
        eliminate(search, gone);
    }
    for (uint32_t from = 0; from < size; from++) {
        double arrival = search->chain[from][size];
        search->steps[from] = arrival > 0 ? search->steps[from] / arrival : INFINITY;
    }
}

/* Tries the openings from `agent` on. `survival` is the product over the agents before it, and
 * `steps` has the expected steps after the clock for the `size` configurations of the rest. */
static double best_openings(const search_t *search, uint32_t agent, const double *survival,
                            const double *steps, uint32_t size) {
    if (is_past_last(search, agent)) {
        double value = steps[0];
        for (uint32_t t = 0; t < search->clock; t++) {
            value += survival[t];
        }
        return value;
    }
    double best = INFINITY;
    for (uint32_t i = 0; i < search->opening_count[agent]; i++) {
        const opening_t *opening = &search->openings[agent][i];
        double product[MAX_CLOCK] = {0}, rest[MAX_CONFIGURATIONS / BRUTE_STATES] = {0};
        for (uint32_t t = 0; t < search->clock; t++) {
            product[t] = survival[t] * opening->survival[t];
        }
        for (uint32_t c = 0; c < size; c++) {
            double mass = opening->mass[c % search->states];
            rest[c / search->states] += mass > 0 ? mass * steps[c] : 0;
        }
        best = fmin(best, best_openings(search, agent + 1, product, rest, size / search->states));
    }
    return best;
}

static double best_rules(search_t *search, uint32_t agent) {
    if (is_past_last(search, agent)) {
        static const double ones[MAX_CLOCK] = {1, 1, 1, 1, 1, 1};
        solve_chain(search);
        return best_openings(search, 0, ones, search->steps, search->configurations);
    }
    double best = INFINITY;
    do {
        best = fmin(best, best_rules(search, agent + 1));
    } while (next_rule(search, agent, NULL, search->rule[agent]));
    return best;
}

double brute_force(const mssp_instance *instance, uint32_t clock, const fixed_choices_t *fixed) {
    static const fixed_choices_t none = {0};
    search_t *search = test_calloc(1, sizeof *search);
    search->instance = instance;
    search->model = mssp_instance_model(instance);
    search->fixed = fixed ? fixed : &none;
    search->agents = mssp_instance_agents(instance);
    search->states = mssp_model_states(search->model);
    search->clock = clock;
    search->configurations = 1;
    assert_true(search->agents <= BRUTE_AGENTS && search->states <= BRUTE_STATES);
    assert_true(clock <= MAX_CLOCK);
    for (uint32_t agent = 0; agent < search->agents; agent++) {
        uint32_t start = mssp_instance_start(instance, agent);
        assert_false(mssp_instance_is_target(instance, agent, start));
        opening_t empty = {0};
        empty.mass[start] = 1;
        list_openings(search, agent, 0, &empty);
        search->configurations *= search->states;
    }
    double best = best_rules(search, 0);
    test_free(search);
    return best;
}
