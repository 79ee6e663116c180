#include "solvers/bounds/classes.h"

#include <string.h>

#include "agent/instants.h"

/* A floor that drops to 0 would hide every later conflict from the others, although no plan need
 * attain it. So the weights of a split let no floor fall faster than this in one move. */
static const double STEEPEST_FALL = 0.3;

/* A split is made at the earliest loss of at least this share of the largest, since an early choice
 * decides which later ones matter. Losses below the second number are rounding. */
static const double LARGE_LOSS = 0.3, LEAST_LOSS = 1e-13;

typedef struct loss {
    ban_t place;
    double size;
} loss_t;

void class_worker_open(class_worker_t *worker, const problem_t *problem, const free_floor_t *teams,
                       size_t max_values) {
    *worker = (class_worker_t){.problem = problem, .window = teams->window};
    pool_t *owner = &worker->memory;
    worker->steepest_fall = pow(STEEPEST_FALL, 1.0 / problem->ticks_per_move);
    worker->replies = POOL_NEW(owner, reply_t, problem->team_count);
    worker->floors = POOL_NEW(owner, class_floor_t, problem->team_count);
    worker->others.survival = POOL_NEW(owner, double, window_size(worker->window));
    worker->replied.survival = POOL_NEW(owner, double, window_size(worker->window));
    worker->found.curve.survival = POOL_NEW(owner, double, window_size(worker->window));
    for (uint32_t t = 0; t < problem->team_count && !owner->failed; t++) {
        const team_t *team = &problem->teams[t];
        worker->replies[t] = reply_new(owner, &team->quotient, &team->optimum, worker->window);
        worker->floors[t] = class_floor_new(owner, &teams[t], max_values);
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

static plan_class_t *new_class(class_worker_t *worker, uint32_t group, bans_t bans) {
    plan_class_t plans = {group, bans,
                          .floor = POOL_NEW(&worker->memory, double, deadlines(worker->window))};
    if (worker->memory.failed) {
        return NULL;
    }
    class_floor_curve(compute_floor(worker, group, bans), worker->problem->groups[group].start,
                      plans.floor);
    return pool_copy(&worker->memory, &plans, 1, sizeof plans);
}

plan_class_t *class_of_all(class_worker_t *worker, uint32_t group, const bool *is_useful) {
    return new_class(worker, group, (bans_t){.is_useful = is_useful});
}

double floor_of_counts(class_counts_t counts, window_t window) {
    double sum = 0;
    for (uint32_t t = 0; t < deadlines(window); t++) {
        double product = 1;
        for (uint32_t i = 0; i < counts.count; i++) {
            product *= power(counts.at[i].plans->floor[t], counts.at[i].count);
        }
        sum += product;
    }
    return sum;
}

/* The product of the floors of all but one agent of class `index`, none of which falls faster than
 * by `steepest_fall` in a tick. */
static void weigh_others(class_worker_t *worker, class_counts_t counts, uint32_t index,
                         double steepest_fall) {
    double *weight = worker->others.survival;
    uint32_t size = deadlines(worker->window);
    for (uint32_t t = 0; t <= size; t++) {
        weight[t] = t < size;
    }
    for (uint32_t i = 0; i < counts.count; i++) {
        double floor = 1;
        for (uint32_t t = 0; t < size; t++) {
            floor = most(counts.at[i].plans->floor[t], steepest_fall * floor);
            weight[t] *= power(floor, counts.at[i].count - (i == index));
            weight[t] = weight[t] > LEAST_LOSS * LEAST_LOSS ? weight[t] : 0;
        }
    }
    worker->work += (size_t)counts.count * size;
}

static double reply_within(class_worker_t *worker, const plan_class_t *plans) {
    const group_t *group = &worker->problem->groups[plans->group];
    reply_t *reply = &worker->replies[group->team];
    reply->bans = plans->bans;
    worker->work += reply->backward.work;
    return reply_cost(reply, &worker->others, group->start);
}

void class_reply_plan(class_worker_t *worker, const plan_class_t *plans, move_watcher_t *watch,
                      void *context) {
    const group_t *group = &worker->problem->groups[plans->group];
    reply_t *reply = &worker->replies[group->team];
    reply->watch = watch;
    reply->watch_context = context;
    reply_plan(reply, group->start, &worker->found);
}

double class_gain(class_worker_t *worker, class_counts_t counts, uint32_t index) {
    const plan_class_t *plans = counts.at[index].plans;
    weigh_others(worker, counts, index, 0);
    double at_floor = 0, total_weight = 0;
    for (uint32_t t = 0; t < deadlines(worker->window); t++) {
        at_floor += worker->others.survival[t] * plans->floor[t];
        total_weight += worker->others.survival[t];
    }
    double cost = reply_within(worker, plans) - window_rounding(worker->window) * total_weight;
    return most(cost - at_floor, 0);
}

double class_loss(class_worker_t *worker, class_counts_t counts, uint32_t index, bool softly) {
    const plan_class_t *plans = counts.at[index].plans;
    weigh_others(worker, counts, index, softly ? worker->steepest_fall : 0);
    double loss = 0;
    for (uint32_t t = 0; t < deadlines(worker->window); t++) {
        loss += worker->others.survival[t] * (plans->curve.survival[t] - plans->floor[t]);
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
    uint32_t component = mdp->instants ? mdp->instants->component[place.state] : NONE, allowed = 0;
    for (uint32_t c = mdp->first_choice[place.state]; c < mdp->first_choice[place.state + 1]; c++) {
        allowed += !is_banned(watch->bans, place.time, c);
    }
    return allowed > 1 && !is_banned(watch->bans, place.time, place.choice) &&
           (component == NONE || !mdp->instants->is_cyclic[component]);
}

static void note_loss(void *context, ban_t place, double mass) {
    watch_t *watch = context;
    class_worker_t *worker = watch->worker;
    const double *weight = worker->others.survival;
    /* No regret exceeds the weight of the time that is left. */
    uint32_t from = (uint32_t)more(place.time, worker->window.first);
    double most_regret = weight[from - worker->window.first] * (worker->window.horizon - from);
    if (mass * most_regret < most(LARGE_LOSS * watch->largest, LEAST_LOSS) ||
        !can_split(watch, place)) {
        return;
    }
    double size =
        mass * class_floor_regret(watch->floor, weight, place.state, place.time, place.choice);
    if (size >= most(LARGE_LOSS * watch->largest, LEAST_LOSS)) {
        watch->largest = most(watch->largest, size);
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
    plan_class_t *part =
        new_class(worker, whole->group, (bans_t){bans, count, whole->bans.is_useful});
    for (uint32_t t = 0; part && t < deadlines(worker->window); t++) {
        part->floor[t] = most(part->floor[t], whole->floor[t]);
    }
    return part;
}

void class_split(class_worker_t *worker, class_counts_t counts, uint32_t index) {
    plan_class_t *whole = counts.at[index].plans;
    watch_t watch = {worker, compute_floor(worker, whole->group, whole->bans), whole->bans, 0};
    weigh_others(worker, counts, index, worker->steepest_fall);
    worker->losses.count = 0;
    reply_within(worker, whole);
    class_reply_plan(worker, whole, note_loss, &watch);
    whole->curve = worker->found.curve;
    whole->curve.survival = pool_copy(&worker->memory, whole->curve.survival,
                                      window_size(worker->window), sizeof(double));
    for (size_t i = 0; i < worker->losses.count && !whole->parts[0] && !worker->memory.failed;
         i++) {
        loss_t loss = worker->losses.at[i];
        if (loss.size >= LARGE_LOSS * watch.largest) {
            whole->parts[0] = new_part(worker, whole, loss.place, true);
            whole->parts[1] = new_part(worker, whole, loss.place, false);
        }
    }
}
