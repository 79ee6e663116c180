/* Depth-first branch and bound. The agents are put in an order, group by group, and a branch fixes
 * the choice of one agent in one state. It is pruned if partial_bound.h shows that no completion
 * beats the best profile so far. Two reductions avoid visiting equivalent profiles: only states
 * that the choices so far can reach are decided, and the agents of a group take their rules in
 * lexicographic order.
 *
 * For an exact answer the search is repeated, with the best profile of the first as its incumbent.
 * So it values in rationals only the profiles that the bounds cannot tell from that one. */
#include "solvers/exhaustive/exhaustive.h"

#include <stdlib.h>
#include <string.h>

#include "multiagent/value/exact.h"
#include "solvers/exhaustive/partial_bound.h"
#include "support/rational.h"
#include "support/sort.h"

/* Without a time limit, the search refuses to go past MAX_WORK, about a minute at a few nanoseconds
 * for each unit. From FIRST_FORECAST on it also refuses if the share done so far forecasts
 * FORECAST_EXCESS times that. The margin is there because early branches are the promising ones,
 * which are pruned least, so the forecast is too high. */
static const double MAX_WORK = 2e10, FIRST_FORECAST = 5e8, FORECAST_EXCESS = 4;

/* Agents times states. Beyond this the rules alone take 80 MB, and no search would end. */
static const double MAX_RULE_ENTRIES = 2e7;

/* The work of valuing a whole profile, roughly: a fixed cost for building it, a few passes for each
 * agent, and a factor for rationals. */
enum { LEAF_WORK = 20000, LEAF_PASSES = 4, EXACT_LEAF_FACTOR = 100 };

typedef struct {
    double bound;
    uint32_t choice;
} candidate_t;

typedef struct {
    uint32_t place, state; /* the place is in the order of the agents */
    size_t candidates;     /* where they begin on their stack; the most promising is last */
    bool equals_previous;  /* so far, the rule is that of the group's previous agent */
    double share;          /* of the whole search, for each candidate */
} decision_t;

typedef struct {
    number_pool_t owner;
    problem_t *problem;
    answer_t *answer;
    exact_mdp_t *teams;
    partial_bound_t bounds;
    uint32_t *order; /* the agent in each place */
    uint32_t *rules; /* for each place and state, a choice or NONE */
    size_t stride;
    uint32_t *queue, *position; /* of next_open_state(); a position may be out of date */
    VECTOR(decision_t) path;
    VECTOR(candidate_t) candidates;
    bool is_exact;
    mpq_ptr incumbent, value;
    double lower_bound; /* on all profiles that were valued or pruned */
    double done;        /* their share of the search */
} search_t;

static uint32_t *rule_at(const search_t *search, uint32_t place) {
    return search->rules + place * search->stride;
}

static uint32_t group_at(const search_t *search, uint32_t place) {
    return search->problem->group_of[search->order[place]];
}

static const mdp_t *mdp_at(const search_t *search, uint32_t place) {
    return &team_of_agent(search->problem, search->order[place])->mdp;
}

static uint32_t choices_to_try(const mdp_t *mdp, uint32_t state) {
    return mdp->distance[state] == NONE ? 1
                                        : mdp->first_choice[state + 1] - mdp->first_choice[state];
}

/* The nearest undecided state with several choices that the agent can reach, or NONE. */
static uint32_t next_open_state(search_t *search, uint32_t place) {
    const mdp_t *mdp = mdp_at(search, place);
    const uint32_t *rule = rule_at(search, place);
    search->queue[0] = search->problem->groups[group_at(search, place)].start;
    search->position[search->queue[0]] = 0;
    for (uint32_t head = 0, count = 1; head < count; head++) {
        uint32_t s = search->queue[head], c = rule[s] == NONE ? mdp->first_choice[s] : rule[s];
        if (rule[s] == NONE && choices_to_try(mdp, s) > 1) {
            return s;
        }
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            uint32_t *at = &search->position[mdp->successor[e]];
            if (*at >= count || search->queue[*at] != mdp->successor[e]) {
                *at = count;
                search->queue[count++] = mdp->successor[e];
            }
        }
    }
    return NONE;
}

static mssp_status add_agent(search_t *search, uint32_t place, mssp_strategy *profile,
                             mssp_error *err) {
    const team_t *team = team_of(search->problem, group_at(search, place));
    const uint32_t *rule = rule_at(search, place);
    uint32_t index = 0;
    if (place > 0 && group_at(search, place - 1) == group_at(search, place) &&
        memcmp(rule, rule_at(search, place - 1), search->stride * sizeof *rule) == 0) {
        index = mssp_strategy_plan_of(profile, search->order[place - 1]);
    } else {
        for (uint32_t s = 0; s < team->mdp.states; s++) {
            search->queue[s] = rule[s] == NONE ? team->optimum.rule[s] : rule[s];
        }
        mssp_plan plan = {0};
        TRY(add_mdp_rule(profile, &team->mdp, search->queue, &plan.rule, err));
        TRY(mssp_strategy_add_plan(profile, &plan, &index, err));
    }
    return mssp_strategy_assign(profile, search->order[place], index, err);
}

