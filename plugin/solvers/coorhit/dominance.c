/* State s is ahead of state u if it can answer each of u's choices with one whose outcomes can be
 * paired off so that s stays ahead, and arrives whenever u does: a probabilistic simulation in the
 * sense of Segala and Lynch. Replacing an agent by one that is ahead of it never delays the first
 * arrival, so a choice that another choice of its state answers in this way can be dropped.
 *
 * This removes ties and pointless detours once, in the model, where the search would otherwise have
 * to refute them in every configuration. */
#include "solvers/coorhit/dominance.h"

enum { MAX_STATES = 3000, MAX_PAIRED = 6, MAX_ANSWERING = 31 };

typedef struct {
    const mdp_t *mdp;
    bool *ahead; /* [u * states + s]: s is ahead of u */
} relation_t;

static double mass_of(const double *probability, uint32_t members) {
    double mass = 0;
    for (; members; members &= members - 1) {
        mass += probability[__builtin_ctz(members)];
    }
    return mass;
}

/* Hall's condition: each set of the rival's outcomes needs as much mass ahead of it as it has. */
static bool answers(const relation_t *order, uint32_t choice, uint32_t rival) {
    const mdp_t *mdp = order->mdp;
    uint32_t first = mdp->first_edge[choice], count = mdp->first_edge[choice + 1] - first;
    uint32_t rival_first = mdp->first_edge[rival];
    uint32_t rival_count = mdp->first_edge[rival + 1] - rival_first;
    if (mdp->arrive[choice] < mdp->arrive[rival] || count > MAX_ANSWERING ||
        rival_count > MAX_PAIRED) {
        return false;
    }
    uint32_t covers[1 << MAX_PAIRED], everyone = (1U << count) - 1;
    covers[0] = 0;
    for (uint32_t i = 0; i < rival_count; i++) {
        const bool *ahead = order->ahead + (size_t)mdp->successor[rival_first + i] * mdp->states;
        uint32_t cover = 0;
        for (uint32_t j = 0; j < count; j++) {
            cover |= (uint32_t)ahead[mdp->successor[first + j]] << j;
        }
        for (uint32_t set = 1U << i; set < 2U << i; set++) {
            covers[set] = covers[set - (1U << i)] | cover;
            bool is_whole = set == (1U << rival_count) - 1;
            if (covers[set] != everyone &&
                (is_whole ||
                 mdp->arrive[choice] + mass_of(mdp->probability + first, covers[set]) <
                     mdp->arrive[rival] + mass_of(mdp->probability + rival_first, set))) {
                return false;
            }
        }
    }
    return rival_count > 0 || count == 0;
}

static bool keeps_ahead(const relation_t *order, uint32_t s, uint32_t u) {
    const uint32_t *first = order->mdp->first_choice;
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
static bool refine(const team_t *team, relation_t *order, budget_t *budget) {
    const mdp_t *mdp = order->mdp;
    size_t states = mdp->states;
    for (size_t pair = 0; pair < states * states; pair++) {
        size_t u = pair / states, s = pair % states;
        order->ahead[pair] = mdp->distance[s] <= mdp->distance[u] &&
                             team->optimum.value[s] <= team->optimum.value[u] * (1 + 1e-9);
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t u = mdp->states; u-- > 0;) {
            bool *ahead = order->ahead + u * states;
            for (uint32_t s = mdp->states; mdp->distance[u] != NONE && s-- > 0;) {
                if (ahead[s] && s != u && !keeps_ahead(order, s, u)) {
                    ahead[s] = false;
                    changed = true;
                }
            }
            if (budget_spend(budget, 16 * states)) {
                return false;
            }
        }
    }
    return true;
}

static void drop_in_state(const relation_t *order, uint32_t state, uint32_t own, bool *useful) {
    const uint32_t *first = &order->mdp->first_choice[state];
    for (uint32_t rival = first[0]; rival < first[1]; rival++) {
        for (uint32_t choice = first[0]; choice < first[1] && rival != own; choice++) {
            if (choice != rival && useful[choice] && answers(order, choice, rival)) {
                useful[rival] = false;
            }
        }
    }
}

mssp_status drop_dominated_choices(const team_t *team, budget_t *budget, bool *useful,
                                   mssp_error *err) {
    const mdp_t *mdp = &team->mdp;
    if (mdp->states > MAX_STATES) {
        return MSSP_OK;
    }
    pool_t scratch = {0};
    relation_t order = {mdp, POOL_NEW(&scratch, bool, (size_t)mdp->states * mdp->states)};
    if (!order.ahead) {
        return FAIL_MEMORY(err);
    }
    bool settled = refine(team, &order, budget);
    for (uint32_t s = 0; settled && s < mdp->states; s++) {
        drop_in_state(&order, s, team->optimum.choice[s], useful);
    }
    pool_release(&scratch);
    return MSSP_OK;
}
