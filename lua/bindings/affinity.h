/* The cores that this process was given. Under OMP_PROC_BIND, OMP_PLACES or GOMP_CPU_AFFINITY,
 * OpenMP binds the main thread to just one of them, and every forked process inherits that. */
#ifndef MSSP_BINDINGS_AFFINITY_H
#define MSSP_BINDINGS_AFFINITY_H

/* For a program that can call it before OpenMP is loaded. Otherwise the cores are taken to be those
 * of OpenMP's places. */
void affinity_remember(void);

int affinity_cores(void);

/* Lets a forked process, and the programs that it starts, run on all of those cores. Its parent
 * must have called affinity_cores(). */
void affinity_unbind(void);

#endif
