#include "coorhit/product.h"

#include "product/choices.h"
#include "product/outcomes.h"

typedef struct {
    outcome_walk walk;
    VECTOR(uint32_t) first_choice, first_edge, successor;
    VECTOR(double) probability, arrive;
} growing_arena;

product_size estimate_product(const problem *task) {
    product_size size = {1, 1, 1};
    for (uint32_t t = 0, q = 0; t < task->team_count; t++) {
        uint32_t members = 0;
        for (; q < task->squad_count && task->squads[q].team == t; q++) {
            members += task->squads[q].count;
        }
        const arena *field = &task->teams[t].field;
        size.states *= multisets(field->states, members);
        size.choices *= multisets(field->choices, members);
        size.edges *= multisets(most(field->edges, 1), members);
    }
    return size;
}

void product_recall(product *whole, uint32_t state, uint32_t choice) {
    configs_states(&whole->configs, state, whole->states);
    reset_joint_choice(&whole->seats, whole->states, whole->choices, 0);
    for (uint32_t c = whole->field.first_choice[state]; c < choice; c++) {
        next_joint_choice(&whole->seats, whole->states, whole->choices);
    }
}

/* A configuration's record is 1 + the last edge that led to it. */
static void add_choice(product *whole, growing_arena *grown) {
    outcome_walk *walk = &grown->walk;
    size_t first = grown->successor.count;
    outcomes_choose(walk, whole->seats.field, whole->choices);
    for (bool found = outcomes_first(walk); found; found = outcomes_next(walk)) {
        uint32_t next = configs_add(&whole->configs, walk->states);
        if (next == NONE || whole->memory.failed) {
            return;
        }
        uint64_t *last_edge = configs_record(&whole->configs, next);
        if (*last_edge > first) {
            grown->probability.at[*last_edge - 1] += walk->probability;
        } else if (VECTOR_PUSH(&whole->memory, grown->successor, next) &&
                   VECTOR_PUSH(&whole->memory, grown->probability, walk->probability)) {
            *last_edge = grown->successor.count;
        }
    }
    (void)VECTOR_PUSH(&whole->memory, grown->arrive, outcomes_arrival(walk));
    (void)VECTOR_PUSH(&whole->memory, grown->first_edge, (uint32_t)grown->successor.count);
}

static void explore(product *whole, growing_arena *grown) {
    configs_add(&whole->configs, whole->seats.start);
    (void)VECTOR_PUSH(&whole->memory, grown->first_choice, 0);
    (void)VECTOR_PUSH(&whole->memory, grown->first_edge, 0);
    for (uint32_t state = 0; state < whole->configs.count; state++) {
        configs_states(&whole->configs, state, whole->states);
        reset_joint_choice(&whole->seats, whole->states, whole->choices, 0);
        do {
            add_choice(whole, grown);
        } while (next_joint_choice(&whole->seats, whole->states, whole->choices));
        (void)VECTOR_PUSH(&whole->memory, grown->first_choice, (uint32_t)grown->arrive.count);
    }
}

mssp_status product_build(product *whole, const problem *task, mssp_error *err) {
    whole->seats = seating_new(&whole->memory, task, NULL);
    whole->states = POOL_NEW(&whole->memory, uint32_t, task->agents);
    whole->choices = POOL_NEW(&whole->memory, uint32_t, task->agents);
    growing_arena grown = {.walk = outcomes_new(&whole->memory, task->agents, whole->seats.team)};
    if (whole->memory.failed) {
        return FAIL_MEMORY(err);
    }
    whole->configs = configs_new(task->agents, whole->seats.state_limit, sizeof(uint64_t));
    explore(whole, &grown);
    whole->field = (arena){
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

void product_free(product *whole) {
    configs_free(&whole->configs);
    pool_release(&whole->memory);
}
