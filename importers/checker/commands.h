/* A DTMC takes one of the enabled commands at random, and the checkers export the mean of their
 * rewards. Several agents need each command's own: built as an MDP, the same source has them. */
#ifndef MSSP_CHECKER_COMMANDS_H
#define MSSP_CHECKER_COMMANDS_H

#include <mssp/model.h>

/* Gives `chain` the rewards of `mdp`, with a branch for each command where they differ. The
 * branches of an edge sum to it exactly, so the hash stays. False, with `chain` as it was, unless
 * it is the uniform mixture of the MDP's choices. *differ says whether they do anywhere. */
bool commands_give_rewards(const mssp_model *mdp, mssp_model *chain, bool *differ);

#endif
