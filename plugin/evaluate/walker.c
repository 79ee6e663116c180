#include "evaluate/walker.h"

#include <stdlib.h>
#include <string.h>

#include "model/model.h"

typedef struct {
    uint32_t team, rule, plan, squad;
} role;

static int compare_roles(const void *left, const void *right) {
    return memcmp(left, right, sizeof(role));
}

static void add_random_node(chain *process, const arena *field, const mssp_model *model,
                            const mssp_rule *rule, uint32_t state, uint32_t now) {
    uint32_t memory = rule->memory;
    uint32_t choices = field->first_choice[state + 1] - field->first_choice[state];
    size_t first = model->first_choice[field->original[state]];
    double arrive = 0, total = 0;
    for (uint32_t i = 0; i < choices * memory; i++) {
        total += rule->weights[((first + i / memory) * memory + now) * memory + i % memory];
    }
    for (uint32_t i = 0; i < choices * memory; i++) {
        uint32_t c = field->first_choice[state] + i / memory, next = i % memory;
        double weight =
            rule->weights[((first + i / memory) * memory + now) * memory + next] / total;
        arrive += weight * field->arrive[c];
        for (uint32_t e = field->first_edge[c]; weight > 0 && e < field->first_edge[c + 1]; e++) {
            chain_add_edge(process, field->successor[e] * memory + next,
                           weight * field->probability[e]);
        }
    }
    chain_end_node(process, arrive, 1);
}

static void lay_course(course *route, const problem *task, const mssp_rule *rule) {
    const arena *field = &task->teams[route->team].field;
    for (uint32_t s = 0; s < field->states; s++) {
        if (rule->choices) {
            uint32_t c = field->first_choice[s] + rule->choices[field->original[s]];
            chain_add_choice(&route->process, field, c, 1);
            chain_end_node(&route->process, field->arrive[c], 1);
            continue;
        }
        for (uint32_t now = 0; now < rule->memory; now++) {
            add_random_node(&route->process, field, mssp_instance_model(task->instance), rule, s,
                            now);
        }
    }
}

static mssp_status add_walker(crowd *agents, const mssp_strategy *profile, const role *part,
                              mssp_error *err) {
    const mssp_rule *rule = mssp_strategy_rule(profile, part->rule);
    course *route = &agents->courses[agents->course_count > 0 ? agents->course_count - 1 : 0];
    if (agents->course_count == 0 || route->rule != part->rule || route->team != part->team) {
        route = &agents->courses[agents->course_count++];
        *route = (course){.rule = part->rule, .team = part->team};
        lay_course(route, agents->task, rule);
    }
    const mssp_plan *plan = mssp_strategy_plan(profile, part->plan);
    walker *group = &agents->walkers[agents->walker_count++];
    *group = (walker){.route = route, .plan = part->plan, .squad = part->squad, .survival = 1};
    if (plan->departure_count > 0) {
        group->next_departure = plan->departures;
        group->departures_end = plan->departures + plan->departure_count;
    }
    uint32_t start = agents->task->squads[part->squad].start * rule->memory;
    bool placed = VECTOR_PUSH(&agents->memory, group->now.nodes, start) &&
                  VECTOR_PUSH(&agents->memory, group->now.mass, 1);
    return placed && !route->process.memory.failed ? MSSP_OK : FAIL_MEMORY(err);
}

static size_t sort_roles(const problem *task, const mssp_strategy *profile, role *roles) {
    for (uint32_t agent = 0; agent < task->agents; agent++) {
        uint32_t plan = mssp_strategy_plan_of(profile, agent), index = task->squad_of[agent];
        roles[agent] =
            (role){task->squads[index].team, mssp_strategy_plan(profile, plan)->rule, plan, index};
    }
    qsort(roles, task->agents, sizeof *roles, compare_roles);
    size_t distinct = 1;
    for (uint32_t i = 1; i < task->agents; i++) {
        distinct += compare_roles(&roles[i - 1], &roles[i]) != 0;
    }
    return distinct;
}

