/* Classes of plans, and the work on them that one thread can do. solvers/bounds/refine.c has the
 * idea. */
#ifndef MSSP_SOLVERS_BOUNDS_CLASSES_H
#define MSSP_SOLVERS_BOUNDS_CLASSES_H

#include "agent/pass/class_floor.h"
#include "multiagent/search/profile.h"

/* The plans of one group that make no banned choice. Classes form a binary tree for each group. */
typedef struct plan_class {
    uint32_t group;
    bans_t bans;
    double *floor;      /* for each time of the window before its horizon */
    double *soft_floor; /* the same, but it falls no faster than `steepest_fall` */
    /* Those of its plans that make one more choice, and those that do not. NULL until it is split.
     */
    struct plan_class *parts[2];
    ban_t place; /* that choice */
    /* A good plan of the class, without its departures, once a split has been tried. If there are
     * no parts then, it attains the floor. */
    plan_t plan;
    bool is_claimed; /* by a thread that is to split it */
} plan_class_t;

typedef struct {
    plan_class_t *plans;
    uint32_t count;
} class_count_t;

/* The profiles in which so many agents are in each class. */
typedef struct {
    const class_count_t *at;
    uint32_t count;
} class_counts_t;

typedef struct {
    pool_t memory;
    const problem_t *problem;
    budget_t budget;
    window_t window;
    reply_t *replies;      /* for each team */
    class_floor_t *floors; /* likewise */
    double steepest_fall;  /* in one tick: see classes.c */
    /* For a cvar, gains hold only for profiles whose value is less than this above their floor. */
    double room;
    weights_t weights;
    double *late;     /* scratch: the joint floor that the weights belong to */
    double *heaviest; /* scratch: the largest weight from each time on */
    plan_t found;
    profile_t profile; /* with its joint curve, scratch for class_plans_value() */
    curve_t joint;
    VECTOR(struct loss) losses;
    size_t work;
} class_worker_t;

/* `worker` must not move. This and the rest report failure in worker->memory.failed. */
void class_worker_open(class_worker_t *worker, const problem_t *problem, const free_floor_t *teams,
                       size_t max_values);

/* The class of all plans of a group that make useful choices, which may be NULL for all. */
plan_class_t *class_of_all(class_worker_t *worker, uint32_t group, const bool *is_useful);

/* The sum of the joint floor over the window. */
double floor_of_counts(const problem_t *problem, class_counts_t counts, window_t window);

/* At least the value if each agent follows its class's plan. */
double class_plans_value(class_worker_t *worker, class_counts_t counts);

/* What the floors leave out because one agent of class `index` must keep to a single plan, to first
 * order. That plan is its best reply to the others' floors. */
double class_gain(class_worker_t *worker, class_counts_t counts, uint32_t index);

/* Sets worker->found to a plan of the class that suits the others' floors. */
void class_good_plan(class_worker_t *worker, class_counts_t counts, uint32_t index);

/* At least class_gain(), from the class's own curve and without a reply. With `softly`, the weights
 * are those of a split, and the result is only a guide. */
double class_loss(class_worker_t *worker, class_counts_t counts, uint32_t index, bool softly);

/* Splits class `index` where its best reply loses against its floor, if it does. */
void class_split(class_worker_t *worker, class_counts_t counts, uint32_t index);

#endif
