/* State s is ahead of state u if it can answer each of u's choices with one whose outcomes can be
 * paired off so that s stays ahead, and arrives whenever u does: a probabilistic simulation in the
 * sense of Segala and Lynch. Replacing an agent by one that is ahead of it never delays the first
 * arrival, so a choice that another choice of its state answers in this way can be dropped.
 *
 * This removes ties and pointless detours once, in the model, where the search would otherwise have
 * to refute them in every configuration. */
#include "coorhit/dominance.h"

enum { MAX_STATES = 3000, MAX_PAIRED = 6, MAX_ANSWERING = 31 };

typedef struct {
    const arena *field;
    bool *ahead; /* [u * states + s]: s is ahead of u */
} relation;

static double mass_of(const double *probability, uint32_t members) {
    double mass = 0;
    for (; members; members &= members - 1) {
        mass += probability[__builtin_ctz(members)];
    }
    return mass;
}

/* Hall's condition: each set of the rival's outcomes needs as much mass ahead of it as it has. */
static bool answers(const relation *order, uint32_t choice, uint32_t rival) {
    const arena *field = order->field;
    uint32_t first = field->first_edge[choice], count = field->first_edge[choice + 1] - first;
    uint32_t rival_first = field->first_edge[rival];
    uint32_t rival_count = field->first_edge[rival + 1] - rival_first;
    if (field->arrive[choice] < field->arrive[rival] || count > MAX_ANSWERING ||
        rival_count > MAX_PAIRED) {
        return false;
    }
    uint32_t covers[1 << MAX_PAIRED], everyone = (1U << count) - 1;
    covers[0] = 0;
    for (uint32_t i = 0; i < rival_count; i++) {
        const bool *ahead =
            order->ahead + (size_t)field->successor[rival_first + i] * field->states;
        uint32_t cover = 0;
        for (uint32_t j = 0; j < count; j++) {
            cover |= (uint32_t)ahead[field->successor[first + j]] << j;
        }
        for (uint32_t set = 1U << i; set < 2U << i; set++) {
            covers[set] = covers[set - (1U << i)] | cover;
            bool is_whole = set == (1U << rival_count) - 1;
            if (covers[set] != everyone &&
                (is_whole ||
                 field->arrive[choice] + mass_of(field->probability + first, covers[set]) <
                     field->arrive[rival] + mass_of(field->probability + rival_first, set))) {
                return false;
            }
        }
    }
    return rival_count > 0 || count == 0;
}

static bool keeps_ahead(const relation *order, uint32_t s, uint32_t u) {
    const uint32_t *first = order->field->first_choice;
    for (uint32_t rival = first[u]; rival < first[u + 1]; rival++) {
        uint32_t choice = first[s];
        while (choice < first[s + 1] && !answers(order, choice, rival)) {
            choice++;
        }
        if (choice == first[s + 1]) {
            return false;
        }
    }
    return true;
}

/* Starts from the pairs that are no further and no slower, and strikes out until all hold. */
static bool refine(const team *side, relation *order, budget *limits) {
    const arena *field = order->field;
    size_t states = field->states;
    for (size_t pair = 0; pair < states * states; pair++) {
        size_t u = pair / states, s = pair % states;
        order->ahead[pair] = field->distance[s] <= field->distance[u] &&
                             side->own.steps[s] <= side->own.steps[u] * (1 + 1e-9);
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t u = field->states; u-- > 0;) {
            bool *ahead = order->ahead + u * states;
            for (uint32_t s = field->states; field->distance[u] != NONE && s-- > 0;) {
                if (ahead[s] && s != u && !keeps_ahead(order, s, u)) {
                    ahead[s] = false;
                    changed = true;
                }
            }
            if (budget_spend(limits, 16 * states)) {
                return false;
            }
        }
    }
    return true;
}

static void drop_in_state(const relation *order, uint32_t state, uint32_t own, bool *useful) {
    const uint32_t *first = &order->field->first_choice[state];
    for (uint32_t rival = first[0]; rival < first[1]; rival++) {
        for (uint32_t choice = first[0]; choice < first[1] && rival != own; choice++) {
            if (choice != rival && useful[choice] && answers(order, choice, rival)) {
                useful[rival] = false;
            }
        }
    }
}

mssp_status drop_dominated_choices(const team *side, budget *limits, bool *useful,
                                   mssp_error *err) {
    const arena *field = &side->field;
    if (field->states > MAX_STATES) {
        return MSSP_OK;
    }
    pool scratch = {0};
    relation order = {field, POOL_NEW(&scratch, bool, (size_t)field->states * field->states)};
    if (!order.ahead) {
        return FAIL_MEMORY(err);
    }
    bool settled = refine(side, &order, limits);
    for (uint32_t s = 0; settled && s < field->states; s++) {
        drop_in_state(&order, s, side->own.choice[s], useful);
    }
    pool_release(&scratch);
    return MSSP_OK;
}
