#include "oracle.h"

#include <math.h>
#include <mssp/question.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SWEEPS = 3000, TERMS = 400, MAX_STATES = 16 };

typedef struct {
    const mssp_instance *instance;
    const mssp_model *model;
    uint32_t states[8], choices[8];
    double *values;
} product;

/* An agent that has arrived stays in its target. */
static double expect(const product *p, uint32_t agent, size_t index, uint32_t arrivals) {
    if (arrivals == mssp_instance_arrivals(p->instance)) {
        return 0;
    }
    if (agent == mssp_instance_agents(p->instance)) {
        return p->values[index];
    }
    index *= mssp_model_states(p->model);
    if (mssp_instance_is_target(p->instance, agent, p->states[agent])) {
        return expect(p, agent + 1, index + p->states[agent], arrivals + 1);
    }
    mssp_row row = mssp_model_row(p->model, p->states[agent], p->choices[agent]);
    double sum = 0;
    for (uint32_t i = 0; i < row.count; i++) {
        bool arrives = mssp_instance_is_target(p->instance, agent, row.successors[i]);
        sum += row.weights[i] / row.total *
               expect(p, agent + 1, index + row.successors[i], arrivals + arrives);
    }
    return sum;
}

static double best_step(product *p, uint32_t agent) {
    if (agent == mssp_instance_agents(p->instance)) {
        return 1 + expect(p, 0, 0, 0);
    }
    double best = INFINITY;
    for (uint32_t c = 0; c < mssp_model_choice_count(p->model, p->states[agent]); c++) {
        p->choices[agent] = c;
        best = fmin(best, best_step(p, agent + 1));
    }
    return best;
}

double oracle_coordinated(const mssp_instance *instance) {
    product p = {.instance = instance, .model = mssp_instance_model(instance)};
    uint32_t agents = mssp_instance_agents(instance), states = mssp_model_states(p.model);
    size_t size = 1, start = 0;
    for (uint32_t agent = 0; agent < agents; agent++) {
        size *= states;
        start = start * states + mssp_instance_start(instance, agent);
    }
    p.values = calloc(size, sizeof *p.values);
    double value = 0;
    for (int sweep = 0, quiet = 0; p.values && sweep < MAX_SWEEPS && quiet < 30; sweep++) {
        for (size_t index = 0; index < size; index++) {
            for (size_t agent = agents, rest = index; agent-- > 0; rest /= states) {
                p.states[agent] = (uint32_t)(rest % states);
            }
            p.values[index] = best_step(&p, 0);
        }
        quiet = p.values[start] - value < 1e-13 ? quiet + 1 : 0;
        value = p.values[start];
    }
    free(p.values);
    return value;
}

static bool next_rule(const mssp_model *model, uint32_t *rule) {
    for (uint32_t s = 0; s < mssp_model_states(model); s++) {
        if (++rule[s] < mssp_model_choice_count(model, s)) {
            return true;
        }
        rule[s] = 0;
    }
    return false;
}

/* Multiplies the others' survival by this agent's, until the product vanishes. */
static void apply_rule(const mssp_instance *instance, uint32_t agent, const uint32_t *rule,
                       const double *others, double *terms) {
    const mssp_model *model = mssp_instance_model(instance);
    double mass[MAX_STATES] = {0};
    mass[mssp_instance_start(instance, agent)] = 1;
    for (int t = 0; t < TERMS && (t == 0 || terms[t - 1] > 1e-15); t++) {
        double next[MAX_STATES] = {0};
        for (uint32_t s = 0; s < mssp_model_states(model); s++) {
            if (mass[s] > 0 && !mssp_instance_is_target(instance, agent, s)) {
                terms[t] += mass[s] * others[t];
                mssp_row row = mssp_model_row(model, s, rule[s]);
                for (uint32_t i = 0; i < row.count; i++) {
                    next[row.successors[i]] += mass[s] * row.weights[i] / row.total;
                }
            }
        }
        memcpy(mass, next, sizeof mass);
    }
}

static double best_completion(const mssp_instance *instance, uint32_t agent, const double *others) {
    double best = 0;
    if (agent == mssp_instance_agents(instance)) {
        for (int t = 0; t < TERMS && others[t] > 0; t++) {
            best += others[t];
        }
        return others[TERMS - 1] > 1e-13 ? INFINITY : best;
    }
    uint32_t rule[MAX_STATES] = {0};
    best = INFINITY;
    do {
        double terms[TERMS] = {0};
        apply_rule(instance, agent, rule, others, terms);
        best = fmin(best, best_completion(instance, agent + 1, terms));
    } while (next_rule(mssp_instance_model(instance), rule));
    return best;
}

double oracle_memoryless(const mssp_instance *instance) {
    double ones[TERMS];
    for (int t = 0; t < TERMS; t++) {
        ones[t] = 1;
    }
    return best_completion(instance, 0, ones);
}
