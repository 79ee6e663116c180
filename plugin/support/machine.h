/* The memory and the cores that this process may use. In a container or a batch job, that is often
 * a small part of the machine, and a process that takes more is killed or slowed down. */
#ifndef MSSP_SUPPORT_MACHINE_H
#define MSSP_SUPPORT_MACHINE_H

#include <stdint.h>

#define NO_LIMIT UINT64_MAX

typedef struct {
    uint64_t bytes, cores; /* at least 1 each, or NO_LIMIT */
} machine_limits_t;

/* The least that physical memory, cgroups and Slurm allow. Affinity is left to the caller, since
 * OpenMP may have narrowed this thread's to one core. The cgroups are read only once. */
machine_limits_t machine_allowance(void);

/* Declares this process one of `processes` that divide the allowance equally. */
void machine_share(unsigned processes);

/* The limits of this process's cgroups, v1 and v2, and of their ancestors. `root` stands before
 * every path, and is "" except in tests. What cannot be read sets no limit. */
machine_limits_t cgroup_limits(const char *root);

/* Zero stands for no limit in Slurm, and for a failure to read one here. */
static inline void limit_lower(uint64_t *limit, uint64_t to) {
    *limit = to > 0 && to < *limit ? to : *limit;
}

#endif
