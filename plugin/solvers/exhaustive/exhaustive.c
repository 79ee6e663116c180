/* Depth-first branch and bound over one agent's choice in one state at a time. Only states that the
 * choices so far can reach are decided, so rules that differ elsewhere are visited once, and agents
 * that share a start and targets take their rules in ascending order.
 *
 * An exact search runs second, from the profile that floating point found, and so values in
 * rationals only the profiles that the integer bounds cannot tell from it. */
#include "solvers/exhaustive/exhaustive.h"

#include <stdlib.h>
#include <string.h>

#include "multiagent/value/exact.h"
#include "solvers/exhaustive/partial_bound.h"
#include "support/rational.h"
#include "support/sort.h"

/* A unit of work takes a few nanoseconds. */
static const double FIRST_FORECAST = 5e8, FORECAST_EXCESS = 4, MAX_WORK = 2e10,
                    MAX_RULE_CELLS = 2e7;
enum { LEAF_WORK = 20000, LEAF_PASSES = 4, EXACT_LEAF_FACTOR = 100 };

typedef struct {
    double bound;
    uint32_t choice;
} candidate_t;

typedef struct {
    uint32_t place, state;
    size_t candidates; /* where they begin on their stack; the most promising is last */
    bool is_tied;      /* whether the rule so far equals that of a twin just before */
    double share;      /* of the whole search, for each candidate */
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
    uint32_t *queue, *position;
    VECTOR(decision_t) path;
    VECTOR(candidate_t) candidates;
    bool is_exact;
    mpq_ptr incumbent, value;
    double lowest; /* no profile that is done is below this */
    double done;   /* their share of the search */
} search_t;

static uint32_t *rule_at(const search_t *run, uint32_t place) {
    return run->rules + place * run->stride;
}

static uint32_t group_at(const search_t *run, uint32_t place) {
    return run->problem->group_of[run->order[place]];
}

static const mdp_t *mdp_at(const search_t *run, uint32_t place) {
    return &team_of(run->problem, group_at(run, place))->mdp;
}

static uint32_t options_in(const mdp_t *mdp, uint32_t state) {
    return mdp->distance[state] == NONE ? 1
                                        : mdp->first_choice[state + 1] - mdp->first_choice[state];
}

/* The nearest undecided state with options that the agent can reach, or NONE. */
static uint32_t next_open_state(search_t *run, uint32_t place) {
    const mdp_t *mdp = mdp_at(run, place);
    const uint32_t *rule = rule_at(run, place);
    run->queue[0] = run->problem->groups[group_at(run, place)].start;
    run->position[run->queue[0]] = 0;
    for (uint32_t head = 0, count = 1; head < count; head++) {
        uint32_t s = run->queue[head], c = rule[s] == NONE ? mdp->first_choice[s] : rule[s];
        if (rule[s] == NONE && options_in(mdp, s) > 1) {
            return s;
        }
        for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
            uint32_t *at = &run->position[mdp->successor[e]];
            if (*at >= count || run->queue[*at] != mdp->successor[e]) {
                *at = count;
                run->queue[count++] = mdp->successor[e];
            }
        }
    }
    return NONE;
}

static mssp_status add_agent(search_t *run, uint32_t place, mssp_strategy *profile,
                             mssp_error *err) {
    const team_t *team = team_of(run->problem, group_at(run, place));
    const uint32_t *rule = rule_at(run, place);
    uint32_t index = 0;
    if (place > 0 && group_at(run, place - 1) == group_at(run, place) &&
        memcmp(rule, rule_at(run, place - 1), run->stride * sizeof *rule) == 0) {
        index = mssp_strategy_plan_of(profile, run->order[place - 1]);
    } else {
        for (uint32_t s = 0; s < team->mdp.states; s++) {
            run->queue[s] = rule[s] == NONE ? team->optimum.choice[s] : rule[s];
        }
        mssp_plan plan = {0};
        TRY(add_mdp_rule(profile, &team->mdp, run->queue, &plan.rule, err));
        TRY(mssp_strategy_add_plan(profile, &plan, &index, err));
    }
    return mssp_strategy_assign(profile, run->order[place], index, err);
}

