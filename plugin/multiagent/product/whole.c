#include "multiagent/product/whole.h"

/* Of looking up a configuration. */
enum { OUTCOME_WORK = 64 };

/* The arrays of an mdp_t while they grow. */
typedef struct {
    VECTOR(uint32_t) first_choice, first_edge, successor, duration;
    VECTOR(double) probability, arrive;
} mdp_arrays_t;

/* What an agent adds to the counts in the middle of its choices, where each tick is a position. */
static product_size_t size_within_choices(const mdp_t *mdp) {
    product_size_t size = {0, 0, 0};
    for (uint32_t c = 0; mdp->duration && c < mdp->choices; c++) {
        double ticks = MAX(mdp->duration[c], 1.0) - 1;
        size.states += ticks;
        size.choices += ticks;
        size.edges += ticks * MAX(mdp->first_edge[c + 1] - mdp->first_edge[c], 1.0);
    }
    return size;
}

/* In an agent's MDP with durations, each position can also be kept, and each choice can go on. */
static product_size_t size_of_agent(const mdp_t *mdp, product_size_t within) {
    double kept = mdp->instants ? mdp->states : 0, going_on = mdp->duration ? mdp->choices : 0;
    for (uint32_t c = 0; mdp->arrived && c < mdp->choices; c++) {
        within.edges += mdp->arrive[c] > 0;
    }
    return (product_size_t){mdp->states + within.states, mdp->choices + kept + within.choices,
                            MAX(mdp->edges, 1.0) + kept + going_on + within.edges};
}

static void multiply_size(product_size_t *size, product_size_t agent, uint32_t agents) {
    size->states *= multisets(agent.states, agents);
    size->choices *= multisets(agent.choices, agents);
    size->edges *= multisets(agent.edges, agents);
}

static double difference(double all, double part) {
    return isinf(all) ? all : all - part;
}

/* At an event somebody is in a state, so the ways in which nobody is do not count. */
product_size_t estimate_product(const problem_t *problem) {
    product_size_t all = {1, 1, 1}, between_events = {1, 1, 1};
    for (const team_t *team = problem->teams; team < problem->teams + problem->team_count; team++) {
        product_size_t within = size_within_choices(&team->mdp);
        multiply_size(&all, size_of_agent(&team->mdp, within), team->agents);
        multiply_size(&between_events, within, team->agents);
    }
    return (product_size_t){difference(all.states, between_events.states),
                            difference(all.choices, between_events.choices),
                            difference(all.edges, between_events.edges)};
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
    if (explorer->is_timed) {
        (void)VECTOR_PUSH(memory, arrays->duration, explorer_step_cost(explorer));
    }
    (void)VECTOR_PUSH(memory, arrays->arrive, explorer_arrival(explorer));
    (void)VECTOR_PUSH(memory, arrays->first_edge, (uint32_t)arrays->successor.count);
}

mssp_status whole_product_build(whole_product_t *whole, problem_t *problem, mssp_error *err) {
    explorer_t *explorer = &whole->explorer;
    pool_t *memory = &explorer->memory;
    TRY(explorer_open(explorer, slots_on_quotients(memory, problem, NULL), 0, sizeof(uint64_t),
                      err));
    explorer_add_start(explorer);
    mdp_arrays_t arrays = {0};
    (void)VECTOR_PUSH(memory, arrays.first_choice, 0);
    (void)VECTOR_PUSH(memory, arrays.first_edge, 0);
    for (uint32_t number = 0; number < explorer_count(explorer); number++) {
        explorer_visit(explorer, number);
        explorer_first_choice(explorer);
        do {
            size_t edges = arrays.successor.count;
            add_joint_choice(explorer, &arrays);
            if (budget_spend(problem->budget,
                             OUTCOME_WORK * (arrays.successor.count - edges + 1))) {
                return MSSP_OK;
            }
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
        .duration = arrays.duration.at,
        .distance = POOL_NEW(memory, uint32_t, explorer_count(explorer)),
    };
    return explorer_failed(explorer) ? FAIL_MEMORY(err) : MSSP_OK;
}
