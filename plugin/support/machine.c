#include "support/machine.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

static _Atomic uint64_t sharers = 1;

/* Threads that get here together all find the same limits, so they need no lock. */
static machine_limits_t system_limits(void) {
    static _Atomic uint64_t bytes, cores;
    if (bytes == 0) {
        machine_limits_t found = cgroup_limits("");
        long pages = sysconf(_SC_PHYS_PAGES);
        limit_lower(&found.bytes,
                    pages > 0 ? (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE) : 0);
        cores = found.cores;
        bytes = found.bytes;
    }
    return (machine_limits_t){.bytes = bytes, .cores = cores};
}

/* 0 unless the variable is a whole number. */
static uint64_t slurm_number(const char *name) {
    const char *text = getenv(name);
    char *end = NULL;
    uint64_t number = text ? strtoull(text, &end, 10) : 0;
    return text && *end == '\0' && number <= UINT32_MAX ? number : 0;
}

static void lower_to_megabytes(machine_limits_t *limits, uint64_t megabytes) {
    limit_lower(&limits->bytes, megabytes <= UINT32_MAX ? megabytes << 20 : 0);
}

/* Many clusters enforce a job's limits without cgroups, by measuring it now and then. */
static void lower_to_slurm_job(machine_limits_t *limits) {
    uint64_t cores = NO_LIMIT;
    limit_lower(&cores, slurm_number("SLURM_CPUS_ON_NODE"));
    limit_lower(&cores, slurm_number("SLURM_CPUS_PER_TASK"));
    limit_lower(&limits->cores, cores);
    lower_to_megabytes(limits, slurm_number("SLURM_MEM_PER_NODE"));
    lower_to_megabytes(limits, slurm_number("SLURM_MEM_PER_CPU") * (cores == NO_LIMIT ? 1 : cores));
}

static uint64_t share_of(uint64_t limit) {
    return limit == NO_LIMIT ? limit : limit < sharers ? 1 : limit / sharers;
}

machine_limits_t machine_allowance(void) {
    machine_limits_t limits = system_limits();
    lower_to_slurm_job(&limits);
    return (machine_limits_t){.bytes = share_of(limits.bytes), .cores = share_of(limits.cores)};
}

void machine_share(unsigned processes) {
    sharers = sharers * processes;
}
