/* Theorem 7. Each small probability, a power of 1/rho, is a series of tosses that must all succeed:
 * one toss of a biased coin, or, in the variant with halves, as many fair ones as it takes. */
#include <mssp/generate.h>

#include "generate/construction.h"
#include "support/error.h"

/* The values of the variable `place`. */
enum { LEFT = 1, RIGHT, FIRST_START, SECOND_START, FORK };

typedef struct {
    uint32_t count;
    chance_t success;
} tosses_t;

static tosses_t tosses_for(uint32_t rho, uint32_t power, bool halves) {
    uint64_t denominator = 1;
    for (uint32_t i = 0; i < power; i++) {
        denominator *= rho;
    }
    return halves ? (tosses_t){(uint32_t)__builtin_ctzll(denominator), {1, 2}}
                  : (tosses_t){1, {1, denominator}};
}

/* Adds the first toss to the open state, and a state for each further one. */
static void add_tosses(construction_t *construction, uint32_t place, const char *action,
                       tosses_t tosses, uint32_t won, uint32_t lost) {
    for (uint32_t toss = 0; toss < tosses.count; toss++) {
        if (toss > 0) {
            CONSTRUCTION_STATE(construction, place, toss);
        }
        construction_toss(construction, toss > 0 ? "go" : action, tosses.success,
                          toss + 1 < tosses.count ? construction->next : won, lost);
    }
}

static uint32_t add_trap(construction_t *construction, uint32_t place, tosses_t escape) {
    uint32_t entry = construction->next;
    CONSTRUCTION_STATE(construction, place, 0);
    add_tosses(construction, place, "go", escape, GOAL, entry);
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
    construction_t construction = construction_begin(names, err);
    uint32_t left = add_trap(&construction, LEFT, tosses_for(rho, 2, halves));
    uint32_t right = add_trap(&construction, RIGHT, tosses_for(rho, 4, halves));
    tosses_t one_in_rho = tosses_for(rho, 1, halves);

    CONSTRUCTION_STATE(&construction, FIRST_START, 0);
    construction_start(&construction);
    add_tosses(&construction, FIRST_START, "go", one_in_rho, right, left);

    /* The second agent comes to the fork only when the first one's trap is settled. */
    for (uint32_t step = 0; step < one_in_rho.count; step++) {
        CONSTRUCTION_STATE(&construction, SECOND_START, step);
        if (step == 0) {
            construction_start(&construction);
        }
        construction_move(&construction, "go", construction.next);
    }
    CONSTRUCTION_STATE(&construction, FORK, 0);
    construction_move(&construction, "left", left);
    add_tosses(&construction, FORK, "right", one_in_rho, right, GOAL);
    return construction_finish(&construction, out);
}
