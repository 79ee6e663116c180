#include "agent/pass/floor_plans.h"

#include "agent/pass/forward.h"

/* The best plan for a deadline depends only on the state and the ticks left. So one forward pass
 * follows them all: an agent with an earlier deadline simply sets out later. */
typedef struct {
    corridor_t *corridor;
    floor_table_t floor;
    double least_gain;
    forward_t forward;
} tracer_t;

static uint32_t choose(void *context, uint32_t state, double mass) {
    tracer_t *tracer = context;
    const mdp_t *mdp = tracer->forward.mdp;
    uint32_t left = tracer->floor.horizon - tracer->forward.time, first = mdp->first_choice[state];
    if (left < mdp->distance[state]) {
        return NONE;
    }
    double floor = backward_value(tracer->floor.pass, state, left);
    if (mass * (1 - floor) <= tracer->least_gain) {
        return NONE;
    }
    if (mdp->first_choice[state + 1] == first + 1) {
        return first;
    }
    uint32_t own = tracer->corridor->optimum->choice[state], best[2] = {own, own};
    double own_miss = backward_choice_cost(tracer->floor.pass, own, left),
           miss[2] = {own_miss, own_miss};
    for (uint32_t c = first; own_miss > floor && c < mdp->first_choice[state + 1]; c++) {
        bool is_inside = tracer->corridor->has_choice[c];
        double chance = c == own ? own_miss : backward_choice_cost(tracer->floor.pass, c, left);
        best[is_inside] = chance < miss[is_inside] ? c : best[is_inside];
        miss[is_inside] = MIN(chance, miss[is_inside]);
    }
    if (mass * (miss[true] - miss[false]) <= tracer->least_gain) {
        return best[true];
    }
    corridor_add(tracer->corridor, best[false]);
    return best[false];
}

void corridor_add_floor_plans(corridor_t *corridor, floor_table_t floor, const aim_t *aims,
                              size_t count, double least_gain, budget_t *budget) {
    SCRATCH_POOL(memory);
    const mdp_t *mdp = &corridor->whole->mdp;
    tracer_t tracer = {corridor, floor, .least_gain = least_gain};
    forward_scratch_t scratch = forward_scratch_new(&memory, mdp->states, budget);
    forward_start(&tracer.forward, &scratch, mdp, NONE);
    for (uint32_t left = floor.horizon; left > 0 && !memory.failed && !corridor->owner->failed;
         left--) {
        for (const aim_t *aim = aims; aim < aims + count && left < floor.horizon; aim++) {
            forward_add(&tracer.forward, &scratch, aim->state, aim->importance[left]);
        }
        scratch.work = 0;
        forward_step(&tracer.forward, &scratch, &(policy_t){.choose = choose, .context = &tracer});
        if (budget_spend(budget, scratch.work + count)) {
            break;
        }
    }
    corridor->owner->failed |= memory.failed;
}