static mssp_status value_exactly(search_t *search, mssp_strategy *profile, mssp_error *err) {
    bool finite = false;
    TRY(exact_value(search->problem, search->teams, profile, search->value, &finite, err));
    if (!finite || (search->answer->exact && mpq_cmp(search->value, search->incumbent) >= 0)) {
        return MSSP_OK;
    }
    mpq_swap(search->incumbent, search->value);
    answer_replace(search->problem, search->answer, mssp_strategy_retain(profile),
                   search->answer->value);
    return answer_set_exact(search->answer, search->incumbent, err);
}

static mssp_status value_profile(search_t *search, mssp_strategy *profile, mssp_error *err) {
    for (uint32_t place = 0; place < search->problem->agents; place++) {
        TRY(add_agent(search, place, profile, err));
    }
    size_t work =
        LEAF_WORK + LEAF_PASSES * backward_work(*search->bounds.teams) * search->problem->agents;
    search->bounds.work += search->is_exact ? EXACT_LEAF_FACTOR * work : work;
    if (search->is_exact) {
        return value_exactly(search, profile, err);
    }
    evaluation_t found;
    TRY(evaluate_profile(search->problem, profile, &found, err));
    search->lower_bound = MIN(search->lower_bound, found.value.lower);
    if (is_improvement(found.value.upper, search->answer->value.upper)) {
        answer_replace(search->problem, search->answer, mssp_strategy_retain(profile), found.value);
    }
    return MSSP_OK;
}

static mssp_status visit_leaf(search_t *search, mssp_error *err) {
    mssp_strategy *profile = NULL;
    TRY(mssp_strategy_new(mssp_instance_model(search->problem->instance), search->problem->agents,
                          &profile, err));
    mssp_status status = value_profile(search, profile, err);
    mssp_strategy_free(profile);
    return status;
}

/* Whether a branch with this bound can be left out. If so, the bound enters `lower_bound`. */
static bool prune(search_t *search, double bound) {
    double value = search->answer->value.upper;
    double cutoff = search->is_exact ? nextafter(value, INFINITY)
                                     : value / (1 + target_gap(search->problem->options->epsilon));
    search->lower_bound = bound >= cutoff ? MIN(search->lower_bound, bound) : search->lower_bound;
    return bound >= cutoff;
}

static int compare_candidates(const void *left, const void *right) {
    const candidate_t *a = left, *b = right;
    return a->bound != b->bound ? (a->bound < b->bound) - (a->bound > b->bound)
                                : (a->choice < b->choice) - (a->choice > b->choice);
}

static void branch(search_t *search, decision_t next) {
    const uint32_t *first = &mdp_at(search, next.place)->first_choice[next.state];
    uint32_t *rule = rule_at(search, next.place);
    next.candidates = search->candidates.count;
    for (uint32_t c = next.equals_previous ? rule_at(search, next.place - 1)[next.state] : first[0];
         c < first[1]; c++) {
        rule[next.state] = c;
        double bound = partial_bound(&search->bounds, next.place, rule);
        if (!prune(search, bound)) {
            (void)VECTOR_PUSH(&search->owner.memory, search->candidates, (candidate_t){bound, c});
        }
    }
    size_t count = search->candidates.count - next.candidates;
    if (count > 0) {
        qsort(search->candidates.at + next.candidates, count, sizeof(candidate_t),
              compare_candidates);
        next.share /= (double)count;
    } else {
        search->done += next.share;
    }
    (void)VECTOR_PUSH(&search->owner.memory, search->path, next);
    budget_progress(search->problem->budget)->work = ++search->answer->work;
}

