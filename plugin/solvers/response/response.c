/* Iterated local search. Letting each agent in turn take its best reply ends in a local optimum, so
 * the search descends from two different starts, and then keeps perturbing the best profile: it
 * takes out an agent, two agents or all on one plan, gives them replies to distorted weights, and
 * descends again. It proves nothing; solvers/bounds says how far from optimal the result can be.
 *
 * Its length is counted in work, not time, so that a seed decides the result. */
#include "solvers/response/response.h"

#include "support/random.h"
#include "support/tolerances.h"

/* At effort 1, a small model gets the most perturbations, and a larger one as many as fit in a few
 * milliseconds. Even a very large one gets the least number, if that takes under a second or so. */
enum { MAX_PERTURBATIONS = 60, USUAL_WORK = 3000000, MIN_PERTURBATIONS = 8, MAX_WORK = 500000000 };

/* For replies on the whole MDP, if the search keeps to corridors: some tens of milliseconds. */
static const double WHOLE_WORK = 5e7;

/* After a perturbation, a descent leaves out steps that gain less than this share of the gap. Only
 * the best profile is taken all the way down. */
static const double ROUGH_SHARE = 1e-5;
/* Of a given profile's agents on one plan, one in this many is replaced at a time. */
enum { GIVEN_BATCHES = 32 };

typedef struct {
    replies_t *replies;
    const plan_t *floor_plans; /* see plans_of_floors() */
    random_source_t random;
    profile_t trial, best;
    double best_value;
    double least_gain; /* of a step of a descent */
} search_t;

static bool must_stop(const search_t *search) {
    return problem_is_stopped(search->replies->problem) || search->replies->memory.failed;
}

/* Makes the trial profile's agents the others for the next reply of an agent of `group`. */
static void reply_to_trial(search_t *search, uint32_t group, const plan_t *likely) {
    replies_t *replies = search->replies;
    size_t work = search->trial.count * window_size(replies->window);
    profile_as_others(replies->problem, &search->trial, group, likely->curve.survival,
                      replies->window, &replies->others);
    replies->work += work;
    budget_spend(replies->problem->budget, work);
}

/* Adds `count` agents with the last reply to the trial profile. */
static void assign_found(search_t *search, uint32_t group, uint32_t count) {
    replies_t *replies = search->replies;
    profile_add(&replies->memory, &search->trial, (assignment_t){group, count, &replies->found},
                replies->window);
}

/* The value if `count` agents of an assignment took `plan`. Leaves all but one of them as the
 * others. */
static double value_of_switching(search_t *search, size_t index, uint32_t count,
                                 const plan_t *plan) {
    assignment_t followers = {search->trial.at[index].group, count - 1, plan};
    size_t assignments = search->trial.count;
    search->trial.at[index].count -= count;
    if (followers.count > 0) {
        (void)VECTOR_PUSH(&search->replies->memory, search->trial, followers);
    }
    reply_to_trial(search, followers.group, plan);
    search->trial.count = assignments;
    search->trial.at[index].count += count;
    return value_beside(&search->replies->others, &plan->curve, search->replies->window);
}

/* Lets one agent of an assignment reply, and doubles those who follow it while that gains. */
static bool improve_assignment(search_t *search, size_t index) {
    replies_t *replies = search->replies;
    assignment_t assignment = search->trial.at[index];
    double before = value_of_switching(search, index, 1, assignment.plan) - search->least_gain;
    if (!is_improvement(replies->others.unweighted + best_reply_cost(replies, assignment.group),
                        before)) {
        return false;
    }
    best_reply_plan(replies, assignment.group);
    double value = value_beside(&replies->others, &replies->found.curve, replies->window);
    if (!is_improvement(value, before)) {
        return false;
    }
    uint32_t count = 1;
    for (; 2 * count <= assignment.count; count *= 2) {
        double doubled = value_of_switching(search, index, 2 * count, &replies->found);
        if (!is_improvement(doubled, value)) {
            break;
        }
        value = doubled;
    }
    search->trial.at[index].count -= count;
    assign_found(search, assignment.group, count);
    return true;
}

/* Takes the trial profile to a local optimum, and keeps that if it is the best so far. */
static void descend(search_t *search) {
    size_t unchanged = 0;
    for (size_t turn = 0; unchanged < search->trial.count && !must_stop(search); turn++) {
        unchanged = improve_assignment(search, turn % search->trial.count) ? 0 : unchanged + 1;
        profile_compact(&search->trial);
    }
    if (search->replies->memory.failed || search->trial.count == 0) {
        return;
    }
    double value = value_of_switching(search, 0, 1, search->trial.at[0].plan);
    if (search->best.count == 0 || is_improvement(value, search->best_value)) {
        search->best_value = value;
        profile_copy(&search->replies->memory, &search->best, &search->trial);
        mssp_progress *progress = budget_progress(search->replies->problem->budget);
        progress->value = MIN(progress->value, value);
    }
}

