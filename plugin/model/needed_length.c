#include "model/needed_length.h"

#include <string.h>

#include "model/model.h"
#include "support/heap.h"

typedef struct {
    pool_t memory;
    const mssp_model *model;
    branch_lengths_t lengths;
    /* The edges into each state, as lists. */
    uint32_t *first_into, *next_into, *choice_of_edge, *state_of_choice;
    double *mean;     /* of each choice */
    double *distance; /* of each state from the team's targets */
    uint32_t *choice; /* that begins its shortest path, or NONE */
} paths_t;

static void link_choice(paths_t *paths, uint32_t state, uint32_t choice) {
    const mssp_model *model = paths->model;
    paths->state_of_choice[choice] = state;
    for (uint32_t e = model->first_edge[choice]; e < model->first_edge[choice + 1]; e++) {
        paths->choice_of_edge[e] = choice;
        paths->next_into[e] = paths->first_into[model->successor[e]];
        paths->first_into[model->successor[e]] = e;
    }
    for (uint32_t b = model->branches.first[choice]; b < model->branches.first[choice + 1]; b++) {
        paths->mean[choice] += model->branches.weight[b] * length_of_branch(paths->lengths, b);
    }
}

/* Dijkstra's algorithm from the targets. */
static void find_paths(paths_t *paths, const mssp_state_set *targets) {
    heap_t queue = {0};
    fill_with_infinity(paths->distance, paths->model->states);
    memset(paths->choice, 0xff, paths->model->states * sizeof *paths->choice);
    for (uint32_t i = 0; i < targets->count; i++) {
        paths->distance[targets->states[i]] = 0;
        heap_push(&paths->memory, &queue, 0, targets->states[i]);
    }
    while (queue.count > 0) {
        heap_entry_t nearest = heap_pop(&queue);
        for (uint32_t e = paths->first_into[nearest.item];
             e != NONE && nearest.key == paths->distance[nearest.item]; e = paths->next_into[e]) {
            uint32_t choice = paths->choice_of_edge[e], state = paths->state_of_choice[choice];
            if (nearest.key + paths->mean[choice] < paths->distance[state]) {
                paths->distance[state] = nearest.key + paths->mean[choice];
                paths->choice[state] = choice;
                heap_push(&paths->memory, &queue, paths->distance[state], state);
            }
        }
    }
}

/* Follows the paths from a start, and forgets the choices that it has seen. */
static double longest_from(paths_t *paths, uint32_t start) {
    const branches_t *branches = &paths->model->branches;
    VECTOR(uint32_t) open = {0};
    double longest = 0;
    for (uint32_t state = start; state != NONE;
         state = open.count > 0 ? open.at[--open.count] : NONE) {
        uint32_t choice = paths->choice[state];
        paths->choice[state] = NONE;
        for (uint32_t b = choice == NONE ? 0 : branches->first[choice];
             choice != NONE && b < branches->first[choice + 1]; b++) {
            longest = MAX(longest, length_of_branch(paths->lengths, b));
            (void)VECTOR_PUSH(&paths->memory, open, branches->successor[b]);
        }
    }
    return longest;
}

mssp_status find_needed_length(const mssp_instance *instance, branch_lengths_t lengths, double *out,
                               mssp_error *err) {
    const mssp_model *model = mssp_instance_model(instance);
    paths_t paths = {.model = model, .lengths = lengths};
    RELEASE_ON_RETURN(paths.memory);
    paths.first_into = POOL_NEW(&paths.memory, uint32_t, model->states);
    paths.next_into = POOL_NEW(&paths.memory, uint32_t, model->edges);
    paths.choice_of_edge = POOL_NEW(&paths.memory, uint32_t, model->edges);
    paths.state_of_choice = POOL_NEW(&paths.memory, uint32_t, model->choices);
    paths.mean = POOL_NEW(&paths.memory, double, model->choices);
    paths.distance = POOL_NEW(&paths.memory, double, model->states);
    paths.choice = POOL_NEW(&paths.memory, uint32_t, model->states);
    TRY(paths.memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    memset(paths.first_into, 0xff, model->states * sizeof *paths.first_into);
    for (uint32_t s = 0; s < model->states; s++) {
        for (uint32_t c = model->first_choice[s]; c < model->first_choice[s + 1]; c++) {
            link_choice(&paths, s, c);
        }
    }
    *out = 0;
    for (uint32_t team = 0; team < mssp_instance_teams(instance); team++) {
        find_paths(&paths, mssp_instance_targets(instance, team));
        for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
            if (mssp_instance_team(instance, agent) == team) {
                *out = MAX(*out, longest_from(&paths, mssp_instance_start(instance, agent)));
            }
        }
    }
    return paths.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
