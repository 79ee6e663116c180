/* Finds the modules of a source in the PRISM language, with their variables and commands. */
#ifndef MSSP_CHECKER_MODULES_H
#define MSSP_CHECKER_MODULES_H

#include "checker/declarations.h"

/* Fills in the labels, variables, modules and commands, and `is_plain_mdp`. A renamed module counts
 * as written out. Memory that runs out is left in `owner`. */
void modules_scan(pool_t *owner, span source, declarations *found);

#endif
