/* Turns the joint choices stored in a search's nodes into a strategy. */
#ifndef MSSP_SOLVERS_COORHIT_OFFER_H
#define MSSP_SOLVERS_COORHIT_OFFER_H

#include "solvers/coorhit/search.h"

/* Offers that strategy to the answer, and restarts the search. It is not worth evaluating if the
 * upper bound of the start is worse than the answer, unless it `is_unvalued`, that is, its
 * choices were stored without upper bounds. */
mssp_status offer_and_restart(search_t *search, bool is_unvalued, mssp_error *err);

#endif
