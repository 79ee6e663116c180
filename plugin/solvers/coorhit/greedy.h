/* The strategy that is greedy for a swept value array, as far as it matters. */
#ifndef MSSP_SOLVERS_COORHIT_GREEDY_H
#define MSSP_SOLVERS_COORHIT_GREEDY_H

#include "solvers/coorhit/search.h"

/* Gives joint choices to the nodes of a fresh search, until falling back on the own optima
 * elsewhere loses about `allowed`, or the search is spent. It sets no upper bounds: the strategy
 * must be evaluated afterwards.
 *
 * For each level, `slack` gets the Bellman residuals of the configurations whose leader is
 * there, times their expected visits. That is the level's share of the gap between the
 * strategy's value and the array's bound. */
mssp_status extract_greedy_strategy(search_t *search, double allowed, double *slack,
                                    mssp_error *err);

#endif
