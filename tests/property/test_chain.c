/* Large parts of every shape, with values that are known because the costs are made from them. */
#include "fixtures.h"
#include "numeric/chain.h"
#include "support/random.h"

enum { NODES = 30000, EDGES = 4 };

typedef uint32_t neighbour(random_source_t *random, uint32_t node);

static uint32_t anywhere(random_source_t *random, uint32_t node) {
    (void)node;
    return random_below(random, NODES);
}

static uint32_t nearby(random_source_t *random, uint32_t node) {
    return (node + NODES - 3 + random_below(random, 7)) % NODES;
}

/* Values differ by less than 1 and each exit takes off more than 2, so every cost is over 1. */
static double planted(uint32_t node, double exit) {
    return 4 / exit + (double)(node * 7919 % 64) / 64;
}

/* The first edges form a ring, so that it is one part. Powers of two keep the costs exact. */
static chain_t planted_chain(neighbour *pick, double exit) {
    random_source_t random = random_seeded(1);
    chain_t chain = {0};
    for (uint32_t node = 0; node < NODES; node++) {
        double cost = exit * planted(node, exit);
        for (int e = 0; e < EDGES; e++) {
            uint32_t next = e == 0 ? (node + 1) % NODES : pick(&random, node);
            chain_add_edge(&chain, next, (1 - exit) / EDGES);
            cost += (1 - exit) / EDGES * (planted(node, exit) - planted(next, exit));
        }
        chain_end_node(&chain, exit, cost);
    }
    return chain;
}

static void assert_finds_planted_values(neighbour *pick, double exit, bool is_optional) {
    static wide_t values[NODES];
    mssp_error err;
    double error = 1;
    chain_t chain = planted_chain(pick, exit);
    chain.is_optional = is_optional;
    budget_t budget = budget_start((limits_t){0});
    assert_ok(chain_solve(&chain, &budget, values, &error, &err));
    assert_true(error < 1e-13 + 1e-17 / exit);
    for (uint32_t node = 0; node < NODES; node++) {
        assert_close(narrow(values[node]), planted(node, exit), error + 1e-15);
    }
    chain_free(&chain);
}

/* LU would fill in far past what an optional solve may spend, and sweeps would need millions. */
static void a_part_that_mixes_fast_but_is_rarely_left_is_solved_without_lu(void **unused) {
    (void)unused;
    for (int bits = 4; bits <= 34; bits += 10) {
        assert_finds_planted_values(anywhere, ldexp(1, -bits), true);
    }
}

static void a_part_that_mixes_slowly_is_solved_too(void **unused) {
    (void)unused;
    for (int bits = 4; bits <= 34; bits += 10) {
        assert_finds_planted_values(nearby, ldexp(1, -bits), false);
    }
}

/* The true value is 1e400, which only x86 can hold. */
static void a_value_that_overflows_is_not_taken_for_infinity(void **unused) {
    (void)unused;
    chain_t chain = {0};
    chain_add_edge(&chain, 0, 1);
    chain_end_node(&chain, 1e-200, 1e200);
    wide_t value;
    double error = 0;
    mssp_error err;
    budget_t budget = budget_start((limits_t){0});
    assert_ok(chain_solve(&chain, &budget, &value, &error, &err));
    assert_true(wide_is_finite(value) && isfinite(chain_lower(value, error)));
    assert_true(isinf(chain_upper(value, error)));
    chain_free(&chain);
}

static void assert_planted_values_are_enclosed(neighbour *pick, budget_t *budget) {
    static wide_t values[NODES];
    mssp_error err;
    double error = 0, exit = ldexp(1, -24);
    chain_t chain = planted_chain(pick, exit);
    assert_ok(chain_solve(&chain, budget, values, &error, &err));
    for (uint32_t node = 0; node < NODES; node++) {
        assert_true(wide_is_finite(values[node]));
        assert_true(chain_lower(values[node], error) <= planted(node, exit) * (1 + 1e-15));
        assert_true(chain_upper(values[node], error) >= planted(node, exit) * (1 - 1e-15));
    }
    chain_free(&chain);
}

static void a_solve_polls_often_and_is_sound_wherever_it_stops(void **unused) {
    (void)unused;
    for (size_t left = 0; left <= WORK_AFTER_HALT; left += WORK_AFTER_HALT / 4) {
        for (int is_local = 0; is_local <= 1; is_local++) {
            budget_t budget = budget_start((limits_t){0});
            budget.stopped = budget.halted = STOPPED_BY_MONITOR;
            budget.work_after_halt = WORK_AFTER_HALT - left;
            assert_planted_values_are_enclosed(is_local ? nearby : anywhere, &budget);
            assert_in_range(budget.longest_stretch, 1, WORK_AFTER_HALT / 20);
            assert_in_range(budget.work_after_halt, WORK_AFTER_HALT - left,
                            WORK_AFTER_HALT + WORK_AFTER_HALT / 10);
        }
    }
}

static void a_solve_with_little_memory_is_sound(void **unused) {
    (void)unused;
    budget_t budget = budget_start((limits_t){.megabytes = 1});
    assert_planted_values_are_enclosed(anywhere, &budget);
    assert_planted_values_are_enclosed(nearby, &budget);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_part_that_mixes_fast_but_is_rarely_left_is_solved_without_lu),
        cmocka_unit_test(a_part_that_mixes_slowly_is_solved_too),
        cmocka_unit_test(a_solve_polls_often_and_is_sound_wherever_it_stops),
        cmocka_unit_test(a_solve_with_little_memory_is_sound),
        cmocka_unit_test(a_value_that_overflows_is_not_taken_for_infinity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
