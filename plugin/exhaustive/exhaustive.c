/* Depth-first branch and bound over one agent's choice in one state at a time. Only states that the
 * choices so far can reach are decided, so rules that differ elsewhere are visited once, and agents
 * that share a start and targets take their rules in ascending order.
 *
 * An exact search runs second, from the profile that floating point found, and so values in
 * rationals only the profiles that the integer bounds cannot tell from it. */
#include "exhaustive/exhaustive.h"

#include <stdlib.h>
#include <string.h>

#include "exact/value.h"
#include "exhaustive/gauge.h"
#include "support/rational.h"
#include "support/sort.h"

/* A unit of work takes a few nanoseconds. */
static const double FIRST_FORECAST = 5e8, FORECAST_EXCESS = 4, MAX_WORK = 2e10,
                    MAX_RULE_CELLS = 2e7;
enum { LEAF_WORK = 20000, LEAF_PASSES = 4, EXACT_LEAF_FACTOR = 100 };

typedef struct {
    double bound;
    uint32_t choice;
} candidate;

typedef struct {
    uint32_t place, state;
    size_t candidates; /* where they begin on their stack; the most promising is last */
    bool is_tied;      /* whether the rule so far equals that of a twin just before */
    double share;      /* of the whole search, for each candidate */
} decision;

typedef struct {
    numbers owner;
    problem *task;
    answer *best;
    odds *teams;
    gauge bounds;
    uint32_t *order; /* the agent in each place */
    uint32_t *rules; /* for each place and state, a choice or NONE */
    size_t stride;
    uint32_t *queue, *position;
    VECTOR(decision) path;
    VECTOR(candidate) candidates;
    bool is_exact;
    mpq_ptr incumbent, value;
    double lowest; /* no profile that is done is below this */
    double done;   /* their share of the search */
} search;

static uint32_t *rule_at(const search *run, uint32_t place) {
    return run->rules + place * run->stride;
}

static uint32_t squad_at(const search *run, uint32_t place) {
    return run->task->squad_of[run->order[place]];
}

static const arena *arena_at(const search *run, uint32_t place) {
    return &team_of(run->task, squad_at(run, place))->field;
}

static uint32_t options_in(const arena *field, uint32_t state) {
    return field->distance[state] == NONE
               ? 1
               : field->first_choice[state + 1] - field->first_choice[state];
}

/* The nearest undecided state with options that the agent can reach, or NONE. */
static uint32_t next_open_state(search *run, uint32_t place) {
    const arena *field = arena_at(run, place);
    const uint32_t *rule = rule_at(run, place);
    run->queue[0] = run->task->squads[squad_at(run, place)].start;
    run->position[run->queue[0]] = 0;
    for (uint32_t head = 0, count = 1; head < count; head++) {
        uint32_t s = run->queue[head], c = rule[s] == NONE ? field->first_choice[s] : rule[s];
        if (rule[s] == NONE && options_in(field, s) > 1) {
            return s;
        }
        for (uint32_t e = field->first_edge[c]; e < field->first_edge[c + 1]; e++) {
            uint32_t *at = &run->position[field->successor[e]];
            if (*at >= count || run->queue[*at] != field->successor[e]) {
                *at = count;
                run->queue[count++] = field->successor[e];
            }
        }
    }
    return NONE;
}

static mssp_status add_agent(search *run, uint32_t place, mssp_strategy *profile, mssp_error *err) {
    const team *side = team_of(run->task, squad_at(run, place));
    const uint32_t *rule = rule_at(run, place);
    uint32_t index = 0;
    if (place > 0 && squad_at(run, place - 1) == squad_at(run, place) &&
        memcmp(rule, rule_at(run, place - 1), run->stride * sizeof *rule) == 0) {
        index = mssp_strategy_plan_of(profile, run->order[place - 1]);
    } else {
        for (uint32_t s = 0; s < side->field.states; s++) {
            run->queue[s] = rule[s] == NONE ? side->own.choice[s] : rule[s];
        }
        mssp_plan plan = {0};
        TRY(add_arena_rule(profile, &side->field, run->queue, &plan.rule, err));
        TRY(mssp_strategy_add_plan(profile, &plan, &index, err));
    }
    return mssp_strategy_assign(profile, run->order[place], index, err);
}

