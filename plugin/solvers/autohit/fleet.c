#include "solvers/autohit/fleet.h"

#include <string.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* Below this many vector operations in a pass, waking a thread costs more than it saves. */
enum { MIN_WORK_FOR_THREADS = 60000 };

static void *new_vectors(pool_t *owner, size_t count) {
    char *bytes = pool_alloc(owner, count + 1, VECTOR_BYTES);
    return bytes ? bytes + (VECTOR_BYTES - (uintptr_t)bytes % VECTOR_BYTES) : NULL;
}

static void allocate_tile(fleet_t *agents, tile_t *part) {
    void **by_choice[] = {&part->logit, &part->policy, &part->gradient, &part->mean,
                          &part->variance};
    void **by_link[] = {&part->link, &part->link_by_target, &part->link_gradient};
    void **by_state[] = {&part->exit, &part->exit_gradient, &part->worth, &part->later_worth};
    size_t width = part->vectors;
    for (size_t i = 0; i < sizeof by_choice / sizeof *by_choice; i++) {
        *by_choice[i] = new_vectors(&agents->memory, part->shape->mdp.choices * width);
    }
    for (size_t i = 0; i < sizeof by_link / sizeof *by_link; i++) {
        *by_link[i] = new_vectors(&agents->memory, part->shape->links * width);
    }
    for (size_t i = 0; i < sizeof by_state / sizeof *by_state; i++) {
        *by_state[i] = new_vectors(&agents->memory, part->shape->mdp.states * width);
    }
    part->mass = new_vectors(&agents->memory, part->mass_row[agents->horizon] * width);
    part->survival = new_vectors(&agents->memory, agents->horizon * width);
    part->weight = new_vectors(&agents->memory, agents->horizon * width);
}

static size_t *lay_mass_rows(fleet_t *agents, const pattern_t *shape) {
    size_t *row = POOL_NEW(&agents->memory, size_t, (size_t)agents->horizon + 1);
    for (uint32_t step = 0; row && step < agents->horizon; step++) {
        row[step + 1] = row[step] + pattern_range(shape, step, NONE).end;
    }
    return row;
}

static void seat_agent(fleet_t *agents, uint32_t agent) {
    const problem_t *problem = agents->problem;
    tile_t *part = &agents->tiles.at[agents->tiles.count - 1];
    size_t start = (size_t)problem->groups[problem->group_of[agent]].start * agents->memory_states;
    agents->seats[agent] = (seat_t){(uint32_t)agents->tiles.count - 1, part->agents};
    agents->loops->set(part->mass, start * part->vectors * agents->loops->lanes + part->agents, 1);
    part->agents++;
}

static size_t vectors_for(const fleet_t *agents, uint32_t team_index) {
    size_t members = 0;
    for (uint32_t q = 0; q < agents->problem->group_count; q++) {
        members +=
            agents->problem->groups[q].team == team_index ? agents->problem->groups[q].count : 0;
    }
    return (members + agents->loops->lanes - 1) / agents->loops->lanes;
}

/* Wide tiles share the work of walking the links; narrow ones keep more threads busy. */
static void tile_team(fleet_t *agents, uint32_t team_index, const size_t *mass_row) {
    const problem_t *problem = agents->problem;
    size_t vectors = vectors_for(agents, team_index);
    size_t width = fewer((vectors + agents->threads - 1) / agents->threads, MAX_TILE_VECTORS);
    size_t free_seats = 0;
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        if (mssp_instance_team(problem->instance, agent) != team_index) {
            continue;
        }
        if (free_seats == 0) {
            tile_t part = {.shape = &agents->shapes[team_index],
                           .vectors = (uint32_t)fewer(width, vectors),
                           .mass_row = mass_row};
            allocate_tile(agents, &part);
            if (agents->memory.failed || !VECTOR_PUSH(&agents->memory, agents->tiles, part)) {
                return;
            }
            vectors -= part.vectors;
            free_seats = (size_t)part.vectors * agents->loops->lanes;
        }
        seat_agent(agents, agent);
        free_seats--;
    }
}

static mssp_status check_size(fleet_t *agents, size_t *const *mass_rows, mssp_error *err) {
    double vectors = 0, work = 0;
    for (uint32_t t = 0; t < agents->problem->team_count; t++) {
        const pattern_t *shape = &agents->shapes[t];
        double pairs = (double)mass_rows[t][agents->horizon],
               width = (double)vectors_for(agents, t);
        /* The last term is for the strategies that are made from the parameters. */
        vectors += width * (pairs + 3.0 * shape->links + 4.0 * shape->mdp.states +
                            16.0 * shape->mdp.choices);
        work += width * pairs * shape->links / shape->mdp.states;
    }
    agents->threads = work < MIN_WORK_FOR_THREADS ? 1 : budget_threads(&agents->problem->budget);
    if (vectors * VECTOR_BYTES > (double)agents->problem->budget.memory) {
        return FAIL(
            err, MSSP_ERR_TOO_LARGE,
            "autohit needs about %.0f MB for a horizon of %u, above the memory limit of %zu "
            "MB; shorten the horizon or use the solver response",
            ceil(vectors * VECTOR_BYTES / (1 << 20)), agents->horizon,
            agents->problem->budget.memory >> 20);
    }
    return MSSP_OK;
}

