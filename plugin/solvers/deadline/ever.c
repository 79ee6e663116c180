/* The best chance of ever arriving is an expected time in disguise. Let every move be instant, and
 * let a state that cannot arrive wait one tick and then arrive: the least expected time is the
 * least chance of missing. So the quotient and the own optimum apply, with their proofs. */
#include "solvers/deadline/ever.h"

#include <float.h>

#include "solvers/deadline/chances.h"
#include "solvers/deadline/exact_pass.h"
#include "solvers/deadline/rule.h"

/* The bound in floating point is absolute. If it leaves more than this share of a small chance
 * open, rationals decide, on an MDP of up to this many edges. */
static const double WANTED_ACCURACY = 1e-10;
enum { MAX_EDGES_UNASKED = 20000 };

/* A refinement switches for this share of the smaller chance. Rounding could keep it going. */
static const double LEAST_GAIN = 1e-12;
enum { MAX_REFINEMENTS = 100 };

/* A team's MDP in that disguise. States keep their numbers. */
typedef struct {
    number_pool_t *owner;
    const team_t *team;
    mdp_t mdp;
    quotient_t quotient;
    optimum_t optimum; /* of the quotient */
    uint32_t *rule;    /* of the team's MDP */
    chance_t *chances; /* under it, for each state */
} timeless_t;

/* Elsewhere the graph tells the chance: 1 by the own optimum, or 0. */
static bool is_in_doubt(const team_t *team, uint32_t state) {
    return isinf(team->optimum.value[state]) && team->mdp.distance[state] != NONE;
}

/* Where a chain is too slow for floating point, any rule and the bound 0 let rationals take over.
 */
static mssp_status optimise_in_doubles(timeless_t *timeless, budget_t *budget, mssp_error *err) {
    pool_t *memory = &timeless->owner->memory;
    const mdp_t *mdp = &timeless->quotient.mdp;
    optimum_t *optimum = &timeless->optimum;
    predecessors_t predecessors;
    TRY(find_predecessors(memory, mdp, &predecessors, err));
    mssp_status status = find_optimum(memory, mdp, &predecessors, NULL, budget, optimum, err);
    for (uint32_t s = 0; status == MSSP_ERR_NUMERIC && s < mdp->states; s++) {
        optimum->choice[s] = shortest_path_choice(mdp, s);
        optimum->value[s] = 0;
    }
    return status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
}

static mssp_status build_timeless(timeless_t *timeless, budget_t *budget, mssp_error *err) {
    pool_t *memory = &timeless->owner->memory;
    const team_t *team = timeless->team;
    const mdp_t *from = &team->mdp;
    mdp_t *mdp = &timeless->mdp;
    *mdp = mdp_allocate_timed(memory, from->states, from->choices, from->edges);
    TRY(memory->failed ? FAIL_MEMORY(err) : MSSP_OK);
    mdp->starts = from->starts;
    for (uint32_t s = 0; s < from->states; s++) {
        if (!is_in_doubt(team, s)) {
            mdp->duration[mdp->choices] = from->distance[s] == NONE;
            mdp->arrive[mdp->choices++] = 1;
            mdp->first_edge[mdp->choices] = mdp->edges;
        }
        for (uint32_t c = from->first_choice[s];
             is_in_doubt(team, s) && c < from->first_choice[s + 1]; c++) {
            mdp_copy_choice(mdp, from, c, 1, 0);
            mdp->duration[mdp->choices - 1] = 0;
        }
        mdp->first_choice[++mdp->states] = mdp->choices;
    }
    predecessors_t predecessors;
    TRY(find_predecessors(memory, mdp, &predecessors, err));
    TRY(find_distances(memory, mdp, &predecessors, err));
    TRY(quotient_build(memory, mdp, &timeless->quotient, err));
    return optimise_in_doubles(timeless, budget, err);
}

/* Carries the optimum's choices over to the team's MDP, and values them there. */
static mssp_status adopt_choices(timeless_t *timeless, budget_t *budget, mssp_error *err) {
    const team_t *team = timeless->team;
    uint32_t *rule = timeless->rule;
    quotient_lift_rule(&timeless->quotient, timeless->optimum.choice, rule);
    for (uint32_t s = 0; s < team->mdp.states; s++) {
        rule[s] = is_in_doubt(team, s)
                      ? team->mdp.first_choice[s] + (rule[s] - timeless->mdp.first_choice[s])
                      : team->optimum.rule[s];
    }
    return chances_of_rule(&team->mdp, rule, budget, timeless->chances, NULL, err);
}

static chance_t chance_after(const mdp_t *mdp, uint32_t choice, const chance_t *chances) {
    chance_t sum = {0, mdp->arrive[choice]};
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        sum.miss += mdp->probability[e] * chances[mdp->successor[e]].miss;
        sum.arrive += mdp->probability[e] * chances[mdp->successor[e]].arrive;
    }
    return sum;
}

static bool is_better(chance_t chance, chance_t than) {
    return than.arrive < than.miss ? chance.arrive > than.arrive * (1 + LEAST_GAIN)
                                   : chance.miss < than.miss * (1 - LEAST_GAIN);
}

