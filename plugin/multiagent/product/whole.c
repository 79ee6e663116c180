#include "multiagent/product/whole.h"

#include "multiagent/product/choices.h"
#include "multiagent/product/outcomes.h"

typedef struct {
    outcomes_t outcomes;
    VECTOR(uint32_t) first_choice, first_edge, successor;
    VECTOR(double) probability, arrive;
} growing_arena_t;

product_size_t estimate_product(const problem_t *problem) {
    product_size_t size = {1, 1, 1};
    for (uint32_t t = 0, q = 0; t < problem->team_count; t++) {
        uint32_t members = 0;
        for (; q < problem->group_count && problem->groups[q].team == t; q++) {
            members += problem->groups[q].count;
        }
        const mdp_t *mdp = &problem->teams[t].mdp;
        size.states *= multisets(mdp->states, members);
        size.choices *= multisets(mdp->choices, members);
        size.edges *= multisets(most(mdp->edges, 1), members);
    }
    return size;
}

void product_recall(product_t *whole, uint32_t state, uint32_t choice) {
    configurations_states(&whole->configs, state, whole->states);
    reset_joint_choice(&whole->slots, whole->states, whole->choices, 0);
    for (uint32_t c = whole->mdp.first_choice[state]; c < choice; c++) {
        next_joint_choice(&whole->slots, whole->states, whole->choices);
    }
}

/* A configuration's record is 1 + the last edge that led to it. */
static void add_choice(product_t *whole, growing_arena_t *grown) {
    outcomes_t *outcomes = &grown->outcomes;
    size_t first = grown->successor.count;
    outcomes_choose(outcomes, whole->slots.mdp, whole->choices);
    for (bool found = outcomes_first(outcomes); found; found = outcomes_next(outcomes)) {
        uint32_t next = configurations_add(&whole->configs, outcomes->states);
        if (next == NONE || whole->memory.failed) {
            return;
        }
        uint64_t *last_edge = configurations_record(&whole->configs, next);
        if (*last_edge > first) {
            grown->probability.at[*last_edge - 1] += outcomes->probability;
        } else if (VECTOR_PUSH(&whole->memory, grown->successor, next) &&
                   VECTOR_PUSH(&whole->memory, grown->probability, outcomes->probability)) {
            *last_edge = grown->successor.count;
        }
    }
    (void)VECTOR_PUSH(&whole->memory, grown->arrive, outcomes_arrival(outcomes));
    (void)VECTOR_PUSH(&whole->memory, grown->first_edge, (uint32_t)grown->successor.count);
}

static void explore(product_t *whole, growing_arena_t *grown) {
    configurations_add(&whole->configs, whole->slots.start);
    (void)VECTOR_PUSH(&whole->memory, grown->first_choice, 0);
    (void)VECTOR_PUSH(&whole->memory, grown->first_edge, 0);
    for (uint32_t state = 0; state < whole->configs.count; state++) {
        configurations_states(&whole->configs, state, whole->states);
        reset_joint_choice(&whole->slots, whole->states, whole->choices, 0);
        do {
            add_choice(whole, grown);
        } while (next_joint_choice(&whole->slots, whole->states, whole->choices));
        (void)VECTOR_PUSH(&whole->memory, grown->first_choice, (uint32_t)grown->arrive.count);
    }
}

mssp_status product_build(product_t *whole, const problem_t *problem, mssp_error *err) {
    whole->slots = slots_new(&whole->memory, problem, NULL);
    whole->states = POOL_NEW(&whole->memory, uint32_t, problem->agents);
    whole->choices = POOL_NEW(&whole->memory, uint32_t, problem->agents);
    growing_arena_t grown = {.outcomes =
                                 outcomes_new(&whole->memory, problem->agents, whole->slots.team)};
    if (whole->memory.failed) {
        return FAIL_MEMORY(err);
    }
    whole->configs =
        configurations_new(problem->agents, whole->slots.state_limit, sizeof(uint64_t));
    explore(whole, &grown);
    whole->mdp = (mdp_t){
        .states = whole->configs.count,
        .choices = (uint32_t)grown.arrive.count,
        .edges = (uint32_t)grown.successor.count,
        .first_choice = grown.first_choice.at,
        .first_edge = grown.first_edge.at,
        .successor = grown.successor.at,
        .probability = grown.probability.at,
        .arrive = grown.arrive.at,
        .distance = POOL_NEW(&whole->memory, uint32_t, whole->configs.count),
    };
    return whole->memory.failed || whole->configs.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

void product_free(product_t *whole) {
    configurations_free(&whole->configs);
    pool_release(&whole->memory);
}
