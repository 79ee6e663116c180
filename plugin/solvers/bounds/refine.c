/* The floor is loose because it lets an agent use another plan for each time. This is a best-first
 * branch and bound that takes that freedom away.
 *
 * A class is a set of plans, given by banned choices, and has a floor of its own. A node says how
 * many agents are in each class. Its bound is the sum of the products of their floors, plus what
 * each agent's best reply shows that a single plan must lose against its floor. The class that
 * loses most is split in two, and its m agents can then be shared out in m + 1 ways.
 *
 * Nodes are expanded in batches whose size does not depend on the threads, so the result does not.
 */
#include "solvers/bounds/refine.h"

#include <string.h>

#include "multiagent/dominance.h"
#include "multiagent/search/replies.h"
#include "support/threads.h"

/* A batch holds about this much work, so that it is worth waking a thread and a stop is soon seen.
 */
enum { BATCH_WORK = 1000000, MIN_BATCH = 2, MAX_BATCH = 32 };

/* More agents than this are shared out in steps. Those of a step stay in the whole class. */
enum { MAX_CHILDREN = 32 };

/* The floors of one class take at most 256 MB, and a fraction of a second. */
enum { MAX_CLASS_VALUES = 1 << 25 };

/* Of a pair of a state and a time: its free floor, and each thread's reply and number. */
enum { SHARED_BYTES = 12, THREAD_BYTES = 16 };

/* A node gets its replies if they could close this share of what separates it from the target. A
 * class gets its own if that could close the second share. */
static const double REPLY_SHARE = 0.05, CLASS_REPLY_SHARE = 1e-3;

typedef struct refine_node {
    size_t first; /* of its counts */
    uint32_t classes;
    uint32_t number; /* in the witness */
} refine_node_t;

/* The expansion of one node of a batch. */
typedef struct {
    uint32_t node;
    double bound, profile_value;
    uint32_t loosest; /* the class to split, or NONE if none can be */
} task_t;

static class_counts_t counts_of(const refinement_t *refinement, uint32_t node) {
    const refine_node_t *at = &refinement->nodes.at[node];
    return (class_counts_t){refinement->counts.at + at->first, at->classes};
}

/* Makes a node of the counts from `first` on, unless its bound settles it. */
static void add_node(refinement_t *refinement, size_t first, double parent_bound, double target) {
    class_counts_t counts = {refinement->counts.at + first,
                             (uint32_t)(refinement->counts.count - first)};
    double bound =
        MAX(parent_bound,
            refinement->outside + floor_of_counts(refinement->problem, counts, refinement->window));
    refinement->work += (size_t)counts.count * window_size(refinement->window);
    refine_node_t node = {first, counts.count, refinement->tree_size++};
    if (bound >= target) {
        refinement->settled = MIN(refinement->settled, bound);
        refinement->counts.count = first;
    } else if (VECTOR_PUSH(&refinement->memory, refinement->nodes, node)) {
        heap_push(&refinement->memory, &refinement->open, bound,
                  (uint32_t)refinement->nodes.count - 1);
    }
}

static void add_count(refinement_t *refinement, size_t first, class_count_t agents) {
    for (size_t i = first; i < refinement->counts.count; i++) {
        if (refinement->counts.at[i].plans == agents.plans) {
            refinement->counts.at[i].count += agents.count;
            return;
        }
    }
    if (agents.count > 0) {
        (void)VECTOR_PUSH(&refinement->memory, refinement->counts, agents);
    }
}

static void add_children(refinement_t *refinement, const task_t *task, double target) {
    refine_node_t parent = refinement->nodes.at[task->node];
    class_count_t whole = refinement->counts.at[parent.first + task->loosest];
    uint32_t step = whole.count / MAX_CHILDREN + 1;
    (void)VECTOR_PUSH(&refinement->memory, refinement->splits,
                      (split_t){parent.number, task->loosest, whole.plans->place, 0});
    for (uint32_t least_taking = 0; least_taking <= whole.count && !refinement->memory.failed;
         least_taking += step) {
        uint32_t most_taking = (uint32_t)MIN(least_taking + step - 1, whole.count);
        size_t first = refinement->counts.count;
        for (uint32_t i = 0; i < parent.classes; i++) {
            class_count_t agents = refinement->counts.at[parent.first + i];
            agents.count = i == task->loosest ? most_taking - least_taking : agents.count;
            add_count(refinement, first, agents);
        }
        add_count(refinement, first, (class_count_t){whole.plans->parts[0], least_taking});
        add_count(refinement, first,
                  (class_count_t){whole.plans->parts[1], whole.count - most_taking});
        add_node(refinement, first, task->bound, target);
    }
}

