#include "solvers/autohit/parameters.h"

#include <string.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* Below this many vector operations in a pass, waking a thread costs more than it saves. */
enum { MIN_WORK_FOR_THREADS = 60000 };

/* Aligned to the size of a vector. */
static void *new_vectors(pool_t *owner, size_t count) {
    char *bytes = pool_alloc(owner, count + 1, VECTOR_BYTES);
    return bytes ? bytes + (VECTOR_BYTES - (uintptr_t)bytes % VECTOR_BYTES) : NULL;
}

/* Gives each of the `arrays`, which end with NULL, this many vectors. */
static void allocate_arrays(pool_t *owner, void **const *arrays, size_t vectors) {
    for (; *arrays; arrays++) {
        **arrays = new_vectors(owner, vectors);
    }
}

static void allocate_batch(parameters_t *parameters, batch_t *batch) {
    void **by_choice[] = {&batch->logit, &batch->policy,   &batch->gradient,
                          &batch->mean,  &batch->variance, NULL};
    const pattern_t *pattern = batch->pattern;
    void **by_link[] = {&batch->link, &batch->link_gradient,
                        pattern->timed ? NULL : &batch->link_by_successor, NULL};
    void **by_state[] = {&batch->exit, &batch->exit_gradient, &batch->adjoint,
                         &batch->later_adjoint, NULL};
    void **by_timed_state[] = {&batch->start, &batch->stays, &batch->left, &batch->visits, NULL};
    pool_t *owner = &parameters->memory;
    size_t width = batch->vectors;
    allocate_arrays(owner, by_choice, pattern->mdp.choices * width);
    allocate_arrays(owner, by_link, pattern->links * width);
    allocate_arrays(owner, pattern->timed ? by_timed_state : by_state, pattern->mdp.states * width);
    batch->mass = new_vectors(owner, pattern->pairs * width);
    batch->survival = new_vectors(owner, parameters->horizon * width);
    batch->weight = new_vectors(owner, parameters->horizon * width);
    batch->is_cut_short = POOL_NEW(owner, bool, 1);
    batch->stop = parameters->stop;
}

/* Also sets pattern->pairs. */
static size_t *find_mass_rows(parameters_t *parameters, pattern_t *pattern) {
    size_t *row = POOL_NEW(&parameters->memory, size_t, (size_t)parameters->horizon + 1);
    for (uint32_t step = 0; row && step < parameters->horizon; step++) {
        row[step + 1] = row[step] + pattern_range(pattern, step, NONE).end;
        pattern->pairs = row[step + 1];
    }
    return row;
}

/* Gives the agent the next lane of the last batch, with all its mass on its start. */
static void assign_lane(parameters_t *parameters, uint32_t agent) {
    const problem_t *problem = parameters->problem;
    batch_t *batch = &parameters->batches.at[parameters->batches.count - 1];
    size_t start =
        (size_t)problem->groups[problem->group_of[agent]].start * parameters->memory_states;
    parameters->positions[agent] =
        (position_t){(uint32_t)parameters->batches.count - 1, batch->agents};
    parameters->kernel->set(batch->pattern->timed ? batch->start : batch->mass,
                            start * batch->vectors * parameters->kernel->lanes + batch->agents, 1);
    batch->agents++;
}

static size_t vectors_for(const parameters_t *parameters, uint32_t team) {
    return (parameters->problem->teams[team].agents + parameters->kernel->lanes - 1) /
           parameters->kernel->lanes;
}

/* Wide batches share the work of walking the links; narrow ones keep more threads busy. */
static void add_batches(parameters_t *parameters, uint32_t team, const size_t *mass_row) {
    const problem_t *problem = parameters->problem;
    size_t vectors = vectors_for(parameters, team);
    size_t width =
        MIN((vectors + parameters->threads - 1) / parameters->threads, MAX_BATCH_VECTORS);
    size_t free_lanes = 0;
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        if (mssp_instance_team(problem->instance, agent) != team) {
            continue;
        }
        if (free_lanes == 0) {
            batch_t batch = {.pattern = &parameters->patterns[team],
                             .vectors = (uint32_t)MIN(width, vectors),
                             .mass_row = mass_row};
            allocate_batch(parameters, &batch);
            if (parameters->memory.failed ||
                !VECTOR_PUSH(&parameters->memory, parameters->batches, batch)) {
                return;
            }
            vectors -= batch.vectors;
            free_lanes = (size_t)batch.vectors * parameters->kernel->lanes;
        }
        assign_lane(parameters, agent);
        free_lanes--;
    }
}

static mssp_status check_size(parameters_t *parameters, mssp_error *err) {
    double vectors = 0, work = 0;
    for (uint32_t t = 0; t < parameters->problem->team_count; t++) {
        const pattern_t *pattern = &parameters->patterns[t];
        double pairs = (double)pattern->pairs, width = (double)vectors_for(parameters, t);
        /* The arrays of allocate_batch(). Choices count for more than their five arrays, to allow
         * for the strategies that are made from the logits. */
        vectors += width * (pairs + 2.0 * parameters->horizon + 3.0 * pattern->links +
                            4.0 * pattern->mdp.states + 16.0 * pattern->mdp.choices);
        work += pattern->timed ? width * pattern->timed->work
                               : width * pairs * pattern->links / pattern->mdp.states;
    }
    parameters->threads =
        work < MIN_WORK_FOR_THREADS ? 1 : budget_threads(parameters->problem->budget);
    if (vectors * VECTOR_BYTES > (double)parameters->problem->budget->memory) {
        return FAIL(
            err, MSSP_ERR_TOO_LARGE,
            "autohit needs about %.0f MB for a horizon of %u, above the memory limit of %zu "
            "MB; shorten the horizon%s or use the solver response",
            ceil(vectors * VECTOR_BYTES / (1 << 20)), parameters->horizon,
            parameters->problem->budget->memory >> 20,
            problem_is_timed(parameters->problem) ? ", choose a coarser resolution" : "");
    }
    return MSSP_OK;
}

