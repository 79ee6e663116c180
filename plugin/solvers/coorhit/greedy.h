/* The strategy that is greedy for a swept lattice, as far as it matters. */
#ifndef MSSP_SOLVERS_COORHIT_GREEDY_H
#define MSSP_SOLVERS_COORHIT_GREEDY_H

#include "solvers/coorhit/space.h"

/* Gives joint choices to the nodes of a fresh space, until leaving the table costs about `allowed`
 * or the space is spent. It sets no upper bounds: the strategy must be valued afterwards.
 *
 * For each level, `slack` gets what a backup would add to the configurations led from there, times
 * their expected visits. That is the level's share of the gap between strategy and lattice. */
mssp_status follow_lattice(space_t *graph, double allowed, double *slack, mssp_error *err);

#endif
