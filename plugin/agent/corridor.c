#include "agent/corridor.h"

#include <string.h>

#include "agent/mdp_timed.h"

static void add_state(corridor_t *corridor, uint32_t state) {
    if (!corridor->has_state[state]) {
        corridor->has_state[state] = VECTOR_PUSH(corridor->owner, corridor->states, state);
    }
}

static void add_choice(corridor_t *corridor, uint32_t choice) {
    const mdp_t *mdp = &corridor->whole->mdp;
    if (corridor->has_choice[choice]) {
        return;
    }
    corridor->has_choice[choice] = true;
    corridor->choices++;
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        add_state(corridor, mdp->successor[e]);
    }
}

/* For the states from the place `first` on, and those that this adds. */
static void close_corridor(corridor_t *corridor, size_t first) {
    const mdp_t *mdp = &corridor->whole->mdp;
    for (size_t i = first; i < corridor->states.count; i++) {
        uint32_t state = corridor->states.at[i];
        for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
            if (c == corridor->optimum->choice[state] || mdp_duration(mdp, c) == 0) {
                add_choice(corridor, c);
            }
        }
    }
}

corridor_t corridor_new(pool_t *owner, const quotient_t *whole, const optimum_t *optimum) {
    corridor_t corridor = {owner, whole, optimum, POOL_NEW(owner, bool, whole->mdp.states),
                           .has_choice = POOL_NEW(owner, bool, whole->mdp.choices)};
    for (uint32_t start = 0; start < whole->mdp.starts && !owner->failed; start++) {
        add_state(&corridor, start);
    }
    close_corridor(&corridor, 0);
    return corridor;
}

void corridor_add(corridor_t *corridor, uint32_t choice) {
    size_t known = corridor->states.count;
    add_choice(corridor, choice);
    close_corridor(corridor, known);
}

void corridor_add_all(corridor_t *corridor, uint32_t state) {
    const uint32_t *first = &corridor->whole->mdp.first_choice[state];
    for (uint32_t c = first[0]; c < first[1]; c++) {
        corridor_add(corridor, c);
    }
}

typedef struct {
    pool_t *owner;
    const corridor_t *corridor;
    const exits_t *exits;
    spread_writer_t exit_outcomes;
    uint32_t *number; /* of each state of the whole that the corridor has */
    passage_t *out;
} cutter_t;

static void allocate(cutter_t *cutter) {
    const corridor_t *corridor = cutter->corridor;
    const mdp_t *whole = &corridor->whole->mdp;
    pool_t *owner = cutter->owner;
    size_t states = corridor->states.count, edges = 0;
    size_t choices = corridor->choices + (cutter->exits ? states : 0);
    for (uint32_t c = 0; c < whole->choices; c++) {
        edges += corridor->has_choice[c] ? whole->first_edge[c + 1] - whole->first_edge[c] : 0;
    }
    quotient_t *quotient = &cutter->out->quotient;
    quotient->mdp = mdp_allocate_like(owner, whole, states, choices, edges);
    if (cutter->exits) {
        cutter->exit_outcomes = spread_writer_new(owner, cutter->exits->most_outcomes);
        mdp_allow_spreads(owner, &quotient->mdp, choices, edges);
    }
    quotient->part =
        (quotient_part_t){corridor->whole, corridor->optimum->rule,
                          POOL_NEW(owner, uint32_t, states), POOL_NEW(owner, uint32_t, choices)};
    quotient->original = &quotient->mdp;
    cutter->out->optimum = *corridor->optimum;
    cutter->out->optimum.rule = cutter->out->optimum.choice = POOL_NEW(owner, uint32_t, states);
    cutter->out->optimum.value = POOL_NEW(owner, double, states);
}

static void add_exit(cutter_t *cutter, uint32_t state) {
    mdp_t *mdp = &cutter->out->quotient.mdp;
    cutter->exits->write(cutter->exits->context, state, &cutter->exit_outcomes);
    spread_t spread = spread_finish(&cutter->exit_outcomes);
    if (spread.count > 0) {
        cutter->out->quotient.part.choice[mdp->choices] = NONE;
        mdp->spreads[(size_t)mdp->edges + mdp->choices] = spread;
        mdp_end_spread_choice(mdp);
    }
}

static void copy_state(cutter_t *cutter, uint32_t state) {
    const corridor_t *corridor = cutter->corridor;
    const mdp_t *whole = &corridor->whole->mdp;
    quotient_t *quotient = &cutter->out->quotient;
    mdp_t *mdp = &quotient->mdp;
    bool lacks_choices = false;
    for (uint32_t c = whole->first_choice[state]; c < whole->first_choice[state + 1]; c++) {
        lacks_choices |= !corridor->has_choice[c];
        if (c == corridor->optimum->choice[state]) {
            cutter->out->optimum.choice[mdp->states] = mdp->choices;
        }
        if (corridor->has_choice[c]) {
            quotient->part.choice[mdp->choices] = c;
            mdp_copy_choice(mdp, whole, c, 1, 0);
        }
    }
    if (lacks_choices && cutter->exits) {
        add_exit(cutter, state);
    }
    quotient->part.state[mdp->states] = state;
    mdp->earliest[mdp->states] = whole->earliest[state];
    cutter->out->optimum.value[mdp->states] = corridor->optimum->value[state];
    mdp->first_choice[++mdp->states] = mdp->choices;
}

/* States keep their order, so the starts keep their numbers. */
static void copy_states(cutter_t *cutter) {
    const mdp_t *whole = &cutter->corridor->whole->mdp;
    mdp_t *mdp = &cutter->out->quotient.mdp;
    for (uint32_t s = 0; s < whole->states; s++) {
        if (cutter->corridor->has_state[s]) {
            cutter->number[s] = mdp->states;
            copy_state(cutter, s);
        }
    }
    for (uint32_t e = 0; e < mdp->edges; e++) {
        mdp->successor[e] = cutter->number[mdp->successor[e]];
    }
    mdp->starts = whole->starts;
}

const passage_t *corridor_cut(pool_t *owner, const corridor_t *corridor, const exits_t *exits) {
    SCRATCH_POOL(scratch);
    cutter_t cutter = {owner, corridor, exits,
                       .number = POOL_NEW(&scratch, uint32_t, corridor->whole->mdp.states),
                       .out = POOL_NEW(owner, passage_t, 1)};
    if (cutter.out) {
        allocate(&cutter);
    }
    owner->failed |= scratch.failed;
    if (!cutter.out || owner->failed) {
        return NULL;
    }
    copy_states(&cutter);
    mdp_t *mdp = &cutter.out->quotient.mdp;
    predecessors_t predecessors;
    /* Without durations the states must be in the order of their earliest times, so those stay. */
    owner->failed |= (mdp->duration && find_earliest_times(mdp, NULL) != MSSP_OK) ||
                     find_predecessors(&scratch, mdp, &predecessors, NULL) != MSSP_OK ||
                     find_distances(owner, mdp, &predecessors, NULL) != MSSP_OK;
    return owner->failed ? NULL : cutter.out;
}
