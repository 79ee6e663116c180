/* Best replies in turn end in a local optimum, so the search starts twice and then keeps shaking
 * the best lineup: it withdraws an agent, two agents or a whole group, posts them again by replies
 * to distorted weights, and descends from there. Its length is counted in work, not time, so that
 * a seed decides the result. */
#include "solvers/response/search.h"

#include "multiagent/given.h"
#include "support/random.h"

static const double MIN_GAIN = 1e-13;
enum { LARGE_GROUP = 32 };
enum { MAX_SHAKES = 60, SHAKE_WORK = 3000000, MIN_SHAKES = 8, MAX_SHAKE_WORK = 500000000 };

typedef struct {
    replier_t *desk;
    const floors_t *floors;
    random_source_t random;
    lineup_t trial, best;
    double best_value;
} search_t;

static bool must_stop(const search_t *run) {
    return run->desk->problem->budget.stopped != RUNNING || run->desk->memory.failed;
}

static void weigh_trial(search_t *run) {
    replier_t *desk = run->desk;
    lineup_weights(&run->trial, desk->span, &desk->others);
    desk->work += run->trial.count * window_size(desk->span);
    budget_spend(&desk->problem->budget, run->trial.count * window_size(desk->span));
}

static void post_found(search_t *run, uint32_t group_index, uint32_t count) {
    replier_t *desk = run->desk;
    lineup_post(&desk->memory, &run->trial, group_index, count, &desk->found, desk->span);
}

/* The value if `count` agents of a posting took `plan`. Leaves the other agents' weights. */
static double value_of_moving(search_t *run, size_t index, uint32_t count, const reply_t *plan) {
    run->trial.at[index].count -= count;
    weigh_trial(run);
    run->trial.at[index].count += count;
    return value_with(&run->desk->others, plan, count, run->desk->span);
}

/* Lets one agent of a posting reply, and as many follow it as gain by that. */
static bool improve_posting(search_t *run, size_t index) {
    replier_t *desk = run->desk;
    posting_t post = run->trial.at[index];
    double before = value_of_moving(run, index, 1, post.plan);
    best_reply(desk, post.group);
    double value = value_with(&desk->others, &desk->found, 1, desk->span);
    if (!(value < before * (1 - MIN_GAIN))) {
        return false;
    }
    uint32_t count = 1;
    for (; 2 * count <= post.count; count *= 2) {
        double doubled = value_of_moving(run, index, 2 * count, &desk->found);
        if (!(doubled < value * (1 - MIN_GAIN))) {
            break;
        }
        value = doubled;
    }
    run->trial.at[index].count -= count;
    post_found(run, post.group, count);
    return true;
}

static void descend(search_t *run) {
    size_t unchanged = 0;
    for (size_t turn = 0; unchanged < run->trial.count && !must_stop(run); turn++) {
        bool improved = improve_posting(run, turn % run->trial.count);
        unchanged = improved ? 0 : unchanged + 1;
        lineup_tidy(&run->trial);
    }
    if (run->desk->memory.failed || run->trial.count == 0) {
        return;
    }
    double value = value_of_moving(run, 0, 1, run->trial.at[0].plan);
    if (run->best.count == 0 || value < run->best_value * (1 - MIN_GAIN)) {
        run->best_value = value;
        lineup_copy(&run->desk->memory, &run->best, &run->trial);
        mssp_progress *progress = &run->desk->problem->budget.progress;
        progress->value = least(progress->value, value);
    }
}

static void start_from_own_optima(search_t *run) {
    const problem_t *problem = run->desk->problem;
    for (uint32_t q = 0; q < problem->group_count; q++) {
        own_reply(run->desk, q);
        post_found(run, q, problem->groups[q].count);
    }
    descend(run);
}

/* Counts `count` agents that have no plan yet as if they were best at every step. */
static void assume_floor(search_t *run, uint32_t group_index, uint32_t count) {
    replier_t *desk = run->desk;
    for (uint32_t t = 0; t < window_size(desk->span); t++) {
        double lowest = floor_at(run->floors, group_index, desk->span.first + t);
        desk->others.survival[t] *= power(lowest, count);
    }
}