static void start_from_own_optima(search_t *search) {
    const problem_t *problem = search->replies->problem;
    for (uint32_t g = 0; g < problem->group_count; g++) {
        own_optimum_reply(search->replies, g);
        assign_found(search, g, problem->groups[g].count);
    }
    descend(search);
}

/* Adds to the trial profile `count` agents that have no plan yet, as if they attained their floor.
 */
static void assume_floor(search_t *search, uint32_t group, uint32_t count) {
    assignment_t agents = {group, count, &search->floor_plans[group]};
    if (count > 0) {
        (void)VECTOR_PUSH(&search->replies->memory, search->trial, agents);
    }
}

/* A plan for each group that has its floor as a curve, and nothing left after the horizon. */
static plan_t *plans_of_floors(replies_t *replies, const floors_t *floors) {
    plan_t *plans = POOL_NEW(&replies->memory, plan_t, replies->problem->group_count);
    for (uint32_t g = 0; plans && g < replies->problem->group_count; g++) {
        double *survival = plans[g].curve.survival =
            POOL_NEW(&replies->memory, double, window_size(replies->window));
        for (uint32_t t = 0; survival && t < window_size(replies->window); t++) {
            survival[t] = floor_at(floors, g, replies->window.first + t);
        }
    }
    return plans;
}

/* Each group replies to the floors of the later ones. `likely` may be NULL for its own floor. */
static void start_from_floor(search_t *search, const plan_t *likely) {
    const problem_t *problem = search->replies->problem;
    search->trial.count = 0;
    for (uint32_t g = 0; g < problem->group_count; g++) {
        if (must_stop(search)) {
            return;
        }
        size_t planned = search->trial.count;
        for (uint32_t later = g; later < problem->group_count; later++) {
            assume_floor(search, later, problem->groups[later].count - (later == g));
        }
        reply_to_trial(search, g, likely ? likely : &search->floor_plans[g]);
        search->trial.count = planned;
        if (problem->agents > 1) {
            search->replies->others.weights.most_beyond = 0;
        }
        best_reply(search->replies, g);
        assign_found(search, g, problem->groups[g].count);
    }
    descend(search);
}

/* Replies keep to a value at risk, so the one that the bound points to gets a start of its own. */
static void start_from_threshold(search_t *search) {
    replies_t *replies = search->replies;
    plan_t sure = {.curve.survival =
                       POOL_NEW(&replies->memory, double, window_size(replies->window))};
    for (uint32_t t = 0; sure.curve.survival && t < replies->likely_threshold; t++) {
        sure.curve.survival[t] = 1;
    }
    if (sure.curve.survival) {
        start_from_floor(search, &sure);
    }
}

/* Replaces the agents of a given strategy by their best replies, a few at a time. */
static mssp_status start_from_given(search_t *search, const mssp_strategy *strategy,
                                    mssp_error *err) {
    replies_t *replies = search->replies;
    profile_t given = {0}, others = {0};
    TRY(profile_of_strategy(&replies->memory, replies->problem, strategy, NONE, replies->window,
                            &given, err));
    search->trial.count = 0;
    while (given.count > 0) {
        assignment_t *last = &given.at[given.count - 1];
        uint32_t group = last->group, count = 1 + last->count / GIVEN_BATCHES;
        last->count -= count;
        given.count -= last->count == 0;
        profile_copy(&replies->memory, &others, &search->trial);
        for (size_t i = 0; i < given.count; i++) {
            (void)VECTOR_PUSH(&replies->memory, others, given.at[i]);
        }
        profile_as_others(replies->problem, &others, group, last->plan->curve.survival,
                          replies->window, &replies->others);
        best_reply(replies, group);
        assign_found(search, group, count);
        if (must_stop(search)) {
            return MSSP_OK;
        }
    }
    descend(search);
    return MSSP_OK;
}

/* Makes the next reply gamble more than it should. Up to the last time that has a visible weight,
 * either lateness counts less with every step, or one time becomes a deadline and the rest only
 * break ties. */
static void distort_weights(search_t *search) {
    double *weight = search->replies->others.weights.at;
    uint32_t size = window_size(search->replies->window), peak = 0;
    for (uint32_t t = 0; t < size; t++) {
        peak = weight[t] > weight[peak] * (1 + 1e-9) ? t : peak;
    }
    uint32_t visible = peak + 1;
    while (visible < size && weight[visible - 1] > 1e-3 * weight[peak]) {
        visible++;
    }

    uint32_t deadline = random_below(&search->random, visible);
    bool discounts = random_below(&search->random, 2);
    double discount = discounts ? pow(1e-6, random_unit(&search->random) / visible) : 0, factor = 1;
    for (uint32_t t = 0; t < size; t++) {
        weight[t] = discounts ? weight[t] * factor : t == deadline ? 1 : 1e-4 * weight[t];
        factor = MAX(factor * discount, 1e-30);
    }
}

