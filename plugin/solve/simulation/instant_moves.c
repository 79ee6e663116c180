/* Instant moves are drawn one by one. An agent that has made many may be in a cycle that it never
 * leaves, or leaves once in 10^17 rounds, as a softmax rule can. No count tells these apart, so the
 * Markov chain of its instant moves is then written down, and the way out is drawn from that. */
#include "solve/simulation/instant_moves.h"

#include <string.h>

/* The chain is tried after this many moves, and again whenever their number has doubled. */
enum { FIRST_TRY = 32, MOST_MOVES = 1 << 24, MOST_CELLS = 1 << 22 };

typedef struct {
    uint32_t state, memory;
} node_t;

typedef struct {
    uint32_t from, to; /* nodes; `to` is NONE for an exit, which takes time or arrives */
    double chance;
    outcome_t outcome;
} transition_t;

typedef struct {
    pool_t memory;
    sampler_t *sampler;
    uint32_t agent;
    name_table_t nodes; /* the first is where the agent is */
    VECTOR(transition_t) transitions;
    size_t exits;
} instant_chain_t;

static bool is_exit(const sampler_t *sampler, uint32_t agent, uint32_t branch) {
    uint32_t successor = mssp_instance_model(sampler->instance)->branches.successor[branch];
    return sampler->durations->ticks[branch] > 0 ||
           mssp_instance_is_target(sampler->instance, agent, successor);
}

static uint32_t number_node(instant_chain_t *chain, node_t node) {
    return names_add(&chain->memory, &chain->nodes, (const char *)&node, sizeof node);
}

static node_t node_at(const instant_chain_t *chain, uint32_t number) {
    node_t node;
    memcpy(&node, names_at(&chain->nodes, number), sizeof node);
    return node;
}

static void add_move(instant_chain_t *chain, uint32_t from, mssp_move move) {
    const mssp_model *model = mssp_instance_model(chain->sampler->instance);
    uint32_t state = node_at(chain, from).state;
    const uint32_t *first = &model->branches.first[model->first_choice[state] + move.choice];
    double total = mssp_model_row(model, state, move.choice).total;
    for (uint32_t b = first[0]; b < first[1]; b++) {
        transition_t transition = {
            from, NONE, move.probability * model->branches.weight[b] / total, {b, move.memory}};
        if (is_exit(chain->sampler, chain->agent, b)) {
            chain->exits++;
        } else {
            transition.to = number_node(chain, (node_t){model->branches.successor[b], move.memory});
        }
        (void)VECTOR_PUSH(&chain->memory, chain->transitions, transition);
    }
}

static void add_moves(instant_chain_t *chain, uint32_t from) {
    sampler_t *sampler = chain->sampler;
    const mssp_rule *rule = rule_of_agent(sampler->strategy, chain->agent);
    node_t node = node_at(chain, from);
    if (rule->choices) {
        add_move(chain, from,
                 planned_move(sampler, chain->agent, sampler->ticks[chain->agent], node.state));
        return;
    }
    const uint32_t *first = &sampler->strategy->model->first_choice[node.state];
    for (uint32_t c = first[0]; c < first[1]; c++) {
        for (uint32_t next = 0; next < rule->memory; next++) {
            double weight = rule->weights[weight_index(rule, c, node.memory, next)];
            if (weight > 0) {
                add_move(chain, from, (mssp_move){c - first[0], next, weight});
            }
        }
    }
}

/* Gives up on a chain with more than `most_nodes`. */
static bool build_chain(instant_chain_t *chain, uint32_t most_nodes) {
    const sampler_t *sampler = chain->sampler;
    number_node(chain, (node_t){sampler->states[chain->agent], sampler->memories[chain->agent]});
    uint32_t done = 0;
    for (; done < names_count(&chain->nodes) && done < most_nodes && !chain->memory.failed;
         done++) {
        add_moves(chain, done);
    }
    return done == names_count(&chain->nodes) && !chain->memory.failed;
}

/* A row for each node, and a column for each node and then for each exit. */
typedef struct {
    long double *at;
    size_t rows, columns;
} matrix_t;