/* Opens the next decision, or values the profile if there is none. */
static mssp_status descend(search_t *search, decision_t next, mssp_error *err) {
    for (next.state = next_open_state(search, next.place); next.state == NONE;
         next.state = next_open_state(search, next.place)) {
        if (next.place + 1 == search->problem->agents) {
            search->done += next.share;
            return visit_leaf(search, err);
        }
        partial_bound_decide(&search->bounds, next.place, rule_at(search, next.place));
        next.place++;
        next.equals_previous = group_at(search, next.place) == group_at(search, next.place - 1);
    }
    branch(search, next);
    return search->owner.memory.failed || search->bounds.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

double memoryless_profile_digits(const problem_t *problem) {
    double digits = 0;
    for (uint32_t q = 0; q < problem->group_count; q++) {
        const mdp_t *mdp = &team_of(problem, q)->mdp;
        for (uint32_t s = 0; s < mdp->states; s++) {
            digits += problem->groups[q].count * log10(choices_to_try(mdp, s));
        }
    }
    return digits;
}

static mssp_status refuse(const problem_t *problem, const char *obstacle, mssp_error *err) {
    double digits = memoryless_profile_digits(problem), whole = floor(digits);
    int tenths = (int)MIN(ceil(10 * pow(10, digits - whole)), 99);
    return FAIL(err, MSSP_ERR_TOO_LARGE,
                "there are up to about %d.%de%.0f memoryless deterministic profiles, and %s",
                tenths / 10, tenths % 10, whole, obstacle);
}

static const char TOO_SLOW[] = "the bounds rule out too few of them; use the solver response, or "
                               "set a time limit to get the best profile found within it";
static const char TOO_LARGE[] =
    "the agents and states are too many to search them; use the solver response";

static bool cannot_finish(const search_t *search) {
    double work = (double)search->bounds.work;
    return search->problem->options->time_limit == 0 && work > FIRST_FORECAST &&
           (work > MAX_WORK || work > FORECAST_EXCESS * MAX_WORK * search->done);
}

static mssp_status explore(search_t *search, mssp_error *err) {
    memset(search->rules, 0xff, search->problem->agents * search->stride * sizeof *search->rules);
    search->done = 0;
    TRY(descend(search, (decision_t){.share = 1}, err));
    while (search->path.count > 0 && !problem_is_stopped(search->problem)) {
        decision_t top = search->path.at[search->path.count - 1];
        if (search->candidates.count == top.candidates) {
            rule_at(search, top.place)[top.state] = NONE;
            search->path.count--;
            continue;
        }
        candidate_t next = search->candidates.at[--search->candidates.count];
        if (prune(search, next.bound)) {
            search->done += top.share;
            continue;
        }
        rule_at(search, top.place)[top.state] = next.choice;
        top.equals_previous =
            top.equals_previous && next.choice == rule_at(search, top.place - 1)[top.state];
        TRY(cannot_finish(search) ? refuse(search->problem, TOO_SLOW, err)
                                  : descend(search, top, err));
    }
    for (size_t i = 0; i < search->candidates.count; i++) {
        search->lower_bound = MIN(search->lower_bound, search->candidates.at[i].bound);
    }
    return MSSP_OK;
}

static mssp_status prepare(search_t *search, mssp_error *err) {
    problem_t *problem = search->problem;
    pool_t *owner = &search->owner.memory;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        search->stride = MAX(search->stride, problem->teams[t].mdp.states);
    }
    if ((double)search->stride * problem->agents > MAX_RULE_ENTRIES) {
        return refuse(problem, TOO_LARGE, err);
    }
    uint64_t *keys = POOL_NEW(owner, uint64_t, problem->agents);
    search->order = POOL_NEW(owner, uint32_t, problem->agents);
    search->rules = POOL_NEW(owner, uint32_t, problem->agents * search->stride);
    search->queue = POOL_NEW(owner, uint32_t, search->stride);
    search->position = POOL_NEW(owner, uint32_t, search->stride);
    search->incumbent = new_rationals(&search->owner, 1);
    search->value = new_rationals(&search->owner, 1);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        keys[agent] = (uint64_t)problem->group_of[agent] << 32 | agent;
    }
    sort_uint64(keys, problem->agents);
    for (uint32_t place = 0; place < problem->agents; place++) {
        search->order[place] = (uint32_t)keys[place];
    }
    return partial_bound_open(&search->bounds, problem, search->order, search->answer, err);
}

static mssp_status search_profiles(search_t *search, bool prove, mssp_error *err) {
    problem_t *problem = search->problem;
    TRY(prepare(search, err));
    if (!search->bounds.teams) {
        return MSSP_OK; /* the memory limit has stopped it */
    }
    TRY(explore(search, err));
    if (prove) {
        double bound = MIN(search->lower_bound, search->answer->value.upper);
        answer_raise_bound(problem, search->answer,
                           &(bound_t){bound, MSSP_SCOPE_MEMORYLESS, .argument = BY_EXACT_SEARCH});
    }

    if (!prove || !problem->options->exact || problem_is_stopped(problem)) {
        return MSSP_OK;
    }
    search->is_exact = true;
    TRY(exact_mdps_of_teams(&search->owner, problem, &search->teams, err));
    budget_progress(problem->budget)->phase = "exact";
    TRY(value_exactly(search, search->answer->strategy, err));
    TRY(explore(search, err));
    if (search->answer->exact && !problem_is_stopped(problem)) {
        answer_prove_exactly(problem, search->answer, MSSP_SCOPE_MEMORYLESS, BY_EXACT_SEARCH);
    }
    return MSSP_OK;
}

static mssp_status run_search(problem_t *problem, answer_t *answer, bool prove, mssp_error *err) {
    search_t search = {.problem = problem, .answer = answer, .lower_bound = INFINITY};
    mssp_status status = search_profiles(&search, prove, err);
    pool_release(&search.bounds.memory);
    number_pool_release(&search.owner);
    return status;
}

mssp_status solve_exhaustive(problem_t *problem, answer_t *answer, mssp_error *err) {
    bool is_done =
        problem->agents == 1 || (!problem->options->exact && answer_is_optimal(problem, answer));
    return is_done ? MSSP_OK : run_search(problem, answer, true, err);
}

mssp_status offer_memoryless_profiles(problem_t *problem, answer_t *answer, mssp_error *err) {
    return run_search(problem, answer, false, err);
}