static mssp_status judge_exactly(search *run, mssp_strategy *profile, mssp_error *err) {
    bool finite = false;
    TRY(exact_value(run->task, run->teams, profile, run->value, &finite, err));
    if (!finite || (run->best->exact && mpq_cmp(run->value, run->incumbent) >= 0)) {
        return MSSP_OK;
    }
    mpq_swap(run->incumbent, run->value);
    answer_replace(run->task, run->best, mssp_strategy_retain(profile), run->best->value);
    return answer_set_exact(run->task, run->best, run->incumbent, false, err);
}

static mssp_status judge(search *run, mssp_strategy *profile, mssp_error *err) {
    for (uint32_t place = 0; place < run->task->agents; place++) {
        TRY(add_agent(run, place, profile, err));
    }
    size_t work = LEAF_WORK + LEAF_PASSES * run->bounds.lines->next.count * run->task->agents;
    run->bounds.work += run->is_exact ? EXACT_LEAF_FACTOR * work : work;
    if (run->is_exact) {
        return judge_exactly(run, profile, err);
    }
    appraisal found;
    TRY(evaluate_profile(run->task, profile, &found, err));
    run->lowest = least(run->lowest, found.value.lower);
    if (found.value.upper < run->best->value.upper * (1 - 1e-13)) {
        answer_replace(run->task, run->best, mssp_strategy_retain(profile), found.value);
    }
    return MSSP_OK;
}

static mssp_status visit_leaf(search *run, mssp_error *err) {
    mssp_strategy *profile = NULL;
    TRY(mssp_strategy_new(mssp_instance_model(run->task->instance), run->task->agents, &profile,
                          err));
    mssp_status status = judge(run, profile, err);
    mssp_strategy_free(profile);
    return status;
}

/* Whether a branch with this bound can be left out; if so, that is recorded. */
static bool dismiss(search *run, double bound) {
    double value = run->best->value.upper;
    double bar = run->is_exact ? nextafter(value, INFINITY)
                               : value / (1 + 0.98 * run->task->options->epsilon);
    run->lowest = bound >= bar ? least(run->lowest, bound) : run->lowest;
    return bound >= bar;
}

static int compare_candidates(const void *left, const void *right) {
    const candidate *a = left, *b = right;
    return a->bound != b->bound ? (a->bound < b->bound) - (a->bound > b->bound)
                                : (a->choice < b->choice) - (a->choice > b->choice);
}

static void branch(search *run, decision next) {
    const uint32_t *first = &arena_at(run, next.place)->first_choice[next.state];
    uint32_t *rule = rule_at(run, next.place);
    next.candidates = run->candidates.count;
    for (uint32_t c = next.is_tied ? rule_at(run, next.place - 1)[next.state] : first[0];
         c < first[1]; c++) {
        rule[next.state] = c;
        double bound = gauge_bound(&run->bounds, next.place, rule);
        if (!dismiss(run, bound)) {
            (void)VECTOR_PUSH(&run->owner.memory, run->candidates, (candidate){bound, c});
        }
    }
    size_t count = run->candidates.count - next.candidates;
    if (count > 0) {
        qsort(run->candidates.at + next.candidates, count, sizeof(candidate), compare_candidates);
        next.share /= (double)count;
    } else {
        run->done += next.share;
    }
    (void)VECTOR_PUSH(&run->owner.memory, run->path, next);
    run->task->limits.progress.work = ++run->best->work;
}

