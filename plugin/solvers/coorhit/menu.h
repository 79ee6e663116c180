/* The joint choices of one configuration, generated lazily and best first.
 *
 * A joint choice has a lower bound that needs none of its outcomes: the sum over t of the product
 * of each agent's least chance to survive t steps after its own choice. Agents that have not chosen
 * yet count with their best choice for each t, so the bound also holds for a partial choice. */
#ifndef MSSP_SOLVERS_COORHIT_MENU_H
#define MSSP_SOLVERS_COORHIT_MENU_H

#include "solvers/coorhit/space.h"
#include "support/heap.h"

/* The slots from `slot` on have chosen. */
typedef struct {
    uint32_t parent, slot, choice;
    bool is_priced; /* whether its bound comes from its outcomes */
} dish_t;

/* A zeroed menu may be opened, and opened again. Its memory is the space's. */
typedef struct {
    uint32_t *states, *choices;
    uint32_t first_step;
    VECTOR(dish_t) dishes;
    heap_t queue;
    uint32_t served; /* the dish behind `choices` */
    double bound;    /* and its bound */
} menu_t;

/* False if memory ran out. */
bool menu_open(space_t *graph, menu_t *card, uint32_t number);

/* Sets card->choices to a joint choice with a bound below `bar`, if one is left. */
bool menu_serve(space_t *graph, menu_t *card, double bar);

/* Takes the served choice back with a better bound. */
void menu_return(space_t *graph, menu_t *card, double bound);

/* A bound on all choices not served. */
static inline double menu_bound(const menu_t *card) {
    return card->queue.count > 0 ? card->queue.at[0].key : INFINITY;
}

#endif