/* Picks the class to split, and values the profile of the classes' own plans. Returns about what
 * replies could add to the bound. */
static double examine(const refinement_t *refinement, class_worker_t *worker, task_t *task) {
    class_counts_t counts = counts_of(refinement, task->node);
    double largest = -INFINITY, total = 0;

    for (uint32_t i = 0; i < counts.count; i++) {
        class_count_t agents = counts.at[i];
        double loss =
            agents.plans->parts[0] ? agents.count * class_loss(worker, counts, i, true) : 0;
        task->loosest = agents.plans->parts[0] && loss > largest ? i : task->loosest;
        largest = task->loosest == i ? loss : largest;
        total += loss;
    }
    task->profile_value = class_plans_value(worker, counts);
    return total;
}

/* Gives up as soon as the replies that are left cannot lift the bound to the target. */
static void take_replies(const refinement_t *refinement, class_worker_t *worker, task_t *task,
                         double target) {
    const objective_t *objective = &refinement->problem->objective;
    class_counts_t counts = counts_of(refinement, task->node);
    bool adds = gains_add_up(objective);
    double floor =
        refinement->outside + floor_of_counts(refinement->problem, counts, refinement->window);
    double bound = floor, possible = 0;
    worker->room = target - floor;
    for (uint32_t i = 0; i < counts.count; i++) {
        possible += (adds ? counts.at[i].count : 1) * class_loss(worker, counts, i, false);
    }
    double wanted = task->bound + REPLY_SHARE * (target - task->bound);
    for (uint32_t i = 0; i < counts.count && bound < target && bound + possible >= wanted; i++) {
        double agents = adds ? counts.at[i].count : 1,
               loss = agents * class_loss(worker, counts, i, false);
        double gain = loss > CLASS_REPLY_SHARE * (target - task->bound)
                          ? agents * class_gain(worker, counts, i)
                          : 0;
        possible -= loss;
        bound = adds ? bound + gain : MAX(bound, floor + gain);
    }
    task->bound = MAX(task->bound, is_tail_risk(objective) ? MIN(bound, target) : bound);
}

/* A class that a node of the batch meets for the first time. */
typedef struct claim {
    uint32_t node, index;
} claim_t;

static uint32_t fill_batch(refinement_t *refinement, task_t *tasks, double target) {
    uint32_t count = 0;
    refinement->claims.count = 0;
    for (; count < refinement->batch && refinement->claims.count < refinement->batch &&
           refinement_is_open(refinement, target);
         count++) {
        heap_entry_t lowest = heap_pop(&refinement->open);
        tasks[count] = (task_t){lowest.item, lowest.key, .loosest = NONE};
        class_counts_t counts = counts_of(refinement, lowest.item);
        for (uint32_t i = 0; i < counts.count; i++) {
            if (!counts.at[i].plans->is_claimed) {
                counts.at[i].plans->is_claimed = true;
                (void)VECTOR_PUSH(&refinement->memory, refinement->claims,
                                  (claim_t){lowest.item, i});
            }
        }
    }
    return count;
}

static void split_classes(refinement_t *refinement) {
    int threads = refinement->claims.count > 1 ? refinement->tuner.threads : 1;
    (void)threads;
#pragma omp parallel for schedule(dynamic, 1) num_threads(threads) if (threads > 1)
    for (size_t i = 0; i < refinement->claims.count; i++) {
        claim_t claim = refinement->claims.at[i];
        class_split(&refinement->workers[omp_get_thread_num()], counts_of(refinement, claim.node),
                    claim.index);
    }
}

static void bound_nodes(refinement_t *refinement, task_t *tasks, uint32_t count, double target) {
    int threads = count > 1 ? refinement->tuner.threads : 1;
    (void)threads;
#pragma omp parallel for schedule(dynamic, 1) num_threads(threads) if (threads > 1)
    for (uint32_t i = 0; i < count; i++) {
        class_worker_t *worker = &refinement->workers[omp_get_thread_num()];
        double possible = examine(refinement, worker, &tasks[i]);
        if (possible >= REPLY_SHARE * (target - tasks[i].bound)) {
            take_replies(refinement, worker, &tasks[i], target);
        }
    }
}

