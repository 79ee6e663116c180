#include "solvers/bounds/classes.h"

#include <string.h>

#include "objective/tally.h"

/* A floor that drops to 0 would hide every later conflict from the others, although no plan need
 * attain it. So the weights of a split let no floor fall faster than this in one move. */
static const double STEEPEST_FALL = 0.3;

/* A split is made at the earliest loss of at least this share of the largest, since an early choice
 * decides which later ones matter. Losses below the second number are rounding. */
static const double LARGE_LOSS = 0.3, NOISE = 1e-13;

/* A class is split once for all nodes. So a time that counts for nothing in this one, because too
 * few can have arrived or it lies before the value at risk, keeps about this share of a weight. */
static const double FAINT = 1e-3;

typedef struct loss {
    ban_t place;
    double size;
} loss_t;

void class_worker_open(class_worker_t *worker, const problem_t *problem, const free_floor_t *teams,
                       size_t max_values) {
    *worker = (class_worker_t){
        .problem = problem, .budget = budget_for_thread(problem->budget), .window = teams->window};
    pool_t *owner = &worker->memory;
    worker->steepest_fall = pow(STEEPEST_FALL, 1.0 / problem->ticks_per_move);
    worker->replies = POOL_NEW(owner, reply_t, problem->team_count);
    worker->floors = POOL_NEW(owner, class_floor_t, problem->team_count);
    worker->weights.at = POOL_NEW(owner, double, window_size(worker->window));
    worker->late = POOL_NEW(owner, double, window_size(worker->window));
    worker->heaviest = POOL_NEW(owner, double, window_size(worker->window));
    worker->joint.survival = POOL_NEW(owner, double, window_size(worker->window));
    worker->found.curve.survival = POOL_NEW(owner, double, window_size(worker->window));
    for (uint32_t t = 0; t < problem->team_count && !owner->failed; t++) {
        const team_t *team = &problem->teams[t];
        worker->replies[t] =
            reply_new(owner, &team->quotient, &team->optimum, worker->window, &worker->budget);
        worker->floors[t] = class_floor_new(owner, &teams[t], max_values, &worker->budget);
    }
}

static uint32_t deadlines(window_t window) {
    return window.horizon - window.first;
}

static class_floor_t *compute_floor(class_worker_t *worker, uint32_t group, bans_t bans) {
    class_floor_t *floor = &worker->floors[worker->problem->groups[group].team];
    floor->work = 0;
    class_floor_compute(floor, bans);
    worker->work += floor->work / 4; /* in vector registers */
    return floor;
}

/* A part's floor is at least that of the `whole` class, which may be NULL. */
static plan_class_t *new_class(class_worker_t *worker, uint32_t group, bans_t bans,
                               const plan_class_t *whole) {
    uint32_t size = deadlines(worker->window);
    plan_class_t plans = {group, bans, POOL_NEW(&worker->memory, double, size),
                          .soft_floor = POOL_NEW(&worker->memory, double, size)};
    if (worker->memory.failed) {
        return NULL;
    }
    class_floor_curve(compute_floor(worker, group, bans), worker->problem->groups[group].start,
                      plans.floor);
    for (uint32_t t = 0; t < size; t++) {
        plans.floor[t] = MAX(plans.floor[t], whole ? whole->floor[t] : 0);
        plans.soft_floor[t] =
            MAX(plans.floor[t], worker->steepest_fall * (t > 0 ? plans.soft_floor[t - 1] : 1));
    }
    return pool_copy(&worker->memory, &plans, 1, sizeof plans);
}

plan_class_t *class_of_all(class_worker_t *worker, uint32_t group, const bool *is_useful) {
    return new_class(worker, group, (bans_t){.is_useful = is_useful}, NULL);
}

static uint32_t team_of_class(const problem_t *problem, const plan_class_t *plans) {
    return problem->groups[plans->group].team;
}

/* Returns the sum of the terms, and writes the joint floor to `late` unless that is NULL. */
static double floor_terms(const problem_t *problem, class_counts_t counts, window_t window,
                          double *late) {
    double sum = 0;
    tally_t tally;
    for (uint32_t t = 0; t < deadlines(window); t++) {
        tally_start(&tally, problem->objective.quorum);
        for (const class_count_t *agents = counts.at; agents < counts.at + counts.count; agents++) {
            tally_add(&tally, team_of_class(problem, agents->plans), agents->plans->floor[t],
                      agents->count);
        }
        sum += objective_term(&problem->objective, tally_late(&tally));
        if (late) {
            late[t] = tally_late(&tally);
        }
    }
    return sum;
}