mssp_status crowd_gather(crowd *agents, const problem *task, const mssp_strategy *profile,
                         mssp_error *err) {
    *agents = (crowd){.task = task};
    role *roles = POOL_NEW(&agents->memory, role, task->agents);
    if (!roles) {
        return FAIL_MEMORY(err);
    }
    size_t distinct = sort_roles(task, profile, roles), nodes = 0;
    agents->courses = POOL_NEW(&agents->memory, course, distinct);
    agents->walkers = POOL_NEW(&agents->memory, walker, distinct);
    if (agents->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t i = 0; i < task->agents; i++) {
        if (i == 0 || compare_roles(&roles[i - 1], &roles[i]) != 0) {
            TRY(add_walker(agents, profile, &roles[i], err));
            nodes = more(nodes, chain_nodes(&agents->courses[agents->course_count - 1].process));
        }
        agents->walkers[agents->walker_count - 1].count++;
    }
    agents->position = POOL_NEW(&agents->memory, uint32_t, nodes);
    return agents->position ? MSSP_OK : FAIL_MEMORY(err);
}

void crowd_free(crowd *agents) {
    for (uint32_t i = 0; i < agents->course_count; i++) {
        chain_free(&agents->courses[i].process);
    }
    pool_release(&agents->memory);
}

const walker *crowd_walker_of(const crowd *agents, const mssp_strategy *profile, uint32_t agent) {
    const walker *group = agents->walkers;
    while (group->plan != mssp_strategy_plan_of(profile, agent) ||
           group->squad != agents->task->squad_of[agent]) {
        group++;
    }
    return group;
}

static int compare_departure_state(const void *state, const void *departure) {
    uint32_t left = *(const uint32_t *)state, right = ((const mssp_departure *)departure)->state;
    return (left > right) - (left < right);
}

static bool send(crowd *agents, double mass, const uint32_t *successor, const double *probability,
                 uint32_t count) {
    spread *next = &agents->next;
    if (!VECTOR_RESERVE(&agents->memory, next->nodes, count) ||
        !VECTOR_RESERVE(&agents->memory, next->mass, count)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *at = &agents->position[successor[i]];
        if (*at >= next->nodes.count || next->nodes.at[*at] != successor[i]) {
            *at = (uint32_t)next->nodes.count;
            next->nodes.at[next->nodes.count++] = successor[i];
            next->mass.at[next->mass.count++] = 0;
        }
        next->mass.at[*at] += mass * probability[i];
    }
    agents->work += count + 1;
    return true;
}

static bool move_node(crowd *agents, const walker *group, size_t departures, size_t i) {
    const arena *field = &agents->task->teams[group->route->team].field;
    uint32_t node = group->now.nodes.at[i];
    /* Arithmetic on subnormal numbers is slow, and such mass cannot show in any result. */
    double mass = group->now.mass.at[i] > 1e-250 ? group->now.mass.at[i] : 0;
    const mssp_departure *turn = departures == 0
                                     ? NULL
                                     : bsearch(&field->original[node], group->next_departure,
                                               departures, sizeof *turn, compare_departure_state);
    if (turn) {
        const uint32_t *first = &field->first_edge[field->first_choice[node] + turn->choice];
        return send(agents, mass, field->successor + first[0], field->probability + first[0],
                    first[1] - first[0]);
    }
    const chain *process = &group->route->process;
    const uint32_t *first = &process->first_edge.at[node];
    return first[0] == first[1] || send(agents, mass, process->successor.at + first[0],
                                        process->probability.at + first[0], first[1] - first[0]);
}

static bool step_walker(crowd *agents, walker *group) {
    const mssp_departure *later = group->next_departure;
    size_t departures = 0;
    for (; later != group->departures_end && later->step == agents->step; later++) {
        departures++;
    }
    agents->next.nodes.count = agents->next.mass.count = 0;
    for (size_t i = 0; i < group->now.nodes.count; i++) {
        if (!move_node(agents, group, departures, i)) {
            return false;
        }
    }
    spread moved = agents->next;
    agents->next = group->now;
    group->now = moved;
    group->next_departure = later;
    group->survival = 0;
    for (size_t i = 0; i < moved.mass.count; i++) {
        group->survival += moved.mass.at[i];
    }
    return true;
}

mssp_status crowd_step(crowd *agents, mssp_error *err) {
    for (uint32_t w = 0; w < agents->walker_count; w++) {
        if (!step_walker(agents, &agents->walkers[w])) {
            return FAIL_MEMORY(err);
        }
    }
    agents->step++;
    return MSSP_OK;
}

double crowd_survival(const crowd *agents, const walker *except) {
    double product = 1;
    for (uint32_t w = 0; w < agents->walker_count; w++) {
        const walker *group = &agents->walkers[w];
        product *= power(least(group->survival, 1), group->count - (group == except));
    }
    return product;
}
