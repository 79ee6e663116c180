#include "bindings/affinity.h"

#include <stdbool.h>
#include <stdlib.h>

#include "support/threads.h"

#ifdef __linux__
#include <sched.h>

enum { MOST_CORES = 8192 }; /* that Linux supports, which is more than one cpu_set_t holds */

static _Thread_local cpu_set_t given[MOST_CORES / CPU_SETSIZE];
static _Thread_local bool is_remembered;

void affinity_remember(void) {
    is_remembered = sched_getaffinity(0, sizeof given, given) == 0;
}

static void add_places(void) {
#ifdef _OPENMP
    for (int place = 0; place < omp_get_num_places(); place++) {
        int cores[MOST_CORES], count = omp_get_place_num_procs(place);
        omp_get_place_proc_ids(place, cores);
        for (int i = 0; i < count; i++) {
            CPU_SET_S((size_t)cores[i], sizeof given, given);
        }
    }
#endif
}

int affinity_cores(void) {
    if (!is_remembered && sched_getaffinity(0, sizeof given, given) == 0) {
        add_places();
    }
    int cores = CPU_COUNT_S(sizeof given, given);
    return cores > 0 ? cores : omp_get_num_procs();
}

static void use_given_cores(void) {
    sched_setaffinity(0, sizeof given, given);
}

#else

void affinity_remember(void) {}

int affinity_cores(void) {
    return omp_get_num_procs();
}

static void use_given_cores(void) {}

#endif

void affinity_unbind(void) {
    /* LLVM's OpenMP reads these again after a fork, and so would a checker that uses OpenMP. */
    static const char *const settings[] = {"OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY",
                                           "KMP_AFFINITY"};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        unsetenv(settings[i]);
    }
    use_given_cores();
}
