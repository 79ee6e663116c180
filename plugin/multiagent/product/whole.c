#include "multiagent/product/whole.h"

/* The arrays of an mdp_t while they grow. */
typedef struct {
    VECTOR(uint32_t) first_choice, first_edge, successor;
    VECTOR(double) probability, arrive;
} mdp_arrays_t;

product_size_t estimate_product(const problem_t *problem) {
    product_size_t size = {1, 1, 1};
    for (const team_t *team = problem->teams; team < problem->teams + problem->team_count; team++) {
        size.states *= multisets(team->mdp.states, team->agents);
        size.choices *= multisets(team->mdp.choices, team->agents);
        size.edges *= multisets(most(team->mdp.edges, 1), team->agents);
    }
    return size;
}

void whole_product_visit(whole_product_t *whole, uint32_t state, uint32_t choice) {
    explorer_visit(&whole->explorer, state);
    explorer_first_choice(&whole->explorer);
    for (uint32_t c = whole->mdp.first_choice[state]; c < choice; c++) {
        explorer_next_choice(&whole->explorer);
    }
}

/* Outcomes can repeat, and must then share an edge. To find that edge, a configuration's record is
 * 1 + the last edge that led to it. */
static void add_joint_choice(explorer_t *explorer, mdp_arrays_t *arrays) {
    pool_t *memory = &explorer->memory;
    size_t first_edge = arrays->successor.count;
    FOR_EACH_OUTCOME (explorer) {
        uint32_t next = explorer_add_outcome(explorer);
        if (explorer_failed(explorer)) {
            return;
        }
        uint64_t *last_edge = explorer_record(explorer, next);
        if (*last_edge > first_edge) {
            arrays->probability.at[*last_edge - 1] += explorer->outcomes.probability;
        } else if (VECTOR_PUSH(memory, arrays->successor, next) &&
                   VECTOR_PUSH(memory, arrays->probability, explorer->outcomes.probability)) {
            *last_edge = arrays->successor.count;
        }
    }
    (void)VECTOR_PUSH(memory, arrays->arrive, explorer_arrival(explorer));
    (void)VECTOR_PUSH(memory, arrays->first_edge, (uint32_t)arrays->successor.count);
}

mssp_status whole_product_build(whole_product_t *whole, const problem_t *problem, mssp_error *err) {
    explorer_t *explorer = &whole->explorer;
    pool_t *memory = &explorer->memory;
    TRY(explorer_open(explorer, slots_new(memory, problem, NULL), 0, sizeof(uint64_t), err));
    explorer_add_start(explorer);
    mdp_arrays_t arrays = {0};
    (void)VECTOR_PUSH(memory, arrays.first_choice, 0);
    (void)VECTOR_PUSH(memory, arrays.first_edge, 0);
    for (uint32_t number = 0; number < explorer_count(explorer); number++) {
        explorer_visit(explorer, number);
        explorer_first_choice(explorer);
        do {
            add_joint_choice(explorer, &arrays);
        } while (explorer_next_choice(explorer));
        (void)VECTOR_PUSH(memory, arrays.first_choice, (uint32_t)arrays.arrive.count);
    }
    whole->mdp = (mdp_t){
        .states = explorer_count(explorer),
        .choices = (uint32_t)arrays.arrive.count,
        .edges = (uint32_t)arrays.successor.count,
        .first_choice = arrays.first_choice.at,
        .first_edge = arrays.first_edge.at,
        .successor = arrays.successor.at,
        .probability = arrays.probability.at,
        .arrive = arrays.arrive.at,
        .distance = POOL_NEW(memory, uint32_t, explorer_count(explorer)),
    };
    return explorer_failed(explorer) ? FAIL_MEMORY(err) : MSSP_OK;
}
