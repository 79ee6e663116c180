/* State s simulates state u if, for each choice of u, s has one that arrives at least as likely,
 * and whose outcomes can be coupled with the other's so that the successor of s again simulates
 * that of u. This is probabilistic simulation in the sense of Segala and Lynch. Moving an agent
 * to a state that simulates its own never delays the first arrival (docs/proofs.md, where it is
 * "ahead"). So a choice can be dropped if another choice of its state simulates it.
 *
 * This removes ties and pointless detours once, in the MDP, where the search would otherwise
 * have to refute them in every configuration. */
#include "multiagent/dominance.h"

#include "agent/reach.h"

/* The relation has a byte for each pair of states. */
enum { MAX_STATES = 3000 };

/* All subsets of the simulated outcomes are tried, and a set of simulating ones is a 32-bit
 * mask. Larger choices count as not simulated, which is safe. */
enum { MAX_SIMULATED_OUTCOMES = 6, MAX_SIMULATING_OUTCOMES = 31 };

/* About the work of checking one pair. */
enum { PAIR_WORK = 100 };

/* Keeps pairs whose own optima differ only by their numerical error. */
static const double VALUE_MARGIN = 1e-9;

/* What is known of a pair. Those in the relation have the bit IN_DOUBT. */
enum { STRUCK_OUT = 0, IN_DOUBT = 1, CHECKED = 3 };

typedef struct {
    const mdp_t *mdp;
    unsigned char *pairs;
    predecessors_t predecessors;
} simulation_t;

/* Whether s simulates u. The pairs of one u are adjacent. */
static unsigned char *pair_at(const simulation_t *relation, uint32_t u, uint32_t s) {
    return &relation->pairs[(size_t)u * relation->mdp->states + s];
}

static double mass_of(const double *probability, uint32_t members) {
    double mass = 0;
    for (; members; members &= members - 1) {
        mass += probability[__builtin_ctz(members)];
    }
    return mass;
}

/* Some of a choice's outcomes, as a mask. Arriving always counts among them. */
typedef struct {
    uint32_t choice, members;
} outcome_set_t;

static double mass_inside(const mdp_t *mdp, outcome_set_t set) {
    return mdp->arrive[set.choice] +
           mass_of(mdp->probability + mdp->first_edge[set.choice], set.members);
}

static double mass_outside(const mdp_t *mdp, outcome_set_t set) {
    uint32_t first = mdp->first_edge[set.choice], count = mdp->first_edge[set.choice + 1] - first;
    return mass_of(mdp->probability + first, ~set.members & ((1U << count) - 1));
}

/* Near 1 a sum cannot show an outcome of chance 1e-17, which matters if it costs enough. So likely
 * sets are compared by what they leave out. Either way, rounding is relative to the smaller side,
 * like that of the probabilities themselves. */
static bool is_as_likely(const mdp_t *mdp, outcome_set_t set, outcome_set_t other) {
    double needed = mass_inside(mdp, other);
    return needed <= 0.5 ? mass_inside(mdp, set) >= needed
                         : mass_outside(mdp, set) <= mass_outside(mdp, other);
}

static bool always_simulates(const simulation_t *relation, uint32_t choice, uint32_t state) {
    const mdp_t *mdp = relation->mdp;
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        if (*pair_at(relation, state, mdp->successor[e]) == STRUCK_OUT) {
            return false;
        }
    }
    return true;
}

/* Whether the coupling exists, by Hall's condition: each set of the outcomes of `other` needs at
 * least its own probability in outcomes of `choice` that simulate one of them. covers[set] holds
 * those. */
static bool can_couple(const simulation_t *relation, uint32_t choice, uint32_t other) {
    const mdp_t *mdp = relation->mdp;
    uint32_t first = mdp->first_edge[choice], count = mdp->first_edge[choice + 1] - first;
    uint32_t other_first = mdp->first_edge[other];
    uint32_t other_count = mdp->first_edge[other + 1] - other_first;
    if (count > MAX_SIMULATING_OUTCOMES || other_count > MAX_SIMULATED_OUTCOMES ||
        !is_as_likely(mdp, (outcome_set_t){choice, 0}, (outcome_set_t){other, 0})) {
        return false;
    }
    uint32_t covers[1 << MAX_SIMULATED_OUTCOMES], all_outcomes = (1U << count) - 1;
    covers[0] = 0;
    for (uint32_t i = 0; i < other_count; i++) {
        const unsigned char *pairs = pair_at(relation, mdp->successor[other_first + i], 0);
        uint32_t cover = 0;
        for (uint32_t j = 0; j < count; j++) {
            cover |= (uint32_t)(pairs[mdp->successor[first + j]] & IN_DOUBT) << j;
        }
        for (uint32_t set = 1U << i; set < 2U << i; set++) {
            covers[set] = covers[set - (1U << i)] | cover;
            if (covers[set] != all_outcomes &&
                !is_as_likely(mdp, (outcome_set_t){choice, covers[set]},
                              (outcome_set_t){other, set})) {
                return false;
            }
        }
    }
    return other_count > 0 || count == 0;
}