mssp_status fleet_build(const problem_t *problem, const kernel_t *loops, uint32_t memory_states,
                        uint32_t horizon, fleet_t *out, mssp_error *err) {
    *out = (fleet_t){
        .problem = problem, .loops = loops, .memory_states = memory_states, .horizon = horizon};
    out->shapes = POOL_NEW(&out->memory, pattern_t, problem->team_count);
    out->seats = POOL_NEW(&out->memory, seat_t, problem->agents);
    out->term = POOL_NEW(&out->memory, double, horizon);
    size_t **mass_rows = POOL_NEW(&out->memory, size_t *, problem->team_count);
    for (uint32_t t = 0; t < problem->team_count && !out->memory.failed; t++) {
        TRY(pattern_build(&out->memory, &problem->teams[t].mdp, memory_states, &out->shapes[t],
                          err));
        mass_rows[t] = lay_mass_rows(out, &out->shapes[t]);
    }
    if (out->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(check_size(out, mass_rows, err));
    for (uint32_t t = 0; t < problem->team_count && !out->memory.failed; t++) {
        tile_team(out, t, mass_rows[t]);
    }
    out->threads = (int)fewer(out->threads, out->tiles.count);
    return out->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static const tile_t *locate(const fleet_t *agents, uint32_t agent, uint32_t choice, size_t *index) {
    const tile_t *part = &agents->tiles.at[agents->seats[agent].tile];
    *index = (size_t)choice * part->vectors * agents->loops->lanes + agents->seats[agent].lane;
    return part;
}

void fleet_set_logit(fleet_t *agents, uint32_t agent, uint32_t choice, double logit) {
    size_t index = 0;
    const tile_t *part = locate(agents, agent, choice, &index);
    agents->loops->set(part->logit, index, logit);
}

double fleet_logit(const fleet_t *agents, uint32_t agent, uint32_t choice) {
    size_t index = 0;
    const tile_t *part = locate(agents, agent, choice, &index);
    return agents->loops->get(part->logit, index);
}

double fleet_gradient(const fleet_t *agents, uint32_t agent, uint32_t choice) {
    size_t index = 0;
    const tile_t *part = locate(agents, agent, choice, &index);
    return agents->loops->get(part->gradient, index);
}

/* Mass on unlikely routes sinks into subnormal numbers, which x86 handles a hundred times slower.
 * Returns the thread's previous mode. */
static unsigned flush_subnormals(void) {
#ifdef __SSE2__
    enum { FLUSH_TO_ZERO = 0x8000, SUBNORMALS_ARE_ZERO = 0x40 };
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | FLUSH_TO_ZERO | SUBNORMALS_ARE_ZERO);
    return mode;
#else
    return 0;
#endif
}

static void restore_subnormals(unsigned mode) {
#ifdef __SSE2__
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}

double fleet_forward(fleet_t *agents, uint32_t terms) {
#pragma omp parallel for schedule(static) num_threads(agents->threads) if (agents->threads > 1)
    for (size_t i = 0; i < agents->tiles.count; i++) {
        unsigned mode = flush_subnormals();
        agents->loops->forward(&agents->tiles.at[i], terms);
        restore_subnormals(mode);
    }
    unsigned mode = flush_subnormals();
    double sum = agents->loops->couple(agents->tiles.at, agents->tiles.count, terms, agents->term);
    restore_subnormals(mode);
    return sum;
}

void fleet_backward(fleet_t *agents, uint32_t terms, const adam_step_t *step) {
#pragma omp parallel for schedule(static) num_threads(agents->threads) if (agents->threads > 1)
    for (size_t i = 0; i < agents->tiles.count; i++) {
        unsigned mode = flush_subnormals();
        agents->loops->backward(&agents->tiles.at[i], terms);
        if (step) {
            agents->loops->update(&agents->tiles.at[i], *step);
        }
        restore_subnormals(mode);
    }
}

void fleet_reset_adam(fleet_t *agents) {
    for (size_t i = 0; i < agents->tiles.count; i++) {
        const tile_t *part = &agents->tiles.at[i];
        size_t bytes = (size_t)part->shape->mdp.choices * part->vectors * VECTOR_BYTES;
        memset(part->mean, 0, bytes);
        memset(part->variance, 0, bytes);
    }
}
