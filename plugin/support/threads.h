/* The functions of OpenMP that the project calls. Without OpenMP, the compiler ignores
 * `#pragma omp`, and these stand-ins describe a program with one thread. */
#ifndef MSSP_SUPPORT_THREADS_H
#define MSSP_SUPPORT_THREADS_H

#ifdef _OPENMP
#include <omp.h>
#else
#include <unistd.h>

static inline int omp_get_thread_num(void) {
    return 0;
}

static inline int omp_get_num_threads(void) {
    return 1;
}

static inline int omp_get_max_threads(void) {
    return 1;
}

static inline void omp_set_num_threads(int threads) {
    (void)threads;
}

/* Processes can use the other cores, though threads cannot. */
static inline int omp_get_num_procs(void) {
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (int)online : 1;
}
#endif

#endif