/* Draws where the agent goes when it leaves `node`, or NONE if it cannot. Later visits to `node`
 * are then skipped, by leading what enters it straight on, so no node is visited twice. */
static uint32_t leave_node(const matrix_t *matrix, uint32_t node, random_source_t *random) {
    long double *row = matrix->at + node * matrix->columns, total = 0;
    row[node] = 0;
    for (size_t j = 0; j < matrix->columns; j++) {
        total += row[j];
    }
    for (size_t i = 0; i < matrix->rows && total > 0; i++) {
        long double *other = matrix->at + i * matrix->columns, share = other[node] / total;
        for (size_t j = 0; j < matrix->columns && share > 0; j++) {
            other[j] += share * row[j];
        }
        other[node] = 0;
    }
    long double rest = random_unit(random) * total;
    uint32_t drawn = NONE;
    for (uint32_t j = 0; j < matrix->columns && rest >= 0; j++) {
        drawn = row[j] > 0 ? j : drawn;
        rest -= row[j];
    }
    return drawn;
}

static void draw_exit(instant_chain_t *chain, matrix_t matrix, outcome_t *out) {
    matrix.at = POOL_NEW(&chain->memory, long double, matrix.rows *matrix.columns);
    transition_t *exits = POOL_NEW(&chain->memory, transition_t, chain->exits);
    if (chain->memory.failed) {
        return;
    }
    for (size_t i = 0, count = 0; i < chain->transitions.count; i++) {
        transition_t transition = chain->transitions.at[i];
        size_t column = transition.to == NONE ? matrix.rows + count : transition.to;
        matrix.at[transition.from * matrix.columns + column] += transition.chance;
        if (transition.to == NONE) {
            exits[count++] = transition;
        }
    }
    uint32_t column = 0;
    while (column < matrix.rows) {
        column = leave_node(&matrix, column, &chain->sampler->random);
    }
    if (column != NONE) {
        const transition_t *taken = &exits[column - matrix.rows];
        chain->sampler->states[chain->agent] = node_at(chain, taken->from).state;
        *out = taken->outcome;
    }
}

/* Settles the outcome unless the chain is large for the `moves` that were made so far. */
static mssp_status try_chain(sampler_t *sampler, uint32_t agent, uint32_t moves, outcome_t *out,
                             bool *is_settled, mssp_error *err) {
    instant_chain_t chain = {.sampler = sampler, .agent = agent};
    RELEASE_ON_RETURN(chain.memory);
    *out = (outcome_t){NONE, 0};
    *is_settled = build_chain(&chain, moves);
    if (*is_settled && chain.exits > 0) {
        size_t nodes = names_count(&chain.nodes), cells = nodes * (nodes + chain.exits);
        *is_settled = cells <= moves && cells <= MOST_CELLS;
        if (*is_settled) {
            draw_exit(&chain, (matrix_t){NULL, nodes, nodes + chain.exits}, out);
        }
    }
    return chain.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status pass_instant_moves(sampler_t *sampler, uint32_t agent, outcome_t *out,
                               mssp_error *err) {
    const branches_t *branches = &mssp_instance_model(sampler->instance)->branches;
    for (uint32_t moves = 1, next_try = FIRST_TRY; moves <= MOST_MOVES; moves++) {
        mssp_move move = draw_move(sampler, agent, sampler->ticks[agent]);
        *out = (outcome_t){draw_branch(sampler, sampler->states[agent], move.choice), move.memory};
        bool is_settled = is_exit(sampler, agent, out->branch);
        if (!is_settled) {
            sampler->states[agent] = branches->successor[out->branch];
            sampler->memories[agent] = out->memory;
        }
        if (!is_settled && moves == next_try) {
            TRY(try_chain(sampler, agent, moves, out, &is_settled, err));
            next_try *= 2;
        }
        if (is_settled || sampler_must_stop(sampler, 1)) {
            return MSSP_OK;
        }
    }
    return FAIL(err, MSSP_ERR_TOO_LARGE,
                "an agent made %d instant moves in a row, in a cycle that is too large to skip",
                MOST_MOVES);
}
