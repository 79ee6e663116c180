#include "checker/commands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/model.h"
#include "support/rational.h"

static const double TOLERANCE = 1e-9; /* relative; PRISM 4.7 exports 12 digits */

typedef struct {
    const mssp_model *mdp;
    mssp_model *chain;
    branches_t branches; /* the chain's new ones */
    uint32_t *origin;    /* for each of them, the MDP's branch whose rewards it has */
    uint32_t count;
    bool differ; /* whether the commands of some state do in their rewards */
    mpq_t factor, weight, rounded;
} mixture;

static bool have_same_states(const mssp_model *mdp, const mssp_model *chain) {
    bool same = mdp->states == chain->states && chain->choices == chain->states &&
                mdp->variables.count == chain->variables.count;
    for (size_t i = 0; same && i < mdp->variables.count; i++) {
        same = memcmp(mdp->variables.at[i].values, chain->variables.at[i].values,
                      mdp->states * sizeof(int64_t)) == 0;
    }
    return same;
}

static bool has_one_reward(const mssp_model *mdp, uint32_t state) {
    uint32_t first = first_branch_of(mdp, state);
    for (size_t r = 0; r < mdp->rewards.count; r++) {
        const uint32_t *values = mdp->rewards.at[r].branch;
        for (uint32_t b = first; values && b < first_branch_of(mdp, state + 1); b++) {
            if (values[b] != values[first]) {
                return false;
            }
        }
    }
    return true;
}

typedef struct {
    uint32_t count;
    double sum, squares;
} arrivals;

static arrivals arrivals_at(const mssp_model *model, uint32_t state, uint32_t successor) {
    arrivals found = {0};
    for (uint32_t b = first_branch_of(model, state); b < first_branch_of(model, state + 1); b++) {
        double share = model->branches.weight[b] / mssp_model_choice_count(model, state);
        if (model->branches.successor[b] == successor) {
            found = (arrivals){found.count + 1, found.sum + share, found.squares + share * share};
        }
    }
    return found;
}

/* PRISM's explicit engine drops a duplicate choice, which shows in the sum or else in its parts. */
static bool is_mixture_at(const mixture *mix, uint32_t state, uint32_t successor) {
    arrivals mixed = arrivals_at(mix->mdp, state, successor);
    arrivals given = arrivals_at(mix->chain, state, successor);
    return fabs(mixed.sum - given.sum) <= TOLERANCE * given.sum &&
           (mixed.count != given.count ||
            fabs(mixed.squares - given.squares) <= TOLERANCE * given.squares);
}

/* Its weight is mix->weight. */
static void add_branch(mixture *mix, uint32_t successor, uint32_t origin) {
    mssp_model *chain = mix->chain;
    uint32_t branch = mix->count++;
    mix->origin[branch] = origin;
    mix->branches.successor[branch] = successor;
    mix->branches.weight[branch] = rational_nearest(mix->weight);
    rational_set_double(mix->rounded, mix->branches.weight[branch]);
    if (!mpq_equal(mix->rounded, mix->weight)) {
        char *text = rational_text(mix->weight);
        chain->memory.failed |= !text;
        mix->branches.fraction[branch] =
            text ? names_add(&chain->memory, &chain->fractions, text, strlen(text)) + 1 : 0;
        free(text);
    }
}

/* Shares the edge's weight among the commands that lead to its successor. */
static void split_edge(mixture *mix, uint32_t state, uint32_t edge) {
    const mssp_model *mdp = mix->mdp;
    uint32_t successor = mix->chain->successor[edge];
    uint32_t begin = first_branch_of(mdp, state), end = first_branch_of(mdp, state + 1);
    mpq_set_ui(mix->factor, 0, 1);
    for (uint32_t b = begin; b < end; b++) {
        if (mdp->branches.successor[b] == successor) {
            model_exact_branch_weight(mdp, b, mix->weight);
            mpq_add(mix->factor, mix->factor, mix->weight);
        }
    }
    model_exact_weight(mix->chain, edge, mix->weight);
    mpq_div(mix->factor, mix->weight, mix->factor);
    for (uint32_t b = begin; b < end; b++) {
        if (mdp->branches.successor[b] == successor) {
            model_exact_branch_weight(mdp, b, mix->weight);
            mpq_mul(mix->weight, mix->weight, mix->factor);
            add_branch(mix, successor, b);
        }
    }
}

static bool mix_state(mixture *mix, uint32_t state) {
    const mssp_model *chain = mix->chain;
    bool is_alike = has_one_reward(mix->mdp, state);
    mix->differ |= !is_alike;
    for (uint32_t e = chain->first_edge[state]; e < chain->first_edge[state + 1]; e++) {
        if (is_alike) {
            model_exact_weight(chain, e, mix->weight);
            add_branch(mix, chain->successor[e], first_branch_of(mix->mdp, state));
        } else if (is_mixture_at(mix, state, chain->successor[e])) {
            split_edge(mix, state, e);
        } else {
            return false;
        }
    }
    mix->branches.first[state + 1] = mix->count;
    return true;
}

static void adopt_rewards(const mixture *mix) {
    const mssp_model *mdp = mix->mdp;
    mssp_model *chain = mix->chain;
    pool_t *owner = &chain->memory;
    chain->branches = mix->branches;
    chain->reward_texts = (name_table_t){0};
    chain->reward_values.count = 0;
    for (uint32_t i = 0; i < mdp->reward_values.count; i++) {
        const char *text = names_at(&mdp->reward_texts, i);
        names_add(owner, &chain->reward_texts, text, strlen(text));
        (void)VECTOR_PUSH(owner, chain->reward_values, mdp->reward_values.at[i]);
    }
    for (size_t r = 0; r < mdp->rewards.count; r++) {
        const model_reward_t *from = &mdp->rewards.at[r];
        model_reward_t *to = &chain->rewards.at[r];
        to->fault = from->fault ? pool_copy(owner, from->fault, strlen(from->fault) + 1, 1) : NULL;
        to->state =
            from->state ? pool_copy(owner, from->state, mdp->states, sizeof(uint32_t)) : NULL;
        to->branch = from->branch ? POOL_NEW(owner, uint32_t, mix->count) : NULL;
        for (uint32_t b = 0; to->branch && b < mix->count; b++) {
            to->branch[b] = from->branch[mix->origin[b]];
        }
    }
}

bool commands_give_rewards(const mssp_model *mdp, mssp_model *chain, bool *differ) {
    if (!have_same_states(mdp, chain) || mdp->rewards.count != chain->rewards.count) {
        return false;
    }
    pool_t *owner = &chain->memory;
    size_t room = (size_t)first_branch_of(mdp, mdp->states) + chain->edges;
    mixture mix = {.mdp = mdp,
                   .chain = chain,
                   .branches = {POOL_NEW(owner, uint32_t, (size_t)chain->states + 1),
                                POOL_NEW(owner, uint32_t, room), POOL_NEW(owner, double, room),
                                POOL_NEW(owner, uint32_t, room), room},
                   .origin = calloc(room, sizeof(uint32_t))};
    owner->failed |= !mix.origin;
    mpq_inits(mix.factor, mix.weight, mix.rounded, NULL);
    bool fits = !owner->failed;
    for (uint32_t state = 0; fits && state < chain->states; state++) {
        fits = mix_state(&mix, state);
    }
    if (fits) {
        adopt_rewards(&mix);
        *differ = mix.differ;
    }
    mpq_clears(mix.factor, mix.weight, mix.rounded, NULL);
    free(mix.origin);
    return fits;
}
