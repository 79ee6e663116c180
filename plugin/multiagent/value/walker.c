#include "multiagent/value/walker.h"

#include <stdlib.h>
#include <string.h>

#include "model/model.h"

typedef struct {
    uint32_t team, rule, plan, group;
} role_t;

static int compare_roles(const void *left, const void *right) {
    return memcmp(left, right, sizeof(role_t));
}

static void add_random_node(chain_t *chain, const mdp_t *mdp, const mssp_model *model,
                            const mssp_rule *rule, uint32_t state, uint32_t now) {
    uint32_t memory = rule->memory;
    uint32_t choices = mdp->first_choice[state + 1] - mdp->first_choice[state];
    size_t first = model->first_choice[mdp->model_state[state]];
    double arrive = 0, total = 0;
    for (uint32_t i = 0; i < choices * memory; i++) {
        total += rule->weights[((first + i / memory) * memory + now) * memory + i % memory];
    }
    for (uint32_t i = 0; i < choices * memory; i++) {
        uint32_t c = mdp->first_choice[state] + i / memory, next = i % memory;
        double weight =
            rule->weights[((first + i / memory) * memory + now) * memory + next] / total;
        arrive += weight * mdp->arrive[c];
        for (uint32_t e = mdp->first_edge[c]; weight > 0 && e < mdp->first_edge[c + 1]; e++) {
            chain_add_edge(chain, mdp->successor[e] * memory + next, weight * mdp->probability[e]);
        }
    }
    chain_end_node(chain, arrive, 1);
}

static void lay_course(course_t *route, const problem_t *problem, const mssp_rule *rule) {
    const mdp_t *mdp = &problem->teams[route->team].mdp;
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (rule->choices) {
            uint32_t c = mdp->first_choice[s] + rule->choices[mdp->model_state[s]];
            chain_add_choice(&route->chain, mdp, c, 1);
            chain_end_node(&route->chain, mdp->arrive[c], 1);
            continue;
        }
        for (uint32_t now = 0; now < rule->memory; now++) {
            add_random_node(&route->chain, mdp, mssp_instance_model(problem->instance), rule, s,
                            now);
        }
    }
}

static mssp_status add_walker(crowd_t *agents, const mssp_strategy *profile, const role_t *part,
                              mssp_error *err) {
    const mssp_rule *rule = mssp_strategy_rule(profile, part->rule);
    course_t *route = &agents->courses[agents->course_count > 0 ? agents->course_count - 1 : 0];
    if (agents->course_count == 0 || route->rule != part->rule || route->team != part->team) {
        route = &agents->courses[agents->course_count++];
        *route = (course_t){.rule = part->rule, .team = part->team};
        lay_course(route, agents->problem, rule);
    }
    const mssp_plan *plan = mssp_strategy_plan(profile, part->plan);
    walker_t *group = &agents->walkers[agents->walker_count++];
    *group = (walker_t){.route = route, .plan = part->plan, .group = part->group, .survival = 1};
    if (plan->departure_count > 0) {
        group->next_departure = plan->departures;
        group->departures_end = plan->departures + plan->departure_count;
    }
    uint32_t start = agents->problem->groups[part->group].start * rule->memory;
    bool placed = VECTOR_PUSH(&agents->memory, group->now.nodes, start) &&
                  VECTOR_PUSH(&agents->memory, group->now.mass, 1);
    return placed && !route->chain.memory.failed ? MSSP_OK : FAIL_MEMORY(err);
}

static size_t sort_roles(const problem_t *problem, const mssp_strategy *profile, role_t *roles) {
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        uint32_t plan = mssp_strategy_plan_of(profile, agent), index = problem->group_of[agent];
        roles[agent] = (role_t){problem->groups[index].team,
                                mssp_strategy_plan(profile, plan)->rule, plan, index};
    }
    qsort(roles, problem->agents, sizeof *roles, compare_roles);
    size_t distinct = 1;
    for (uint32_t i = 1; i < problem->agents; i++) {
        distinct += compare_roles(&roles[i - 1], &roles[i]) != 0;
    }
    return distinct;
}

