/* The small constructions, in which a fork leads to paths of known length. */
#include <mssp/generate.h>

#include "generate/construction.h"
#include "support/error.h"

/* State d is d steps from the goal, up to `length`. */
static construction_t begin_with_path(uint32_t length, mssp_error *err) {
    static const char *const names[] = {"fork", "distance", NULL};
    construction_t construction = construction_begin(names, err);
    for (uint32_t distance = 1; distance <= length; distance++) {
        CONSTRUCTION_STATE(&construction, 0, distance);
        construction_move(&construction, "go", distance - 1);
    }
    return construction;
}

mssp_status mssp_generate_two_routes(mssp_model **out, mssp_error *err) {
    enum { DETOUR = 3 };
    construction_t construction = begin_with_path(DETOUR, err);
    /* Route a has a state of its own, as in the figure. */
    uint32_t halfway = construction.next;
    CONSTRUCTION_STATE(&construction, 2, 0);
    construction_move(&construction, "go", GOAL);
    CONSTRUCTION_STATE(&construction, 1, 0);
    construction_start(&construction);
    construction_start(&construction);
    construction_move(&construction, "a", halfway);
    construction_toss(&construction, "b", (chance_t){1, 2}, GOAL, DETOUR);
    return construction_finish(&construction, out);
}

mssp_status mssp_generate_randomness(mssp_model **out, mssp_error *err) {
    construction_t construction = begin_with_path(4, err);
    construction_start(&construction);
    uint32_t fork = construction.next;
    CONSTRUCTION_STATE(&construction, 1, 0);
    construction_start(&construction);
    construction_toss(&construction, "a", (chance_t){1, 8}, GOAL, fork);
    construction_move(&construction, "b", fork + 1);
    CONSTRUCTION_STATE(&construction, 2, 0);
    construction_toss(&construction, "go", (chance_t){9, 26}, GOAL, fork);
    return construction_finish(&construction, out);
}

mssp_status mssp_generate_memory(uint32_t n, mssp_model **out, mssp_error *err) {
    *out = NULL;
    if (n < 1 || n > MSSP_MAX_MEMORY_FAMILY) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "n must be from 1 to %d", MSSP_MAX_MEMORY_FAMILY);
    }
    uint32_t far_end = 2 * n + 2;
    construction_t construction = begin_with_path(far_end - 1, err);
    /* The far end is opened last, because the agent that starts there is the second. */
    uint32_t fork = construction.next;
    CONSTRUCTION_STATE(&construction, 1, 0);
    construction_start(&construction);
    construction_move(&construction, "loop", fork + 1);
    construction_toss(&construction, "dash", (chance_t){1, 4}, GOAL, fork + 2);
    CONSTRUCTION_STATE(&construction, 2, 0);
    construction_toss(&construction, "go", (chance_t){1, 2}, GOAL, fork);
    CONSTRUCTION_STATE(&construction, 0, far_end);
    construction_start(&construction);
    construction_move(&construction, "go", far_end - 1);
    return construction_finish(&construction, out);
}
