#include "agent/pass/exits.h"

/* An exit may end at so many times, evenly spaced. More would make each reply dearer. Fewer make
 * exits look better than they are, so that the corridor must be wider. */
enum { EXIT_TIMES = 64 };

typedef struct {
    const corridor_t *corridor;
    floor_table_t floor;
} outside_t;

static double least_miss_outside(const outside_t *outside, uint32_t state, uint32_t left) {
    const mdp_t *mdp = &outside->corridor->whole->mdp;
    double least = 1;
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        if (!outside->corridor->has_choice[c]) {
            least = MIN(least, backward_choice_cost(outside->floor.pass, c, left));
        }
    }
    return MAX(least, 0);
}

/* What arrives between two of the exit's times does so at the earlier one. An exit that is late
 * anyway gets no outcomes, since any choice is as good. */
static void write_exit(void *context, uint32_t state, spread_writer_t *writer) {
    const outside_t *outside = context;
    const mdp_t *mdp = &outside->corridor->whole->mdp;
    uint32_t first = (uint32_t)MAX(mdp->distance[state], 1);
    if ((size_t)mdp->earliest[state] + first > outside->floor.horizon) {
        return;
    }
    uint32_t end = outside->floor.horizon - mdp->earliest[state] + 1;
    uint32_t step = (end - first) / EXIT_TIMES + 1;
    double before = 1;
    for (uint32_t ticks = first; ticks < end; ticks += step) {
        double after = least_miss_outside(outside, state, (uint32_t)MIN(ticks + step, end) - 1);
        if (after < before) {
            spread_add(writer, ticks, before - after);
            before = after;
        }
    }
    if (before > 0 && before < 1) {
        spread_add(writer, end, before);
    }
}

const passage_t *corridor_cut_with_exits(pool_t *owner, const corridor_t *corridor,
                                         floor_table_t floor) {
    exits_t exits = {write_exit, &(outside_t){corridor, floor},
                     corridor->states.count * (EXIT_TIMES + 1)};
    return corridor_cut(owner, corridor, &exits);
}