/* Returns whether a choice changed. */
static bool improve_choices(timeless_t *timeless) {
    const mdp_t *mdp = &timeless->quotient.mdp;
    bool has_changed = false;
    for (uint32_t s = 0; s < mdp->states; s++) {
        uint32_t *choice = &timeless->optimum.choice[s];
        chance_t best = chance_after(mdp, *choice, timeless->chances);
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            chance_t chance = chance_after(mdp, c, timeless->chances);
            if (is_better(chance, best)) {
                best = chance;
                *choice = c;
                has_changed = true;
            }
        }
    }
    return has_changed;
}

/* The own optimum ignores gains that are small beside 1, and those may be all of a small chance. */
static mssp_status refine_choices(timeless_t *timeless, budget_t *budget, mssp_error *err) {
    for (int round = 0;
         round < MAX_REFINEMENTS && !budget_poll(budget) && improve_choices(timeless); round++) {
        TRY(adopt_choices(timeless, budget, err));
    }
    return MSSP_OK;
}

static mssp_status optimise_in_rationals(timeless_t *timeless, budget_t *budget, exact_pass_t *pass,
                                         mssp_error *err) {
    const mdp_t *from = &timeless->team->mdp, *mdp = &timeless->mdp;
    exact_mdp_t original, exact = {mdp, new_rationals(timeless->owner, mdp->edges)};
    TRY(exact_mdp_build(timeless->owner, timeless->team->instance, from, &original, err));
    for (uint32_t s = 0; s < mdp->states; s++) {
        mpq_srcptr source = original.probability + from->first_edge[from->first_choice[s]];
        for (uint32_t e = mdp->first_edge[mdp->first_choice[s]];
             e < mdp->first_edge[mdp->first_choice[s + 1]]; e++) {
            mpq_set(exact.probability + e, source++);
        }
    }
    TRY(exact_mdp_of_quotient(timeless->owner, &exact, &timeless->quotient, &exact, err));
    TRY(exact_pass_run(timeless->owner, &exact, timeless->optimum.choice, 0, budget, pass, err));
    if (budget->stopped != RUNNING) {
        return MSSP_OK;
    }
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (exact.mdp->distance[s] == 0) {
            timeless->optimum.choice[s] = pass->choice[exact_pass_index(pass, s, 0)];
        }
    }
    return adopt_choices(timeless, budget, err);
}

static chance_t bound_from(const timeless_t *timeless, uint32_t start) {
    chance_t value = timeless->chances[start];
    if (!is_in_doubt(timeless->team, start)) {
        return value;
    }
    double miss = MIN(optimum_lower_bound(&timeless->optimum, start), value.miss);
    return (chance_t){miss, MAX(1 - miss + DBL_EPSILON, value.arrive)};
}

static bool needs_rationals(const timeless_t *timeless) {
    for (uint32_t start = 0; start < timeless->mdp.starts; start++) {
        if (!chances_agree(timeless->chances[start], bound_from(timeless, start),
                           WANTED_ACCURACY)) {
            return timeless->mdp.edges <= MAX_EDGES_UNASKED;
        }
    }
    return false;
}

/* `each` gets the value and the bound of each group, side by side. */
static mssp_status add_team(number_pool_t *owner, const problem_t *problem, uint32_t index,
                            chance_t *each, ever_t *out, mssp_error *err) {
    const team_t *team = &problem->teams[index];
    const mdp_t *mdp = &team->mdp;
    timeless_t timeless = {owner, team, .rule = POOL_NEW(&owner->memory, uint32_t, mdp->states),
                           .chances = POOL_NEW(&owner->memory, chance_t, mdp->states)};
    exact_pass_t pass = {0};
    TRY(build_timeless(&timeless, problem->budget, err));
    TRY(adopt_choices(&timeless, problem->budget, err));
    TRY(refine_choices(&timeless, problem->budget, err));
    if (out->factors || needs_rationals(&timeless)) {
        TRY(optimise_in_rationals(&timeless, problem->budget, &pass, err));
    }
    out->rules[index] = timeless.rule;
    for (uint32_t start = 0; start < mdp->starts; start++) {
        uint32_t group = team->first_group + start, count = problem->groups[group].count;
        chance_t value = timeless.chances[start], bound = bound_from(&timeless, start);
        if (pass.miss && !problem_is_stopped(problem)) {
            value = bound = chance_of_rational(exact_pass_miss(&pass, start, 0));
        }
        if (out->factors && !problem_is_stopped(problem)) {
            out->factors[group] = (factor_t){exact_pass_miss(&pass, start, 0), count};
        }
        each[2 * (size_t)group] = value;
        each[2 * (size_t)group + 1] = bound;
    }
    return MSSP_OK;
}

mssp_status find_best_ever(number_pool_t *owner, const problem_t *problem, bool exactly,
                           ever_t *out, mssp_error *err) {
    *out = (ever_t){POOL_NEW(&owner->memory, uint32_t *, problem->team_count), NO_CHANCE, NO_CHANCE,
                    exactly ? POOL_NEW(&owner->memory, factor_t, problem->group_count) : NULL};
    chance_t *each = POOL_NEW(&owner->memory, chance_t, 2 * (size_t)problem->group_count);
    for (uint32_t t = 0; t < problem->team_count; t++) {
        TRY(owner->memory.failed ? FAIL_MEMORY(err) : add_team(owner, problem, t, each, out, err));
    }
    out->value = joint_chance(problem, each, 2);
    out->bound = joint_chance(problem, each + 1, 2);
    out->factors = problem_is_stopped(problem) ? NULL : out->factors;
    return MSSP_OK;
}