static void finish_task(refinement_t *refinement, const task_t *task, double target) {
    if (task->profile_value < refinement->best_value) {
        refinement->best_value = task->profile_value;
        refinement->best_node = task->node;
    }
    if (task->bound >= target || task->loosest == NONE) {
        refinement->settled = MIN(refinement->settled, task->bound);
    } else {
        add_children(refinement, task, target);
        refinement->expanded++;
    }
}

/* Collects the workers' work and failures, and holds them to the memory limit. */
static mssp_status account(refinement_t *refinement, mssp_error *err) {
    budget_t *budget = refinement->problem->budget;
    size_t bytes = refinement->memory.bytes, work = 0;
    bool failed = refinement->memory.failed;
    for (int i = 0; i < refinement->tuner.most_threads; i++) {
        class_worker_t *worker = &refinement->workers[i];
        bytes += worker->memory.bytes;
        work += worker->work;
        failed |= worker->memory.failed;
        budget_stop(budget, worker->budget.stopped);
        worker->work = 0;
    }
    refinement->work += work;
    thread_tuner_record(&refinement->tuner, (double)work + 1);
    budget_spend(budget, work + 1);
    /* A third is kept for the next growth of the lists. */
    if (bytes > budget->memory / 3 * 2 || refinement->tree_size > INT32_MAX) {
        budget_stop(budget, STOPPED_BY_MEMORY);
    }
    return failed ? FAIL_MEMORY(err) : MSSP_OK;
}

double refinement_least_bound(const refinement_t *refinement) {
    return MIN(refinement->settled,
               refinement->open.count > 0 ? refinement->open.at[0].key : INFINITY);
}

