/* Theorem 7. Each small probability, a power of 1/rho, is a run of tosses that must all succeed:
 * one toss of a biased coin, or, in the variant with halves, as many fair ones as it takes. */
#include <mssp/generate.h>

#include "generate/sketch.h"
#include "support/error.h"

/* The values of the variable `place`. */
enum { LEFT = 1, RIGHT, FIRST_START, SECOND_START, FORK };

typedef struct {
    uint32_t tosses;
    chance_t success;
} run_t;

static run_t run_for(uint32_t rho, uint32_t power, bool halves) {
    uint64_t odds = 1;
    for (uint32_t i = 0; i < power; i++) {
        odds *= rho;
    }
    return halves ? (run_t){(uint32_t)__builtin_ctzll(odds), {1, 2}} : (run_t){1, {1, odds}};
}

/* Adds the run's first toss to the open state, and a state for each further one. */
static void add_run(sketch_t *draft, uint32_t place, const char *action, run_t coins, uint32_t won,
                    uint32_t lost) {
    for (uint32_t toss = 0; toss < coins.tosses; toss++) {
        if (toss > 0) {
            SKETCH_STATE(draft, place, toss);
        }
        sketch_gamble(draft, toss > 0 ? "go" : action, coins.success,
                      toss + 1 < coins.tosses ? draft->next : won, lost);
    }
}

static uint32_t add_trap(sketch_t *draft, uint32_t place, run_t escape) {
    uint32_t entry = draft->next;
    SKETCH_STATE(draft, place, 0);
    add_run(draft, place, "go", escape, GOAL, entry);
    return entry;
}

mssp_status mssp_generate_price(uint32_t rho, bool halves, mssp_model **out, mssp_error *err) {
    static const char *const names[] = {"place", "step", NULL};
    *out = NULL;
    if (rho < 2 || rho > MSSP_MAX_RHO) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "rho must be from 2 to %d", MSSP_MAX_RHO);
    }
    if (halves && (rho & (rho - 1)) != 0) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "with halves, rho must be a power of 2, not %u", rho);
    }
    sketch_t draft = sketch_begin(names, err);
    uint32_t left = add_trap(&draft, LEFT, run_for(rho, 2, halves));
    uint32_t right = add_trap(&draft, RIGHT, run_for(rho, 4, halves));
    run_t bad_luck = run_for(rho, 1, halves);

    SKETCH_STATE(&draft, FIRST_START, 0);
    sketch_start(&draft);
    add_run(&draft, FIRST_START, "go", bad_luck, right, left);

    /* The second agent comes to the fork only when the first one's trap is settled. */
    for (uint32_t step = 0; step < bad_luck.tosses; step++) {
        SKETCH_STATE(&draft, SECOND_START, step);
        if (step == 0) {
            sketch_start(&draft);
        }
        sketch_move(&draft, "go", draft.next);
    }
    SKETCH_STATE(&draft, FORK, 0);
    sketch_move(&draft, "left", left);
    add_run(&draft, FORK, "right", bad_luck, right, GOAL);
    return sketch_finish(&draft, out);
}
