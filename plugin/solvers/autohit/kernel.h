/* AutoHit's inner loops. A tile is a few vectors of agents of one team, one agent in each lane.
 *
 * Lanes never mix within a tile, so neither the tiling nor the threads can change a result. The
 * loops are written once, in kernel_body.h, and compiled for each kernel below. */
#ifndef MSSP_SOLVERS_AUTOHIT_KERNEL_H
#define MSSP_SOLVERS_AUTOHIT_KERNEL_H

#include "solvers/autohit/pattern.h"

enum { VECTOR_BYTES = 32, MAX_TILE_VECTORS = 3 };

/* Each array holds `vectors` aligned vectors of the kernel's number type for each item. */
typedef struct {
    const pattern_t *shape;
    uint32_t vectors;
    uint32_t agents;                                   /* the lanes in use */
    void *logit, *policy, *gradient, *mean, *variance; /* for each choice */
    void *link, *link_by_target, *link_gradient;       /* for each link */
    void *exit, *exit_gradient, *worth, *later_worth;  /* for each state */
    void *mass;              /* for each step, and each state that it can reach */
    const size_t *mass_row;  /* where each step's states begin */
    void *survival, *weight; /* for each step */
} tile_t;

typedef struct {
    double rate;       /* over the first moment's bias correction */
    double correction; /* of the second moment's bias */
} adam_step_t;

/* The objective is the sum of the first `terms` chances that nobody has arrived. */
typedef struct {
    uint32_t lanes; /* in a vector */
    double (*get)(const void *array, size_t index);
    void (*set)(void *array, size_t index, double value);
    /* From logits to the policy and each agent's survival. */
    void (*forward)(const tile_t *part, uint32_t terms);
    /* From all tiles' survival to each agent's weights and each term. Returns the objective. */
    double (*couple)(const tile_t *tiles, size_t count, uint32_t terms, double *term);
    /* From weights to the gradient with respect to the logits. */
    void (*backward)(const tile_t *part, uint32_t terms);
    void (*update)(const tile_t *part, adam_step_t step);
} kernel_t;

extern const kernel_t portable_kernel;
extern const kernel_t precise_kernel; /* in doubles, where the others use floats */

/* The AVX2 and FMA kernel if this processor can run it, otherwise the portable one. */
const kernel_t *fastest_kernel(void);

#endif
