/* Carries out on the model what was chosen on the teams' quotients.
 *
 * There an agent anywhere in an instant end component can take any choice of any member. On the
 * model it must first get to that member by instant moves, while the others wait. */
#ifndef MSSP_MULTIAGENT_PRODUCT_LIFT_H
#define MSSP_MULTIAGENT_PRODUCT_LIFT_H

#include "multiagent/product/explorer.h"

/* In both, `collapsed` explores on slots_on_quotients(), and `original` on slots_new(). */

/* Moves `collapsed` to what the configuration of `original` is on the quotients. Returns its
 * number, or NONE if it has none. */
uint32_t visit_on_quotients(explorer_t *collapsed, const explorer_t *original);

/* After that, gives `original` the next step towards the joint choice of `collapsed`. */
void lift_joint_choice(const explorer_t *collapsed, explorer_t *original);

#endif