/* Opens the next decision, or values the profile if there is none. */
static mssp_status descend(search *run, decision next, mssp_error *err) {
    for (next.state = next_open_state(run, next.place); next.state == NONE;
         next.state = next_open_state(run, next.place)) {
        if (next.place + 1 == run->task->agents) {
            run->done += next.share;
            return visit_leaf(run, err);
        }
        gauge_decide(&run->bounds, next.place, rule_at(run, next.place));
        next.place++;
        next.is_tied = squad_at(run, next.place) == squad_at(run, next.place - 1);
    }
    branch(run, next);
    return run->owner.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

double memoryless_profile_digits(const problem *task) {
    double digits = 0;
    for (uint32_t q = 0; q < task->squad_count; q++) {
        const arena *field = &team_of(task, q)->field;
        for (uint32_t s = 0; s < field->states; s++) {
            digits += task->squads[q].count * log10(options_in(field, s));
        }
    }
    return digits;
}

static mssp_status refuse(const problem *task, mssp_error *err) {
    double digits = memoryless_profile_digits(task), whole = floor(digits);
    int tenths = (int)least(ceil(10 * pow(10, digits - whole)), 99);
    return FAIL(
        err, MSSP_ERR_TOO_LARGE,
        "there are up to about %d.%de%.0f memoryless deterministic profiles, and the bounds rule "
        "out too few of them; use the solver response, or set a time limit to get the best "
        "profile found within it",
        tenths / 10, tenths % 10, whole);
}

/* Early branches are the promising and the costly ones, so the forecast errs on the high side. */
static bool is_hopeless(const search *run) {
    double work = (double)run->bounds.work;
    return run->task->options->time_limit == 0 && work > FIRST_FORECAST &&
           (work > MAX_WORK || work > FORECAST_EXCESS * MAX_WORK * run->done);
}

static mssp_status explore(search *run, mssp_error *err) {
    memset(run->rules, 0xff, run->task->agents * run->stride * sizeof *run->rules);
    run->done = 0;
    TRY(descend(run, (decision){.share = 1}, err));
    while (run->path.count > 0 && run->task->limits.stopped == RUNNING) {
        decision top = run->path.at[run->path.count - 1];
        if (run->candidates.count == top.candidates) {
            rule_at(run, top.place)[top.state] = NONE;
            run->path.count--;
            continue;
        }
        candidate next = run->candidates.at[--run->candidates.count];
        if (dismiss(run, next.bound)) {
            run->done += top.share;
            continue;
        }
        rule_at(run, top.place)[top.state] = next.choice;
        top.is_tied = top.is_tied && next.choice == rule_at(run, top.place - 1)[top.state];
        TRY(is_hopeless(run) ? refuse(run->task, err) : descend(run, top, err));
    }
    for (size_t i = 0; i < run->candidates.count; i++) {
        run->lowest = least(run->lowest, run->candidates.at[i].bound);
    }
    return MSSP_OK;
}

static mssp_status prepare(search *run, mssp_error *err) {
    problem *task = run->task;
    pool *owner = &run->owner.memory;
    for (uint32_t t = 0; t < task->team_count; t++) {
        run->stride = more(run->stride, task->teams[t].field.states);
    }
    if ((double)run->stride * task->agents > MAX_RULE_CELLS) {
        return refuse(task, err);
    }
    uint64_t *keys = POOL_NEW(owner, uint64_t, task->agents);
    run->order = POOL_NEW(owner, uint32_t, task->agents);
    run->rules = POOL_NEW(owner, uint32_t, task->agents * run->stride);
    run->queue = POOL_NEW(owner, uint32_t, run->stride);
    run->position = POOL_NEW(owner, uint32_t, run->stride);
    run->incumbent = new_rationals(&run->owner, 1);
    run->value = new_rationals(&run->owner, 1);
    TRY(odds_of_teams(&run->owner, task, &run->teams, err));
    for (uint32_t agent = 0; agent < task->agents; agent++) {
        keys[agent] = (uint64_t)task->squad_of[agent] << 32 | agent;
    }
    sort_uint64(keys, task->agents);
    for (uint32_t place = 0; place < task->agents; place++) {
        run->order[place] = (uint32_t)keys[place];
    }
    return gauge_open(&run->bounds, task, run->teams, run->order, &run->best->baseline, err);
}

static mssp_status search_profiles(search *run, bool prove, mssp_error *err) {
    problem *task = run->task;
    TRY(prepare(run, err));
    TRY(explore(run, err));
    if (prove) {
        answer_raise_bound(task, run->best, least(run->lowest, run->best->value.upper));
    }
    if (!prove || !task->options->exact || task->limits.stopped != RUNNING) {
        return MSSP_OK;
    }
    run->is_exact = true;
    task->limits.progress.phase = "exact";
    TRY(judge_exactly(run, run->best->strategy, err));
    TRY(explore(run, err));
    return task->limits.stopped == RUNNING
               ? answer_set_exact(task, run->best, run->incumbent, true, err)
               : MSSP_OK;
}

static mssp_status run_search(problem *task, answer *best, bool prove, mssp_error *err) {
    search run = {.task = task, .best = best, .lowest = INFINITY};
    mssp_status status = search_profiles(&run, prove, err);
    numbers_release(&run.bounds.owner);
    numbers_release(&run.owner);
    return status;
}

mssp_status solve_exhaustive(problem *task, answer *best, mssp_error *err) {
    bool is_done = task->agents == 1 || (!task->options->exact && answer_is_optimal(task, best));
    return is_done ? MSSP_OK : run_search(task, best, true, err);
}

mssp_status offer_memoryless_profiles(problem *task, answer *best, mssp_error *err) {
    return run_search(task, best, false, err);
}