static mssp_status judge_exactly(search_t *run, mssp_strategy *profile, mssp_error *err) {
    bool finite = false;
    TRY(exact_value(run->problem, run->teams, profile, run->value, &finite, err));
    if (!finite || (run->answer->exact && mpq_cmp(run->value, run->incumbent) >= 0)) {
        return MSSP_OK;
    }
    mpq_swap(run->incumbent, run->value);
    answer_replace(run->problem, run->answer, mssp_strategy_retain(profile), run->answer->value);
    return answer_set_exact(run->problem, run->answer, run->incumbent, false, err);
}

static mssp_status judge(search_t *run, mssp_strategy *profile, mssp_error *err) {
    for (uint32_t place = 0; place < run->problem->agents; place++) {
        TRY(add_agent(run, place, profile, err));
    }
    size_t work = LEAF_WORK + LEAF_PASSES * run->bounds.teams->work * run->problem->agents;
    run->bounds.work += run->is_exact ? EXACT_LEAF_FACTOR * work : work;
    if (run->is_exact) {
        return judge_exactly(run, profile, err);
    }
    evaluation_t found;
    TRY(evaluate_profile(run->problem, profile, &found, err));
    run->lowest = least(run->lowest, found.value.lower);
    if (is_improvement(found.value.upper, run->answer->value.upper)) {
        answer_replace(run->problem, run->answer, mssp_strategy_retain(profile), found.value);
    }
    return MSSP_OK;
}

static mssp_status visit_leaf(search_t *run, mssp_error *err) {
    mssp_strategy *profile = NULL;
    TRY(mssp_strategy_new(mssp_instance_model(run->problem->instance), run->problem->agents,
                          &profile, err));
    mssp_status status = judge(run, profile, err);
    mssp_strategy_free(profile);
    return status;
}

/* Whether a branch with this bound can be left out; if so, that is recorded. */
static bool dismiss(search_t *run, double bound) {
    double value = run->answer->value.upper;
    double bar = run->is_exact ? nextafter(value, INFINITY)
                               : value / (1 + EPSILON_SHARE * run->problem->options->epsilon);
    run->lowest = bound >= bar ? least(run->lowest, bound) : run->lowest;
    return bound >= bar;
}

static int compare_candidates(const void *left, const void *right) {
    const candidate_t *a = left, *b = right;
    return a->bound != b->bound ? (a->bound < b->bound) - (a->bound > b->bound)
                                : (a->choice < b->choice) - (a->choice > b->choice);
}

static void branch(search_t *run, decision_t next) {
    const uint32_t *first = &mdp_at(run, next.place)->first_choice[next.state];
    uint32_t *rule = rule_at(run, next.place);
    next.candidates = run->candidates.count;
    for (uint32_t c = next.is_tied ? rule_at(run, next.place - 1)[next.state] : first[0];
         c < first[1]; c++) {
        rule[next.state] = c;
        double bound = partial_bound(&run->bounds, next.place, rule);
        if (!dismiss(run, bound)) {
            (void)VECTOR_PUSH(&run->owner.memory, run->candidates, (candidate_t){bound, c});
        }
    }
    size_t count = run->candidates.count - next.candidates;
    if (count > 0) {
        qsort(run->candidates.at + next.candidates, count, sizeof(candidate_t), compare_candidates);
        next.share /= (double)count;
    } else {
        run->done += next.share;
    }
    (void)VECTOR_PUSH(&run->owner.memory, run->path, next);
    run->problem->budget.progress.work = ++run->answer->work;
}