/* Most choices have one outcome, which leaves only one coupling. */
static inline bool simulates_choice(const simulation_t *relation, uint32_t choice, uint32_t other) {
    const mdp_t *mdp = relation->mdp;
    uint32_t first = mdp->first_edge[other];
    return mdp->first_edge[other + 1] == first + 1 && mdp->arrive[other] == 0
               ? always_simulates(relation, choice, mdp->successor[first])
               : can_couple(relation, choice, other);
}

static bool simulates_state(const simulation_t *relation, uint32_t s, uint32_t u) {
    const uint32_t *first = relation->mdp->first_choice;
    for (uint32_t other = first[u]; other < first[u + 1]; other++) {
        uint32_t choice = first[s];
        while (choice < first[s + 1] && !simulates_choice(relation, choice, other)) {
            choice++;
        }
        if (choice == first[s + 1]) {
            return false;
        }
    }
    return true;
}

/* The state itself, and those with a choice that leads to it. */
static uint32_t source_count(const predecessors_t *into, uint32_t state) {
    return 1 + into->first[state + 1] - into->first[state];
}

static uint32_t source_at(const predecessors_t *into, uint32_t state, uint32_t index) {
    return index == 0 ? state : into->state_of[into->choice[into->first[state] + index - 1]];
}

/* The pairs whose check may have relied on this one are in doubt again. Returns the work. */
static size_t strike_out(simulation_t *relation, uint32_t s, uint32_t u) {
    const predecessors_t *into = &relation->predecessors;
    uint32_t before_u = source_count(into, u), before_s = source_count(into, s);
    *pair_at(relation, u, s) = STRUCK_OUT;
    for (uint32_t j = 0; j < before_s; j++) {
        uint32_t source = source_at(into, s, j);
        for (uint32_t i = 0; i < before_u; i++) {
            *pair_at(relation, source_at(into, u, i), source) &= IN_DOUBT;
        }
    }
    return (size_t)before_u * before_s;
}

/* A greatest fixed point: starts from the pairs where s is no further from a target and no
 * slower than u, and removes pairs until all hold. False if the budget stopped it. */
static bool refine(const team_t *team, simulation_t *relation, budget_t *budget) {
    const mdp_t *mdp = relation->mdp;
    for (uint32_t u = 0; u < mdp->states; u++) {
        for (uint32_t s = 0; s < mdp->states; s++) {
            bool is_ahead = mdp->distance[s] <= mdp->distance[u] &&
                            team->optimum.value[s] <= team->optimum.value[u] * (1 + VALUE_MARGIN);
            *pair_at(relation, u, s) = is_ahead ? IN_DOUBT : STRUCK_OUT;
        }
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t u = mdp->states; u-- > 0;) {
            unsigned char *pairs = pair_at(relation, u, 0);
            size_t work = mdp->states;
            for (uint32_t s = mdp->states; mdp->distance[u] != NONE && s-- > 0;) {
                if (pairs[s] != IN_DOUBT || s == u) {
                    continue;
                }
                pairs[s] = CHECKED;
                work += PAIR_WORK;
                if (!simulates_state(relation, s, u)) {
                    work += strike_out(relation, s, u);
                    changed = true;
                }
            }
            if (budget_spend(budget, work)) {
                return false;
            }
        }
    }
    return true;
}

/* The own optimum's choice always stays, since upper bounds rely on it. */
static void drop_in_state(const simulation_t *relation, uint32_t state, uint32_t own,
                          bool *useful) {
    const uint32_t *first = &relation->mdp->first_choice[state];
    for (uint32_t other = first[0]; other < first[1]; other++) {
        for (uint32_t choice = first[0]; choice < first[1] && other != own; choice++) {
            if (choice != other && useful[choice] && simulates_choice(relation, choice, other)) {
                useful[other] = false;
            }
        }
    }
}

mssp_status drop_dominated_choices(const team_t *team, budget_t *budget, bool *useful,
                                   mssp_error *err) {
    const mdp_t *mdp = &team->mdp;
    if (mdp->states > MAX_STATES || mdp->duration) {
        return MSSP_OK;
    }
    SCRATCH_POOL(scratch);
    simulation_t relation = {
        mdp, .pairs = POOL_NEW(&scratch, unsigned char, (size_t)mdp->states * mdp->states)};
    TRY(relation.pairs ? find_predecessors(&scratch, mdp, &relation.predecessors, err)
                       : FAIL_MEMORY(err));
    bool settled = refine(team, &relation, budget);

    for (uint32_t s = 0; settled && s < mdp->states; s++) {
        drop_in_state(&relation, s, team->optimum.choice[s], useful);
    }
    return MSSP_OK;
}