mssp_status refinement_run(refinement_t *refinement, double target, double quota, mssp_error *err) {
    budget_t *budget = refinement->problem->budget;
    while (refinement_is_open(refinement, target) && (double)refinement->work < quota &&
           budget->stopped == RUNNING) {
        task_t tasks[MAX_BATCH];
        uint32_t count = fill_batch(refinement, tasks, target);
        split_classes(refinement);
        TRY(account(refinement, err));
        bound_nodes(refinement, tasks, count, target);
        TRY(account(refinement, err));
        for (uint32_t i = 0; i < count; i++) {
            finish_task(refinement, &tasks[i], target);
        }
        budget_progress(budget)->work = (double)refinement->expanded;
        budget_progress(budget)->lower_bound =
            MAX(budget_progress(budget)->lower_bound, refinement_least_bound(refinement));
    }
    return refinement->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

bound_t refinement_bound(const refinement_t *refinement) {
    bound_t bound = {refinement_least_bound(refinement), MSSP_SCOPE_AUTONOMOUS, BY_REFINEMENT,
                     .window = refinement->window};
    for (size_t i = 0; i < refinement->splits.count; i++) {
        (void)VECTOR_PUSH(&bound.memory, bound.splits, refinement->splits.at[i]);
    }
    return bound;
}

static double floor_outside(const problem_t *problem, const floors_t *floors, window_t window) {
    double within = window.first;
    for (uint32_t time = window.first; time < window.horizon; time++) {
        within += floor_term(problem, floors, time);
    }
    /* A geometric tail has terms for times past those that the floors list. */
    double after = window.horizon <= floors->horizon ? floors->bound - within : 0;
    return window.first + MAX(after, 0);
}

static mssp_status open_workers(refinement_t *refinement, int threads, mssp_error *err) {
    problem_t *problem = refinement->problem;
    free_floor_t *teams = POOL_NEW(&refinement->memory, free_floor_t, problem->team_count);
    refinement->workers = POOL_NEW(&refinement->memory, class_worker_t, threads);
    if (refinement->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t t = 0; t < problem->team_count; t++) {
        TRY(free_floor_build(&refinement->memory, &problem->teams[t].quotient.mdp,
                             refinement->window, problem->budget, &teams[t], err));
        if (!teams[t].floor) {
            return MSSP_OK;
        }
    }
    refinement->tuner = thread_tuner_start(problem->budget, threads);

    size_t affordable = problem->budget->memory / 8 / sizeof(double) / (size_t)threads;
    for (int i = 0; i < threads; i++) {
        class_worker_open(&refinement->workers[i], problem, teams,
                          MIN(affordable, MAX_CLASS_VALUES));
    }
    return account(refinement, err);
}

/* Otherwise a plan could get round each ban by a choice that makes no difference. */
static mssp_status find_useful_choices(refinement_t *refinement, const team_t *team, bool **out,
                                       mssp_error *err) {
    *out = POOL_NEW(&refinement->memory, bool, team->quotient.mdp.choices);
    if (!*out) {
        return FAIL_MEMORY(err);
    }
    memset(*out, true, team->quotient.mdp.choices);
    return drop_dominated_choices(team, refinement->problem->budget, *out, err);
}

/* Reading a plan lifts its choices, in scratch that belongs to the quotient. */
static bool shares_scratch(const problem_t *problem) {
    for (uint32_t t = 0; t < problem->team_count; t++) {
        const quotient_t *quotient = &problem->teams[t].quotient;
        if (quotient_is_proper(quotient->part.whole ? quotient->part.whole : quotient)) {
            return true;
        }
    }
    return false;
}

mssp_status refinement_open(refinement_t *refinement, problem_t *problem, const floors_t *floors,
                            window_t window, mssp_error *err) {
    *refinement = (refinement_t){.problem = problem,
                                 .window = window,
                                 .outside = floor_outside(problem, floors, window),
                                 .settled = INFINITY,
                                 .best_node = NONE,
                                 .best_value = INFINITY};
    backward_size_t size = pass_size(problem, window.horizon);
    size_t bytes_per_pair = problem->budget->memory / 2 / (size.entries + 1);
    if (bytes_per_pair < SHARED_BYTES + THREAD_BYTES) {
        budget_stop(problem->budget, STOPPED_BY_MEMORY);
        return MSSP_OK;
    }
    refinement->batch = (uint32_t)MAX(MIN_BATCH, MIN(BATCH_WORK / (size.work + 1), MAX_BATCH));
    size_t threads = MIN(MIN(budget_threads(problem->budget), refinement->batch),
                         (bytes_per_pair - SHARED_BYTES) / THREAD_BYTES);
    TRY(open_workers(refinement, shares_scratch(problem) ? 1 : (int)threads, err));
    if (problem_is_stopped(problem)) {
        return MSSP_OK;
    }
    refinement->is_useful = POOL_NEW(&refinement->memory, bool *, problem->team_count);
    TRY(refinement->is_useful ? MSSP_OK : FAIL_MEMORY(err));
    for (uint32_t t = 0; t < problem->team_count; t++) {
        TRY(find_useful_choices(refinement, &problem->teams[t], &refinement->is_useful[t], err));
    }
    for (uint32_t g = 0; g < problem->group_count; g++) {
        const bool *is_useful = refinement->is_useful[problem->groups[g].team];
        class_count_t agents = {class_of_all(refinement->workers, g, is_useful),
                                problem->groups[g].count};
        if (!agents.plans || !VECTOR_PUSH(&refinement->memory, refinement->counts, agents)) {
            return FAIL_MEMORY(err);
        }
    }
    add_node(refinement, 0, floors->bound, INFINITY);
    return refinement->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

void refinement_close(refinement_t *refinement) {
    for (int i = 0; i < refinement->tuner.most_threads; i++) {
        pool_release(&refinement->workers[i].memory);
    }
    pool_release(&refinement->memory);
}

mssp_status refinement_profile(refinement_t *refinement, uint32_t node, pool_t *owner,
                               profile_t *out, mssp_error *err) {
    class_worker_t *worker = refinement->workers;
    class_counts_t counts = counts_of(refinement, node);
    *out = (profile_t){0};
    for (uint32_t i = 0; i < counts.count; i++) {
        class_good_plan(worker, counts, i);
        assignment_t agents = {counts.at[i].plans->group, counts.at[i].count, &worker->found};
        if (worker->memory.failed || !profile_add(owner, out, agents, refinement->window)) {
            return FAIL_MEMORY(err);
        }
    }
    return MSSP_OK;
}
