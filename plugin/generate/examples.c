/* The small constructions, in which a fork leads to roads of known length. */
#include <mssp/generate.h>

#include "generate/sketch.h"
#include "support/error.h"

/* State d is d steps from the goal, up to `length`. */
static sketch_t begin_with_road(uint32_t length, mssp_error *err) {
    static const char *const names[] = {"fork", "distance", NULL};
    sketch_t draft = sketch_begin(names, err);
    for (uint32_t distance = 1; distance <= length; distance++) {
        SKETCH_STATE(&draft, 0, distance);
        sketch_move(&draft, "go", distance - 1);
    }
    return draft;
}

mssp_status mssp_generate_two_routes(mssp_model **out, mssp_error *err) {
    enum { DETOUR = 3 };
    sketch_t draft = begin_with_road(DETOUR, err);
    /* Route a has a state of its own, as in the figure. */
    uint32_t halfway = draft.next;
    SKETCH_STATE(&draft, 2, 0);
    sketch_move(&draft, "go", GOAL);
    SKETCH_STATE(&draft, 1, 0);
    sketch_start(&draft);
    sketch_start(&draft);
    sketch_move(&draft, "a", halfway);
    sketch_gamble(&draft, "b", (chance_t){1, 2}, GOAL, DETOUR);
    return sketch_finish(&draft, out);
}

mssp_status mssp_generate_randomness(mssp_model **out, mssp_error *err) {
    sketch_t draft = begin_with_road(4, err);
    sketch_start(&draft);
    uint32_t fork = draft.next;
    SKETCH_STATE(&draft, 1, 0);
    sketch_start(&draft);
    sketch_gamble(&draft, "a", (chance_t){1, 8}, GOAL, fork);
    sketch_move(&draft, "b", fork + 1);
    SKETCH_STATE(&draft, 2, 0);
    sketch_gamble(&draft, "go", (chance_t){9, 26}, GOAL, fork);
    return sketch_finish(&draft, out);
}

mssp_status mssp_generate_memory(uint32_t n, mssp_model **out, mssp_error *err) {
    *out = NULL;
    if (n < 1 || n > MSSP_MAX_MEMORY_FAMILY) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "n must be from 1 to %d", MSSP_MAX_MEMORY_FAMILY);
    }
    uint32_t far_end = 2 * n + 2;
    sketch_t draft = begin_with_road(far_end - 1, err);
    /* The far end is opened last, because the agent that starts there is the second. */
    uint32_t fork = draft.next;
    SKETCH_STATE(&draft, 1, 0);
    sketch_start(&draft);
    sketch_move(&draft, "loop", fork + 1);
    sketch_gamble(&draft, "dash", (chance_t){1, 4}, GOAL, fork + 2);
    SKETCH_STATE(&draft, 2, 0);
    sketch_gamble(&draft, "go", (chance_t){1, 2}, GOAL, fork);
    SKETCH_STATE(&draft, 0, far_end);
    sketch_start(&draft);
    sketch_move(&draft, "go", far_end - 1);
    return sketch_finish(&draft, out);
}