/* Opens the next decision, or values the profile if there is none. */
static mssp_status descend(search_t *run, decision_t next, mssp_error *err) {
    for (next.state = next_open_state(run, next.place); next.state == NONE;
         next.state = next_open_state(run, next.place)) {
        if (next.place + 1 == run->problem->agents) {
            run->done += next.share;
            return visit_leaf(run, err);
        }
        partial_bound_decide(&run->bounds, next.place, rule_at(run, next.place));
        next.place++;
        next.is_tied = group_at(run, next.place) == group_at(run, next.place - 1);
    }
    branch(run, next);
    return run->owner.memory.failed || run->bounds.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

double memoryless_profile_digits(const problem_t *problem) {
    double digits = 0;
    for (uint32_t q = 0; q < problem->group_count; q++) {
        const mdp_t *mdp = &team_of(problem, q)->mdp;
        for (uint32_t s = 0; s < mdp->states; s++) {
            digits += problem->groups[q].count * log10(options_in(mdp, s));
        }
    }
    return digits;
}

static mssp_status refuse(const problem_t *problem, mssp_error *err) {
    double digits = memoryless_profile_digits(problem), whole = floor(digits);
    int tenths = (int)least(ceil(10 * pow(10, digits - whole)), 99);
    return FAIL(
        err, MSSP_ERR_TOO_LARGE,
        "there are up to about %d.%de%.0f memoryless deterministic profiles, and the bounds rule "
        "out too few of them; use the solver response, or set a time limit to get the best "
        "profile found within it",
        tenths / 10, tenths % 10, whole);
}

/* Early branches are the promising and the costly ones, so the forecast errs on the high side. */
static bool is_hopeless(const search_t *run) {
    double work = (double)run->bounds.work;
    return run->problem->options->time_limit == 0 && work > FIRST_FORECAST &&
           (work > MAX_WORK || work > FORECAST_EXCESS * MAX_WORK * run->done);
}

static mssp_status explore(search_t *run, mssp_error *err) {
    memset(run->rules, 0xff, run->problem->agents * run->stride * sizeof *run->rules);
    run->done = 0;
    TRY(descend(run, (decision_t){.share = 1}, err));
    while (run->path.count > 0 && run->problem->budget.stopped == RUNNING) {
        decision_t top = run->path.at[run->path.count - 1];
        if (run->candidates.count == top.candidates) {
            rule_at(run, top.place)[top.state] = NONE;
            run->path.count--;
            continue;
        }
        candidate_t next = run->candidates.at[--run->candidates.count];
        if (dismiss(run, next.bound)) {
            run->done += top.share;
            continue;
        }
        rule_at(run, top.place)[top.state] = next.choice;
        top.is_tied = top.is_tied && next.choice == rule_at(run, top.place - 1)[top.state];
        TRY(is_hopeless(run) ? refuse(run->problem, err) : descend(run, top, err));
    }
    for (size_t i = 0; i < run->candidates.count; i++) {
        run->lowest = least(run->lowest, run->candidates.at[i].bound);
    }
    return MSSP_OK;
}

static mssp_status prepare(search_t *run, mssp_error *err) {
    problem_t *problem = run->problem;
    pool_t *owner = &run->owner.memory;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        run->stride = more(run->stride, problem->teams[t].mdp.states);
    }
    if ((double)run->stride * problem->agents > MAX_RULE_CELLS) {
        return refuse(problem, err);
    }
    uint64_t *keys = POOL_NEW(owner, uint64_t, problem->agents);
    run->order = POOL_NEW(owner, uint32_t, problem->agents);
    run->rules = POOL_NEW(owner, uint32_t, problem->agents * run->stride);
    run->queue = POOL_NEW(owner, uint32_t, run->stride);
    run->position = POOL_NEW(owner, uint32_t, run->stride);
    run->incumbent = new_rationals(&run->owner, 1);
    run->value = new_rationals(&run->owner, 1);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        keys[agent] = (uint64_t)problem->group_of[agent] << 32 | agent;
    }
    sort_uint64(keys, problem->agents);
    for (uint32_t place = 0; place < problem->agents; place++) {
        run->order[place] = (uint32_t)keys[place];
    }
    return partial_bound_open(&run->bounds, problem, run->order, run->answer, err);
}

static mssp_status search_profiles(search_t *run, bool prove, mssp_error *err) {
    problem_t *problem = run->problem;
    TRY(prepare(run, err));
    TRY(explore(run, err));
    if (prove) {
        answer_raise_bound(problem, run->answer, least(run->lowest, run->answer->value.upper));
    }
    if (!prove || !problem->options->exact || problem->budget.stopped != RUNNING) {
        return MSSP_OK;
    }
    run->is_exact = true;
    TRY(exact_mdps_of_teams(&run->owner, problem, &run->teams, err));
    problem->budget.progress.phase = "exact";
    TRY(judge_exactly(run, run->answer->strategy, err));
    TRY(explore(run, err));
    return problem->budget.stopped == RUNNING
               ? answer_set_exact(problem, run->answer, run->incumbent, true, err)
               : MSSP_OK;
}

static mssp_status run_search(problem_t *problem, answer_t *answer, bool prove, mssp_error *err) {
    search_t run = {.problem = problem, .answer = answer, .lowest = INFINITY};
    mssp_status status = search_profiles(&run, prove, err);
    pool_release(&run.bounds.memory);
    number_pool_release(&run.owner);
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