mssp_status parameters_build(const problem_t *problem, const kernel_t *kernel,
                             uint32_t memory_states, uint32_t horizon, parameters_t *out,
                             mssp_error *err) {
    *out = (parameters_t){
        .problem = problem, .kernel = kernel, .memory_states = memory_states, .horizon = horizon};
    out->patterns = POOL_NEW(&out->memory, pattern_t, problem->team_count);
    out->positions = POOL_NEW(&out->memory, position_t, problem->agents);
    out->stop = POOL_NEW(&out->memory, stop_flag_t, 1);
    size_t **mass_rows = POOL_NEW(&out->memory, size_t *, problem->team_count);
    for (uint32_t t = 0; t < problem->team_count && !out->memory.failed; t++) {
        TRY(pattern_build(&out->memory, &problem->teams[t].mdp, memory_states, horizon,
                          &out->patterns[t], err));
        mass_rows[t] = problem_is_timed(problem) ? NULL : find_mass_rows(out, &out->patterns[t]);
    }
    if (out->memory.failed) {
        return FAIL_MEMORY(err);
    }
    TRY(check_size(out, err));
    out->term = POOL_NEW(&out->memory, double, horizon);
    for (uint32_t t = 0; t < problem->team_count && !out->memory.failed; t++) {
        add_batches(out, t, mass_rows[t]);
    }
    out->threads = (int)MIN(out->threads, out->batches.count);
    return out->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static const batch_t *locate(const parameters_t *parameters, uint32_t agent, uint32_t choice,
                             size_t *index) {
    const batch_t *batch = &parameters->batches.at[parameters->positions[agent].batch];
    *index = (size_t)choice * batch->vectors * parameters->kernel->lanes +
             parameters->positions[agent].lane;
    return batch;
}

void parameters_set_logit(parameters_t *parameters, uint32_t agent, uint32_t choice, double logit) {
    size_t index = 0;
    const batch_t *batch = locate(parameters, agent, choice, &index);
    parameters->kernel->set(batch->logit, index, logit);
}

double parameters_logit(const parameters_t *parameters, uint32_t agent, uint32_t choice) {
    size_t index = 0;
    const batch_t *batch = locate(parameters, agent, choice, &index);
    return parameters->kernel->get(batch->logit, index);
}

double parameters_gradient(const parameters_t *parameters, uint32_t agent, uint32_t choice) {
    size_t index = 0;
    const batch_t *batch = locate(parameters, agent, choice, &index);
    return parameters->kernel->get(batch->gradient, index);
}

/* Mass on unlikely paths sinks into subnormal numbers, which x86 handles a hundred times slower.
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

/* Makes the pass over each batch, and then takes the step unless that is NULL. */
static void run_pass(parameters_t *parameters, void (*pass)(const batch_t *, uint32_t),
                     uint32_t terms, const adam_step_t *step) {
#pragma omp parallel for schedule(static)                                                          \
    num_threads(parameters->threads) if (parameters->threads > 1)
    for (size_t i = 0; i < parameters->batches.count; i++) {
        unsigned mode = flush_subnormals();
        pass(&parameters->batches.at[i], terms);
        if (step && !atomic_load(&parameters->stop->is_raised)) {
            parameters->kernel->update(&parameters->batches.at[i], *step);
        }
        restore_subnormals(mode);
    }
}

double parameters_forward(parameters_t *parameters, uint32_t terms) {
    const kernel_t *kernel = parameters->kernel;
    bool is_timed = problem_is_timed(parameters->problem);
    run_pass(parameters, is_timed ? kernel->timed_forward : kernel->forward, terms, NULL);
    unsigned mode = flush_subnormals();
    double sum = kernel->objective(parameters->batches.at, parameters->batches.count, terms,
                                   parameters->term);
    restore_subnormals(mode);
    return sum;
}

bool parameters_are_cut_short(const parameters_t *parameters) {
    bool is_cut_short = false;
    for (size_t i = 0; i < parameters->batches.count; i++) {
        is_cut_short |= *parameters->batches.at[i].is_cut_short;
    }
    return is_cut_short;
}

void parameters_backward(parameters_t *parameters, uint32_t terms, const adam_step_t *step) {
    const kernel_t *kernel = parameters->kernel;
    bool is_timed = problem_is_timed(parameters->problem);
    run_pass(parameters, is_timed ? kernel->timed_backward : kernel->backward, terms, step);
}

void parameters_reset_adam(parameters_t *parameters) {
    for (size_t i = 0; i < parameters->batches.count; i++) {
        const batch_t *batch = &parameters->batches.at[i];
        size_t bytes = (size_t)batch->pattern->mdp.choices * batch->vectors * VECTOR_BYTES;
        memset(batch->mean, 0, bytes);
        memset(batch->variance, 0, bytes);
    }
}