double floor_of_counts(const problem_t *problem, class_counts_t counts, window_t window) {
    return floor_terms(problem, counts, window, NULL);
}

double class_plans_value(class_worker_t *worker, class_counts_t counts) {
    worker->profile.count = 0;
    for (const class_count_t *agents = counts.at; agents < counts.at + counts.count; agents++) {
        (void)VECTOR_PUSH(
            &worker->memory, worker->profile,
            (assignment_t){agents->plans->group, agents->count, &agents->plans->plan});
    }
    profile_curve(worker->problem, &worker->profile, worker->window, &worker->joint);
    return curve_value(&worker->joint, worker->window);
}

/* The weights of one agent of class `index` with all others at their floors, or `softly` at their
 * soft floors. */
static void weigh_others(class_worker_t *worker, class_counts_t counts, uint32_t index,
                         bool softly) {
    const problem_t *problem = worker->problem;
    const objective_t *objective = &problem->objective;
    uint32_t size = deadlines(worker->window),
             team = team_of_class(problem, counts.at[index].plans);
    double highest = softly && !gains_add_up(objective) ? 1 - FAINT : 1,
           *weights = worker->weights.at;
    tally_t tally;
    for (uint32_t t = 0; t < size; t++) {
        tally_start(&tally, objective->quorum);
        for (uint32_t i = 0; i < counts.count; i++) {
            const plan_class_t *plans = counts.at[i].plans;
            tally_add(&tally, team_of_class(problem, plans),
                      softly ? MIN(plans->soft_floor[t], highest) : plans->floor[t],
                      counts.at[i].count - (i == index));
        }
        double weight = tally_weight(&tally, team);
        weights[t] = weight > NOISE * NOISE ? weight : 0;
    }
    worker->work += (size_t)counts.count * size;
    if (is_tail_risk(objective)) {
        floor_terms(problem, counts, worker->window, worker->late);
        uint32_t threshold =
            latest_threshold(objective, worker->late, size, softly ? 0 : worker->room);
        for (uint32_t t = 0; t < size; t++) {
            weights[t] *= (t >= threshold ? 1 : softly ? FAINT : 0) / objective->share;
        }
    }
}

static double reply_within(class_worker_t *worker, const plan_class_t *plans) {
    const group_t *group = &worker->problem->groups[plans->group];
    reply_t *reply = &worker->replies[group->team];
    reply->bans = plans->bans;
    double cost = reply_cost(reply, &worker->weights, group->start);
    worker->work += backward_work(reply->backward);
    return cost;
}

static void class_reply_plan(class_worker_t *worker, const plan_class_t *plans,
                             move_watcher_t *watch, void *context) {
    const group_t *group = &worker->problem->groups[plans->group];
    reply_plan(&worker->replies[group->team], group->start, watch, context, &worker->found);
}

/* For a cvar or several arrivals, the weights of a gain are 0 at times that do matter to a plan. */
void class_good_plan(class_worker_t *worker, class_counts_t counts, uint32_t index) {
    const objective_t *objective = &worker->problem->objective;
    weigh_others(worker, counts, index, is_tail_risk(objective) || !gains_add_up(objective));
    reply_within(worker, counts.at[index].plans);
    class_reply_plan(worker, counts.at[index].plans, NULL, NULL);
}

double class_gain(class_worker_t *worker, class_counts_t counts, uint32_t index) {
    const plan_class_t *plans = counts.at[index].plans;
    weigh_others(worker, counts, index, false);
    double at_floor = 0, total_weight = 0;
    for (uint32_t t = 0; t < deadlines(worker->window); t++) {
        at_floor += worker->weights.at[t] * plans->floor[t];
        total_weight += worker->weights.at[t];
    }
    double cost = reply_within(worker, plans) - window_rounding(worker->window) * total_weight;
    return MAX(cost - at_floor, 0);
}

