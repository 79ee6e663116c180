#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "fixtures.h"
#include "model/options.h"
#include "support/machine.h"
#include "testing.h"

#define MEGABYTES(count) ((uint64_t)(count) << 20)

static char root[32];

static int start_afresh(void **unused) {
    (void)unused;
    const char *names[] = {"SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_CPUS_ON_NODE",
                           "SLURM_CPUS_PER_TASK", "OMP_NUM_THREADS"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        unsetenv(names[i]);
    }
    snprintf(root, sizeof root, "machine-XXXXXX");
    return mkdtemp(root) ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *walk) {
    (void)about, (void)kind, (void)walk;
    return remove(path);
}

static int remove_root(void **unused) {
    (void)unused;
    return nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *name, const char *text) {
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

#define assert_limits(found, expected_bytes, expected_cores)                                       \
    do {                                                                                           \
        assert_int_equal((found).bytes, expected_bytes);                                           \
        assert_int_equal((found).cores, expected_cores);                                           \
    } while (0)

static void v2_gives_the_least_limit_among_the_ancestors(void **unused) {
    (void)unused;
    put("proc/self/cgroup", "0::/job/step/task\n");
    put("proc/self/mountinfo", "1 0 8:1 / / rw - ext4 /dev/sda1 rw\n"
                               "2 1 0:2 / /cg rw shared:9 - cgroup2 cgroup2 rw,nsdelegate\n");
    put("cg/job/step/task/memory.max", "max\n");
    put("cg/job/step/task/cpu.max", "max 100000\n");
    put("cg/other/memory.max", "1\n");
    assert_limits(cgroup_limits(root), NO_LIMIT, NO_LIMIT);
    put("cg/job/step/memory.max", "9000\n");
    put("cg/job/memory.max", "8000\n");
    put("cg/job/cpu.max", "350000 100000\n");
    assert_limits(cgroup_limits(root), 8000, 3);
    put("cg/job/step/memory.high", "7000\n");
    put("cg/cpu.max", "20000 100000\n");
    assert_limits(cgroup_limits(root), 7000, 1);
}

static void v1_has_a_hierarchy_for_each_controller(void **unused) {
    (void)unused;
    put("proc/self/cgroup", "5:cpuset:/set\n4:memory:/job/a:b\n3:cpuacct,cpu:/quota/task\n0::/\n");
    put("proc/self/mountinfo", "1 0 0:1 / /set rw - cgroup cgroup rw,cpuset\n"
                               "2 0 0:2 / /the\\040memory rw - cgroup cgroup rw,memory\n"
                               "3 0 0:3 / /cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                               "4 0 0:4 / /unified rw - cgroup2 cgroup2 rw\n");
    put("the memory/job/a:b/memory.limit_in_bytes", "9223372036854771712\n");
    put("the memory/job/memory.limit_in_bytes", "6000000000\n");
    put("cpu/quota/task/cpu.cfs_quota_us", "-1\n");
    put("cpu/quota/task/cpu.cfs_period_us", "100000\n");
    assert_limits(cgroup_limits(root), 6000000000, NO_LIMIT);
    put("cpu/quota/cpu.cfs_quota_us", "200000\n");
    put("cpu/quota/cpu.cfs_period_us", "50000\n");
    assert_limits(cgroup_limits(root), 6000000000, 4);
}

static void a_container_sees_a_part_of_the_hierarchy(void **unused) {
    (void)unused;
    put("proc/self/cgroup", "4:memory:/pod/box\n");
    put("proc/self/mountinfo", "1 0 0:1 /pod/bo /other rw - cgroup cgroup rw,memory\n"
                               "2 0 0:1 /pod/box /memory ro - cgroup cgroup rw,memory\n");
    put("other/memory.limit_in_bytes", "1\n");
    put("memory/memory.limit_in_bytes", "5000\n");
    assert_limits(cgroup_limits(root), 5000, NO_LIMIT);
    put("memory/memory.stat", "cache 1\nhierarchical_memory_limit 4000\n");
    assert_limits(cgroup_limits(root), 4000, NO_LIMIT);
}

static void what_cannot_be_read_sets_no_limit(void **unused) {
    (void)unused;
    assert_limits(cgroup_limits(root), NO_LIMIT, NO_LIMIT);
    char mounts[10000];
    snprintf(mounts, sizeof mounts, "%9000s\n - cgroup\n\n1 0 0:1 / /cg rw - cgroup2 none rw", "");
    put("proc/self/mountinfo", mounts);
    put("proc/self/cgroup", "\nnonsense\n0:\n0::/");
    put("cg/memory.max", "");
    put("cg/cpu.max", "100000\n");
    assert_limits(cgroup_limits(root), NO_LIMIT, NO_LIMIT);
    put("cg/memory.max", "3000");
    assert_limits(cgroup_limits(root), 3000, NO_LIMIT);
}

static void slurm_limits_the_memory_and_the_cores(void **unused) {
    (void)unused;
    machine_limits_t whole = machine_allowance();
    const char *no_limits[] = {"0", "", "-5", "4G", "99999999999999999999999"};
    for (size_t i = 0; i < sizeof no_limits / sizeof *no_limits; i++) {
        setenv("SLURM_MEM_PER_NODE", no_limits[i], 1);
        assert_limits(machine_allowance(), whole.bytes, whole.cores);
    }
    setenv("SLURM_MEM_PER_CPU", "10", 1);
    assert_limits(machine_allowance(), MEGABYTES(10), whole.cores);
    setenv("SLURM_CPUS_ON_NODE", "4", 1);
    assert_limits(machine_allowance(), MEGABYTES(40), whole.cores < 4 ? whole.cores : 4);
    setenv("SLURM_CPUS_PER_TASK", "1", 1);
    assert_limits(machine_allowance(), MEGABYTES(10), 1);
    unsetenv("SLURM_MEM_PER_CPU");
    setenv("SLURM_MEM_PER_NODE", "64", 1);
    assert_limits(machine_allowance(), MEGABYTES(64), 1);
}

static void the_defaults_of_a_solve_follow_the_allowance(void **unused) {
    (void)unused;
    setenv("SLURM_MEM_PER_NODE", "64", 1);
    setenv("SLURM_CPUS_ON_NODE", "1", 1);
    mssp_options *defaults = options_from("seed=1");
    mssp_options *given = options_from("memory_limit=100");
    budget_t budget = budget_start(options_limits(defaults));
    assert_int_equal(budget.memory, MEGABYTES(32));
    assert_int_equal(budget_threads(&budget), 1);
    assert_int_equal(budget_start(options_limits(given)).memory, MEGABYTES(100));
    machine_share(4); /* for good, so this test comes last */
    assert_int_equal(budget_start(options_limits(defaults)).memory, MEGABYTES(8));
    mssp_options_free(defaults);
    mssp_options_free(given);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start_afresh, remove_root)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(v2_gives_the_least_limit_among_the_ancestors),
        TEST(v1_has_a_hierarchy_for_each_controller),
        TEST(a_container_sees_a_part_of_the_hierarchy),
        TEST(what_cannot_be_read_sets_no_limit),
        TEST(slurm_limits_the_memory_and_the_cores),
        TEST(the_defaults_of_a_solve_follow_the_allowance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
