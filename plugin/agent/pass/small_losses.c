/* A loss may be 1e-30, which no difference of two chances shows. So the mass that arrives in each
 * tick is a vector of its own, with a recursion that does not subtract while the choices stay. */
#include "agent/pass/small_losses.h"

#include <float.h>

#include "agent/instants.h"
#include "support/tolerances.h"

static const double LEAST_COUNTED_CHANCE = 1e-200;

/* An entry of the pass costs about as much as this many edges of a plain one. */
enum { ENTRY_WORK = 3 };

/* A state or a choice at one tick. The first two sum to 1, and the smaller has more digits. */
typedef struct {
    double unarrived, arrived, arriving;
} chances_t;

typedef struct {
    const mdp_t *mdp;
    const uint32_t *rule;
    uint32_t reach, mask; /* the longest duration, and the ring's number of ticks less 1 */
    chances_t *ring;      /* ticks x states */
    chances_t *opening;   /* reach x states: `arriving` is summed up to the block's beginning */
    double *within;       /* for each state, what arrives in the ticks that all blocks share */
} recursion_t;

static chances_t *at_tick(const recursion_t *pass, uint32_t tick) {
    return pass->ring + (size_t)(tick & pass->mask) * pass->mdp->states;
}

static chances_t of_choice(const recursion_t *pass, uint32_t choice, uint32_t tick) {
    const mdp_t *mdp = pass->mdp;
    if (tick < mdp_duration(mdp, choice)) {
        return (chances_t){1, 0, 0};
    }
    chances_t sum = {0, 0, 0};
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        spread_t spread = mdp_spread(mdp, choice, way);
        uint32_t state = mdp_end_of_way(mdp, choice, way);
        for (uint32_t i = 0; i < spread.count; i++) {
            chances_t next = tick < spread.ticks[i] ? (chances_t){1, 0, 0}
                             : state == NONE        ? (chances_t){0, 1, tick == spread.ticks[i]}
                                                    : at_tick(pass, tick - spread.ticks[i])[state];
            sum.unarrived += spread.chance[i] * next.unarrived;
            sum.arrived += spread.chance[i] * next.arrived;
            sum.arriving += spread.chance[i] * next.arriving;
        }
    }
    return sum;
}

/* The relative error that this many ticks may have left in a chance. */
static double rounding_after(uint32_t ticks) {
    return 2 * DBL_EPSILON * (ticks + 1.0);
}

/* At least the fall from `before` to a choice's chance of not having arrived. It is a difference,
 * so it is sharp only for a choice that is clearly worse than the best. */
static double fall_to(chances_t choice, chances_t before, double rounding) {
    return MIN(before.unarrived * (1 + rounding) - choice.unarrived * (1 - rounding),
               choice.arrived * (1 + rounding) - before.arrived * (1 - rounding));
}

static double unless_vanishing(double chance) {
    return chance > VANISHING_CHANCE ? chance : 0;
}

/* Its `arriving` is an upper bound. */
static chances_t of_best_choice(const recursion_t *pass, uint32_t state, uint32_t tick) {
    const uint32_t *first = &pass->mdp->first_choice[state];
    chances_t before = tick > 0 ? at_tick(pass, tick - 1)[state] : (chances_t){1, 0, 0};
    chances_t best = {1, 0, 0};
    double rounding = rounding_after(tick);
    for (uint32_t c = first[0]; c < first[1]; c++) {
        chances_t own = of_choice(pass, c, tick);
        double arriving = MIN(own.arriving, fall_to(own, before, rounding));
        best = (chances_t){MIN(best.unarrived, own.unarrived), MAX(best.arrived, own.arrived),
                           MAX(best.arriving, arriving)};
    }
    return best;
}

static void back_up(const recursion_t *pass, uint32_t state, uint32_t tick) {
    chances_t found =
        pass->rule ? of_choice(pass, pass->rule[state], tick) : of_best_choice(pass, state, tick);
    at_tick(pass, tick)[state] =
        (chances_t){unless_vanishing(found.unarrived), unless_vanishing(found.arrived),
                    unless_vanishing(found.arriving)};
}

