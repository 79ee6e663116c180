/* Optimal coordinated strategies, by a search from the start configuration that does not build
 * the product. Where the search stalls and a value for every configuration fits in memory, value
 * iteration supplies it with better lower bounds.
 *
 * The solver comes in stages, between which its caller may improve the answer by other means. */
#ifndef MSSP_SOLVERS_COORHIT_COORHIT_H
#define MSSP_SOLVERS_COORHIT_COORHIT_H

#include "solvers/coorhit/depth_first.h"
#include "solvers/coorhit/sweep.h"

typedef struct {
    search_t search;
    depth_first_t pass;
    sweeper_t sweeper;
} coorhit_t;

/* `coorhit` must not move, and needs coorhit_close() even after a failure. */
mssp_status coorhit_open(coorhit_t *coorhit, problem_t *problem, answer_t *answer, mssp_error *err);
void coorhit_close(coorhit_t *coorhit);

/* False if the budget stopped the opening. Then no stage may follow. */
static inline bool coorhit_is_open(const coorhit_t *coorhit) {
    return explorer_count(&coorhit->search.explorer) > 0;
}

/* A short search, which is all that most small instances need. */
mssp_status coorhit_search_briefly(coorhit_t *coorhit, mssp_error *err);

/* Whether the best bounds, those of the search or of the answer, meet within epsilon. */
bool coorhit_is_solved(coorhit_t *coorhit);

/* Searches and sweeps for as long as the budget allows. Call it at most once. */
mssp_status coorhit_search_fully(coorhit_t *coorhit, mssp_error *err);

/* The last stage: offers the search's strategy to the answer. */
mssp_status coorhit_offer_strategy(coorhit_t *coorhit, mssp_error *err);

/* Stands alone, and only raises the bounds, by a search of at most `quota` work. */
mssp_status raise_coordinated_bound(problem_t *problem, answer_t *answer, size_t quota,
                                    mssp_error *err);

#endif