double class_loss(class_worker_t *worker, class_counts_t counts, uint32_t index, bool softly) {
    const plan_class_t *plans = counts.at[index].plans;
    weigh_others(worker, counts, index, softly);
    double loss = 0;
    for (uint32_t t = 0; t < deadlines(worker->window); t++) {
        loss += worker->weights.at[t] * (plans->plan.curve.survival[t] - plans->floor[t]);
    }
    return loss;
}

typedef struct {
    class_worker_t *worker;
    class_floor_t *floor;
    bans_t bans;
    double largest;
} watch_t;

static bool can_split(const watch_t *watch, ban_t place) {
    const mdp_t *mdp = watch->floor->free->mdp;
    uint32_t allowed = 0;
    for (uint32_t c = mdp->first_choice[place.state]; c < mdp->first_choice[place.state + 1]; c++) {
        allowed += !is_banned(watch->bans, place.time, c);
    }
    return allowed > 1 && !is_banned(watch->bans, place.time, place.choice);
}

static void note_loss(void *context, ban_t place, double mass) {
    watch_t *watch = context;
    class_worker_t *worker = watch->worker;
    const double *weight = worker->weights.at;
    /* No regret exceeds the weight of the time that is left. */
    uint32_t from = (uint32_t)MAX(place.time, worker->window.first);
    double most_regret =
        worker->heaviest[from - worker->window.first] * (worker->window.horizon - from);
    if (mass * most_regret < MAX(LARGE_LOSS * watch->largest, NOISE) || !can_split(watch, place)) {
        return;
    }
    double size =
        mass * class_floor_regret(watch->floor, weight, place.state, place.time, place.choice);
    if (size >= MAX(LARGE_LOSS * watch->largest, NOISE)) {
        watch->largest = MAX(watch->largest, size);
        (void)VECTOR_PUSH(&worker->memory, worker->losses, (loss_t){place, size});
    }
}

/* The plans of a class that make the choice of `place`, or those that do not. */
static plan_class_t *new_part(class_worker_t *worker, const plan_class_t *whole, ban_t place,
                              bool takes) {
    const uint32_t *first =
        &team_of(worker->problem, whole->group)->quotient.mdp.first_choice[place.state];
    ban_t *bans =
        POOL_NEW(&worker->memory, ban_t, whole->bans.count + (takes ? first[1] - first[0] : 1));
    if (!bans) {
        return NULL;
    }
    uint32_t copied = 0, count = 0;
    for (; copied < whole->bans.count && whole->bans.at[copied].time < place.time; copied++) {
        bans[count++] = whole->bans.at[copied];
    }
    for (uint32_t c = first[0]; c < first[1]; c++) {
        if ((c == place.choice) != takes && !is_banned(whole->bans, place.time, c)) {
            bans[count++] = (ban_t){place.time, place.state, c};
        }
    }
    for (; copied < whole->bans.count; copied++) {
        bans[count++] = whole->bans.at[copied];
    }
    return new_class(worker, whole->group, (bans_t){bans, count, whole->bans.is_useful}, whole);
}

void class_split(class_worker_t *worker, class_counts_t counts, uint32_t index) {
    plan_class_t *whole = counts.at[index].plans;
    watch_t watch = {worker, compute_floor(worker, whole->group, whole->bans), whole->bans, 0};
    weigh_others(worker, counts, index, true);
    for (uint32_t t = deadlines(worker->window); t-- > 0;) {
        worker->heaviest[t] = MAX(worker->heaviest[t + 1], worker->weights.at[t]);
    }
    worker->losses.count = 0;
    reply_within(worker, whole);
    class_reply_plan(worker, whole, note_loss, &watch);
    whole->plan.curve = worker->found.curve;
    whole->plan.curve.survival = pool_copy(&worker->memory, whole->plan.curve.survival,
                                           window_size(worker->window), sizeof(double));
    for (size_t i = 0; i < worker->losses.count && !whole->parts[0] && !worker->memory.failed;
         i++) {
        loss_t loss = worker->losses.at[i];
        if (loss.size >= LARGE_LOSS * watch.largest) {
            whole->place = loss.place;
            whole->parts[0] = new_part(worker, whole, loss.place, true);
            whole->parts[1] = new_part(worker, whole, loss.place, false);
        }
    }
}