mssp_status crowd_gather(crowd_t *agents, const problem_t *problem, const mssp_strategy *profile,
                         mssp_error *err) {
    *agents = (crowd_t){.problem = problem};
    role_t *roles = POOL_NEW(&agents->memory, role_t, problem->agents);
    if (!roles) {
        return FAIL_MEMORY(err);
    }
    size_t distinct = sort_roles(problem, profile, roles), nodes = 0;
    agents->courses = POOL_NEW(&agents->memory, course_t, distinct);
    agents->walkers = POOL_NEW(&agents->memory, walker_t, distinct);
    if (agents->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t i = 0; i < problem->agents; i++) {
        if (i == 0 || compare_roles(&roles[i - 1], &roles[i]) != 0) {
            TRY(add_walker(agents, profile, &roles[i], err));
            nodes = more(nodes, chain_nodes(&agents->courses[agents->course_count - 1].chain));
        }
        agents->walkers[agents->walker_count - 1].count++;
    }
    agents->position = POOL_NEW(&agents->memory, uint32_t, nodes);
    return agents->position ? MSSP_OK : FAIL_MEMORY(err);
}

void crowd_free(crowd_t *agents) {
    for (uint32_t i = 0; i < agents->course_count; i++) {
        chain_free(&agents->courses[i].chain);
    }
    pool_release(&agents->memory);
}

const walker_t *crowd_walker_of(const crowd_t *agents, const mssp_strategy *profile,
                                uint32_t agent) {
    const walker_t *group = agents->walkers;
    while (group->plan != mssp_strategy_plan_of(profile, agent) ||
           group->group != agents->problem->group_of[agent]) {
        group++;
    }
    return group;
}

static int compare_departure_state(const void *state, const void *departure) {
    uint32_t left = *(const uint32_t *)state, right = ((const mssp_departure *)departure)->state;
    return (left > right) - (left < right);
}

static bool send(crowd_t *agents, double mass, const uint32_t *successor, const double *probability,
                 uint32_t count) {
    spread_t *next = &agents->next;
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

static bool move_node(crowd_t *agents, const walker_t *group, size_t departures, size_t i) {
    const mdp_t *mdp = &agents->problem->teams[group->route->team].mdp;
    uint32_t node = group->now.nodes.at[i];
    /* Arithmetic on subnormal numbers is slow, and such mass cannot show in any result. */
    double mass = group->now.mass.at[i] > 1e-250 ? group->now.mass.at[i] : 0;
    const mssp_departure *turn = departures == 0
                                     ? NULL
                                     : bsearch(&mdp->model_state[node], group->next_departure,
                                               departures, sizeof *turn, compare_departure_state);
    if (turn) {
        const uint32_t *first = &mdp->first_edge[mdp->first_choice[node] + turn->choice];
        return send(agents, mass, mdp->successor + first[0], mdp->probability + first[0],
                    first[1] - first[0]);
    }
    const chain_t *chain = &group->route->chain;
    const uint32_t *first = &chain->first_edge.at[node];
    return first[0] == first[1] || send(agents, mass, chain->successor.at + first[0],
                                        chain->probability.at + first[0], first[1] - first[0]);
}

static bool step_walker(crowd_t *agents, walker_t *group) {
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
    spread_t moved = agents->next;
    agents->next = group->now;
    group->now = moved;
    group->next_departure = later;
    group->survival = 0;
    for (size_t i = 0; i < moved.mass.count; i++) {
        group->survival += moved.mass.at[i];
    }
    return true;
}

mssp_status crowd_step(crowd_t *agents, mssp_error *err) {
    for (uint32_t w = 0; w < agents->walker_count; w++) {
        if (!step_walker(agents, &agents->walkers[w])) {
            return FAIL_MEMORY(err);
        }
    }
    agents->step++;
    return MSSP_OK;
}

double crowd_survival(const crowd_t *agents, const walker_t *except) {
    double product = 1;
    for (uint32_t w = 0; w < agents->walker_count; w++) {
        const walker_t *group = &agents->walkers[w];
        product *= power(least(group->survival, 1), group->count - (group == except));
    }
    return product;
}
