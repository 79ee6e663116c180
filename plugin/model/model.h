/* The layout of a model, for the code that walks all of it. */
#ifndef MSSP_MODEL_MODEL_H
#define MSSP_MODEL_MODEL_H

#include <mssp/model.h>

#include "support/pool.h"

struct mssp_model {
    uint32_t states, choices, edges;
    uint32_t *first_choice; /* states + 1 */
    uint32_t *first_edge;   /* choices + 1 */
    uint32_t *successor;    /* ascending within a choice */
    double *weight;         /* as written: divide by the choice's sum */
    pool memory;
};

#endif