/* Takes one agent, or all on its plan, out of the trial profile. */
static assignment_t take_out(search_t *search, bool takes_all) {
    uint32_t index = random_below(&search->random, (uint32_t)search->trial.count);
    assignment_t *from = &search->trial.at[index];
    assignment_t taken = {from->group, takes_all ? from->count : 1, from->plan};
    from->count -= taken.count;
    profile_compact(&search->trial);
    return taken;
}

static void perturb(search_t *search) {
    if (!profile_copy(&search->replies->memory, &search->trial, &search->best)) {
        return;
    }
    assignment_t taken[2];
    size_t count = 0, wanted = 1 + random_below(&search->random, 2);
    for (; count < wanted && search->trial.count > 0; count++) {
        taken[count] = take_out(search, random_below(&search->random, 2));
    }
    for (size_t i = 0; i < count; i++) {
        size_t planned = search->trial.count;
        assume_floor(search, taken[i].group, i == 0 ? 0 : taken[i].count - 1);
        reply_to_trial(search, taken[i].group,
                       i == 0 ? &search->floor_plans[taken[i].group] : taken[i].plan);
        search->trial.count = planned;
        if (i == 0) {
            distort_weights(search);
        }
        best_reply(search->replies, taken[i].group);
        assign_found(search, taken[i].group, taken[i].count);
    }
    descend(search);
}

/* Lets the agents of the best profile reply on the whole MDP, as many as is affordable, and
 * descends again for as long as that widens the corridors. */
static void look_past_corridors(search_t *search) {
    replies_t *replies = search->replies;
    const problem_t *problem = replies->problem;
    double work =
        (double)pass_size(problem, replies->corridors->window.horizon).work / problem->team_count;
    double allowed = WHOLE_WORK * problem->options->effort;
    for (size_t known = SIZE_MAX; known != replies->corridors->widenings && !must_stop(search) &&
                                  profile_copy(&replies->memory, &search->trial, &search->best);) {
        known = replies->corridors->widenings;
        for (size_t i = 0; i < search->trial.count && allowed >= work && !must_stop(search); i++) {
            value_of_switching(search, i, 1, search->trial.at[i].plan);
            least_reply_cost(replies, search->trial.at[i].group, NAN);
            allowed -= work;
        }
        if (known != replies->corridors->widenings) {
            descend(search);
        }
    }
}

static bool can_afford_more(double perturbations, double work, const mssp_options *options) {
    double effort = options->effort;
    double allowed = perturbations < MIN_PERTURBATIONS * effort && !options->is_for_bounds
                         ? MAX_WORK
                         : USUAL_WORK;
    return perturbations < MAX_PERTURBATIONS * effort && work <= allowed * effort;
}

static void keep_perturbing(search_t *search, double bound) {
    replies_t *replies = search->replies;
    const mssp_options *options = replies->problem->options;
    double unperturbed = search->best_value;
    size_t began = replies->work;
    for (size_t done = 0;
         search->best_value > bound * (1 + options->epsilon) && !must_stop(search) &&
         can_afford_more((double)done, (double)(replies->work - began), options);
         done++) {
        search->least_gain =
            isfinite(search->best_value) ? ROUGH_SHARE * (search->best_value - bound) : 0;
        perturb(search);
    }
    search->least_gain = 0;
    if (search->best_value < unperturbed &&
        profile_copy(&replies->memory, &search->trial, &search->best)) {
        descend(search);
    }
}

mssp_status response_search(replies_t *replies, const answer_t *answer, profile_t *out,
                            mssp_error *err) {
    const mssp_options *options = replies->problem->options;
    search_t search = {replies, plans_of_floors(replies, &answer->floors),
                       random_seeded(options->seed), .best_value = INFINITY};
    TRY(replies->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    start_from_own_optima(&search);
    start_from_floor(&search, NULL);
    if (replies->likely_threshold > 0) {
        start_from_threshold(&search);
    }
    if (options->start && !mssp_strategy_table(options->start)) {
        TRY(start_from_given(&search, options->start, err));
    }
    keep_perturbing(&search, answer_lower_bound(answer));
    if (replies->corridors && !options->is_for_bounds) {
        look_past_corridors(&search);
    }
    *out = search.best;
    return replies->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status response_descend(replies_t *replies, profile_t *profile, mssp_error *err) {
    search_t search = {replies, .trial = *profile};
    descend(&search);
    *profile = search.trial;
    return replies->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
