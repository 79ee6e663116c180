#include "graph/reach.h"

#include <string.h>

#include "support/error.h"

mssp_status find_predecessors(pool *owner, const arena *field, predecessors *out, mssp_error *err) {
    out->first = POOL_NEW(owner, uint32_t, (size_t)field->states + 2);
    out->choice = POOL_NEW(owner, uint32_t, field->edges);
    out->state_of = POOL_NEW(owner, uint32_t, field->choices);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t s = 0; s < field->states; s++) {
        for (uint32_t c = field->first_choice[s]; c < field->first_choice[s + 1]; c++) {
            out->state_of[c] = s;
            for (uint32_t e = field->first_edge[c]; e < field->first_edge[c + 1]; e++) {
                out->first[field->successor[e] + 2] += field->successor[e] != s;
            }
        }
    }
    for (uint32_t s = 0; s < field->states; s++) {
        out->first[s + 2] += out->first[s + 1];
    }
    for (uint32_t c = 0; c < field->choices; c++) {
        for (uint32_t e = field->first_edge[c]; e < field->first_edge[c + 1]; e++) {
            if (field->successor[e] != out->state_of[c]) {
                out->choice[out->first[field->successor[e] + 1]++] = c;
            }
        }
    }
    return MSSP_OK;
}

/* Breadth first from the targets along the `allowed` choices, or all of them if that is NULL. */
static void search_back(const arena *field, const predecessors *into, const bool *allowed,
                        uint32_t *distance, uint32_t *queue) {
    uint32_t count = 0;
    memset(distance, 0xff, field->states * sizeof *distance);
    for (uint32_t c = 0; c < field->choices; c++) {
        if (field->arrive[c] > 0 && (!allowed || allowed[c]) && distance[into->state_of[c]] != 1) {
            distance[into->state_of[c]] = 1;
            queue[count++] = into->state_of[c];
        }
    }
    for (uint32_t head = 0; head < count; head++) {
        uint32_t reached = queue[head];
        for (uint32_t i = into->first[reached]; i < into->first[reached + 1]; i++) {
            uint32_t s = into->state_of[into->choice[i]];
            if (distance[s] == NONE && (!allowed || allowed[into->choice[i]])) {
                distance[s] = distance[reached] + 1;
                queue[count++] = s;
            }
        }
    }
}

mssp_status find_distances(arena *field, const predecessors *into, mssp_error *err) {
    pool scratch = {0};
    uint32_t *queue = POOL_NEW(&scratch, uint32_t, field->states);
    if (!queue) {
        return FAIL_MEMORY(err);
    }
    search_back(field, into, NULL, field->distance, queue);
    pool_release(&scratch);
    return MSSP_OK;
}

/* Forbids every choice that can enter a state without a way out, and follows that through at once:
 * one round for each doomed state would be quadratic on a long risky corridor. `options` counts
 * each state's safe choices. Returns whether any state was newly doomed. */
static bool spread_doom(const arena *field, const predecessors *into, const uint32_t *distance,
                        bool *safe, uint32_t *options, uint32_t *queue) {
    uint32_t count = 0;
    for (uint32_t s = 0; s < field->states; s++) {
        if (distance[s] == NONE && options[s] > 0) {
            memset(safe + field->first_choice[s], false,
                   field->first_choice[s + 1] - field->first_choice[s]);
            options[s] = 0;
            queue[count++] = s;
        }
    }
    for (uint32_t head = 0; head < count; head++) {
        for (uint32_t i = into->first[queue[head]]; i < into->first[queue[head] + 1]; i++) {
            uint32_t c = into->choice[i];
            if (safe[c] && --options[into->state_of[c]] == 0) {
                queue[count++] = into->state_of[c];
            }
            safe[c] = false;
        }
    }
    return count > 0;
}

mssp_status find_safe_choices(const arena *field, const predecessors *into, bool *safe,
                              mssp_error *err) {
    pool scratch = {0};
    uint32_t *distance = pool_copy(&scratch, field->distance, field->states, sizeof *distance);
    uint32_t *options = POOL_NEW(&scratch, uint32_t, field->states);
    uint32_t *queue = POOL_NEW(&scratch, uint32_t, field->states);
    if (scratch.failed) {
        pool_release(&scratch);
        return FAIL_MEMORY(err);
    }
    memset(safe, true, field->choices);
    for (uint32_t s = 0; s < field->states; s++) {
        options[s] = field->first_choice[s + 1] - field->first_choice[s];
    }
    while (spread_doom(field, into, distance, safe, options, queue)) {
        search_back(field, into, safe, distance, queue);
    }
    pool_release(&scratch);
    return MSSP_OK;
}

uint32_t shortest_path_choice(const arena *field, uint32_t state) {
    for (uint32_t c = field->first_choice[state]; c < field->first_choice[state + 1]; c++) {
        bool closer = field->arrive[c] > 0;
        for (uint32_t e = field->first_edge[c]; e < field->first_edge[c + 1]; e++) {
            closer |= field->distance[field->successor[e]] < field->distance[state];
        }
        if (closer) {
            return c;
        }
    }
    return field->first_choice[state];
}