static void start_from_floor(search_t *run) {
    const problem_t *problem = run->desk->problem;
    run->trial.count = 0;
    for (uint32_t q = 0; q < problem->group_count; q++) {
        if (must_stop(run)) {
            return;
        }
        weigh_trial(run);
        for (uint32_t later = q; later < problem->group_count; later++) {
            assume_floor(run, later, problem->groups[later].count - (later == q));
        }
        run->desk->others.remaining = 0;
        best_reply(run->desk, q);
        post_found(run, q, problem->groups[q].count);
    }
    descend(run);
}

/* Replaces the given agents by their best replies, one at a time or, in a large group, a few. */
static mssp_status start_from_given(search_t *run, const mssp_strategy *profile, mssp_error *err) {
    replier_t *desk = run->desk;
    lineup_t given = {0}, all = {0};
    TRY(given_lineup(desk, profile, NONE, &given, err));
    run->trial.count = 0;
    while (given.count > 0) {
        posting_t *post = &given.at[given.count - 1];
        uint32_t group_index = post->group, count = 1 + post->count / LARGE_GROUP;
        post->count -= count;
        given.count -= post->count == 0;
        lineup_copy(&desk->memory, &all, &run->trial);
        for (size_t i = 0; i < given.count; i++) {
            (void)VECTOR_PUSH(&desk->memory, all, given.at[i]);
        }
        lineup_weights(&all, desk->span, &desk->others);
        best_reply(desk, group_index);
        post_found(run, group_index, count);
        if (must_stop(run)) {
            return MSSP_OK;
        }
    }
    descend(run);
    return MSSP_OK;
}

/* Either makes lateness count less with every step, or makes one step a deadline. */
static void distort_weights(search_t *run) {
    replier_t *desk = run->desk;
    uint32_t size = window_size(desk->span), relevant = 1;
    while (relevant < size &&
           desk->others.survival[relevant - 1] > 1e-3 * desk->others.survival[0]) {
        relevant++;
    }
    uint32_t deadline = random_below(&run->random, relevant);
    double decay =
        random_below(&run->random, 2) ? pow(1e-6, random_unit(&run->random) / relevant) : 0;
    double factor = 1;
    for (uint32_t t = 0; t < size; t++) {
        double weight = desk->others.survival[t];
        desk->others.survival[t] = decay > 0 ? weight * factor : t == deadline ? 1 : 1e-4 * weight;
        factor = most(factor * decay, 1e-30);
    }
}

static posting_t withdraw(search_t *run, bool whole_group) {
    posting_t *post = &run->trial.at[random_below(&run->random, (uint32_t)run->trial.count)];
    posting_t taken = {post->group, whole_group ? post->count : 1, NULL};
    post->count -= taken.count;
    lineup_tidy(&run->trial);
    return taken;
}

static void shake(search_t *run) {
    if (!lineup_copy(&run->desk->memory, &run->trial, &run->best)) {
        return;
    }
    posting_t taken[2];
    size_t count = 0, wanted = 1 + random_below(&run->random, 2);
    for (; count < wanted && run->trial.count > 0; count++) {
        taken[count] = withdraw(run, random_below(&run->random, 2));
    }
    for (size_t i = 0; i < count; i++) {
        weigh_trial(run);
        if (i == 0) {
            distort_weights(run);
        } else {
            assume_floor(run, taken[i].group, taken[i].count - 1);
        }
        best_reply(run->desk, taken[i].group);
        post_found(run, taken[i].group, taken[i].count);
    }
    descend(run);
}

mssp_status search_lineups(replier_t *desk, const answer_t *known, lineup_t *out, mssp_error *err) {
    const mssp_options *options = desk->problem->options;
    search_t run = {desk, &known->floors, random_seeded(options->seed), {0}, {0}, INFINITY};
    start_from_own_optima(&run);
    start_from_floor(&run);
    if (options->start && !mssp_strategy_table(options->start)) {
        TRY(start_from_given(&run, options->start, err));
    }
    double good_enough = known->lower_bound * (1 + options->epsilon);
    size_t began = desk->work;
    for (size_t done = 0; run.best_value > good_enough && !must_stop(&run); done++) {
        double shakes = (double)done;
        double allowed = shakes < MIN_SHAKES * options->effort ? MAX_SHAKE_WORK : SHAKE_WORK;
        if (shakes >= MAX_SHAKES * options->effort ||
            (double)(desk->work - began) > allowed * options->effort) {
            break;
        }
        shake(&run);
    }
    *out = run.best;
    return desk->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
