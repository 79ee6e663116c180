/* What a child budget shares with its parent, and what it does not. */
#include <math.h>

#include "support/budget.h"
#include "testing.h"

static bool always_stop(void *context, const mssp_progress *progress) {
    (void)context;
    (void)progress;
    return true;
}

static void a_child_that_runs_out_leaves_its_parent_running(void **unused) {
    (void)unused;
    budget_t parent = budget_start((limits_t){0});
    budget_t timed = budget_child(&parent, 0), hungry = budget_child(&parent, INFINITY);
    budget_stop(&hungry, STOPPED_BY_MEMORY);
    assert_true(budget_poll(&timed) && budget_poll(&hungry));
    assert_int_equal(timed.stopped, STOPPED_BY_TIME);
    assert_false(budget_poll(&parent));
}

static void a_halt_reaches_every_child_and_lasts(void **unused) {
    (void)unused;
    budget_t parent = budget_start((limits_t){.monitor = always_stop});
    budget_t child = budget_child(&parent, INFINITY), grandchild = budget_child(&child, INFINITY);
    assert_true(budget_poll(&grandchild));
    parent.limits.monitor = NULL;
    budget_t later = budget_child(&parent, INFINITY);
    assert_true(budget_poll(&parent) && budget_poll(&later));
    assert_int_equal(later.stopped, STOPPED_BY_MONITOR);
}

static void the_work_after_a_halt_is_allowed_only_once(void **unused) {
    (void)unused;
    budget_t parent = budget_start((limits_t){.monitor = always_stop});
    budget_poll(&parent);
    budget_t first = budget_child(&parent, INFINITY);
    assert_false(budget_is_overdue(&first, WORK_AFTER_HALT));
    budget_t second = budget_child(&parent, INFINITY);
    assert_true(budget_is_overdue(&second, WORK_AFTER_HALT / 2));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_child_that_runs_out_leaves_its_parent_running),
        cmocka_unit_test(a_halt_reaches_every_child_and_lasts),
        cmocka_unit_test(the_work_after_a_halt_is_allowed_only_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