static void run_tick(const recursion_t *pass, uint32_t tick) {
    const instants_t *order = pass->mdp->instants;
    for (uint32_t s = 0; s < pass->mdp->states; s++) {
        if (!order || order->component[s] == NONE) {
            back_up(pass, s, tick);
        }
    }
    for (uint32_t i = 0; order && i < order->count; i++) {
        back_up(pass, order->members[order->first[i]], tick);
    }
}

/* The blocks begin after the ticks `block` - back, for each `back` below the reach. */
static void open_blocks(const recursion_t *pass, uint32_t block) {
    uint32_t states = pass->mdp->states;
    for (uint32_t s = 0; s < states; s++) {
        double arriving = 0;
        for (uint32_t back = 0; back < pass->reach; back++) {
            chances_t then = at_tick(pass, block - back)[s];
            pass->opening[(size_t)back * states + s] = (chances_t){then.unarrived, 0, arriving};
            arriving += then.arriving;
        }
    }
}

static mssp_interval close_blocks(const recursion_t *pass, uint32_t state, uint32_t block) {
    mssp_interval losses = NO_LOSSES;
    double arriving = pass->within[state], rounding = rounding_after(2 * block);
    for (uint32_t back = pass->reach; back-- > 0;) {
        chances_t opening = pass->opening[(size_t)back * pass->mdp->states + state];
        arriving += at_tick(pass, 2 * block - back)[state].arriving;
        if (opening.unarrived > LEAST_COUNTED_CHANCE) {
            double loss = (opening.arriving + arriving) / opening.unarrived;
            losses = join_losses(
                losses, (mssp_interval){loss * (1 - rounding), MIN(loss * (1 + rounding), 1)});
        }
    }
    return losses;
}

static size_t tick_work(const mdp_t *mdp) {
    return ENTRY_WORK *
           ((size_t)mdp->edges + mdp->choices + mdp_count_outcomes(mdp, 0, mdp->choices));
}

static bool run_blocks(const recursion_t *pass, uint32_t block, budget_t *budget) {
    const mdp_t *mdp = pass->mdp;
    size_t work = tick_work(mdp);
    for (uint32_t tick = 0; tick <= 2 * block; tick++) {
        run_tick(pass, tick);
        if (tick == block) {
            open_blocks(pass, block);
        }
        for (uint32_t s = 0; tick > block && tick + pass->reach <= 2 * block && s < mdp->states;
             s++) {
            pass->within[s] += at_tick(pass, tick)[s].arriving;
        }
        if (budget_spend(budget, work)) {
            return false;
        }
    }
    return true;
}

size_t state_losses_work(const mdp_t *mdp, uint32_t block) {
    return tick_work(mdp) * block * 2;
}

mssp_interval *state_losses(pool_t *owner, const mdp_t *mdp, const uint32_t *rule, uint32_t block,
                            budget_t *budget) {
    recursion_t pass = {.mdp = mdp, .rule = rule, .reach = mdp->longest_duration, .mask = 1};
    if (pass.reach > block || (mdp->instants && mdp->instants->has_cycles)) {
        return NULL;
    }
    while (pass.mask < pass.reach) {
        pass.mask = 2 * pass.mask + 1;
    }
    size_t ring = ((size_t)pass.mask + 1) * mdp->states, opening = (size_t)pass.reach * mdp->states;
    if (ring + opening > budget->memory / 2 / sizeof(chances_t)) {
        return NULL;
    }
    pass.ring = POOL_NEW(owner, chances_t, ring);
    pass.opening = POOL_NEW(owner, chances_t, opening);
    pass.within = POOL_NEW(owner, double, mdp->states);
    bool has_run = !owner->failed && run_blocks(&pass, block, budget);
    mssp_interval *losses = has_run ? POOL_NEW(owner, mssp_interval, mdp->states) : NULL;
    for (uint32_t s = 0; losses && s < mdp->states; s++) {
        losses[s] = close_blocks(&pass, s, block);
    }
    pool_drop(owner, pass.ring);
    pool_drop(owner, pass.opening);
    pool_drop(owner, pass.within);
    return losses;
}
