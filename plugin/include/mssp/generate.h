/* The paper's models. Each carries the labels that define its agents. */
#ifndef MSSP_GENERATE_H
#define MSSP_GENERATE_H

#include <mssp/formula.h>
#include <mssp/model.h>

MSSP_BEGIN_API

typedef struct {
    uint32_t length;
    uint32_t width;    /* the paper's is 5 */
    double congestion; /* the chance that a crossing is congested; the paper's is 0.2 */
    uint64_t seed;
} mssp_city;

/* A grid with variables x and y, both from 1, to be crossed along its middle row from the label
 * "init" to the label "goal". A move from a congested crossing succeeds with a probability drawn
 * uniformly from [1/8, 1/2], and otherwise stays. A seed gives the same city everywhere. */
MSSP_API mssp_status mssp_generate_city(const mssp_city *city, mssp_model **out, mssp_error *err);

/* The models below have the labels "start1", "start2", ... and "goal", and "init" on the first
 * agent's start. Their probabilities are exact. docs/gadgets.md explains their variables. */

enum { MSSP_MAX_GADGET_STATES = 5000000, MSSP_MAX_MEMORY_FAMILY = 1000000, MSSP_MAX_RHO = 10000 };

/* Fig. 1: two agents do best on different routes. */
MSSP_API mssp_status mssp_generate_two_routes(mssp_model **out, mssp_error *err);

/* Two agents whose best memoryless profile is randomised. */
MSSP_API mssp_status mssp_generate_randomness(mssp_model **out, mssp_error *err);

/* Theorem 4: two agents that do better with n + 1 memory states than with n, for n from 1. */
MSSP_API mssp_status mssp_generate_memory(uint32_t n, mssp_model **out, mssp_error *err);

/* Theorem 7: two agents whose price of autonomy grows linearly in `rho`, which is at least 2. With
 * `halves`, every probability is 1/2 or 1, and `rho` must be a power of 2. */
MSSP_API mssp_status mssp_generate_price(uint32_t rho, bool halves, mssp_model **out,
                                         mssp_error *err);

/* The optimum equals `bound` if the formula is true, and exceeds it otherwise. Allocated by the
 * library, which may add fields at the end. */
typedef struct {
    mssp_model *model; /* retain it to keep it beyond the gadget */
    char *bound;       /* "n/d" in lowest terms */
} mssp_gadget;

/* Both gadgets refuse an unfit formula with MSSP_ERR_INPUT and a message that names the clause, and
 * one that needs more than MSSP_MAX_GADGET_STATES with MSSP_ERR_TOO_LARGE. */

/* Theorem 2, for coordinated agents: one for each variable. With `exactly_one`, a clause is three
 * different variables, of which exactly one must be true. Otherwise it is a disjunction of one to
 * three different literals, and costs 13 more agents. */
MSSP_API mssp_status mssp_generate_qbf(const mssp_formula *formula, bool exactly_one,
                                       mssp_gadget **out, mssp_error *err);

/* Theorem 6, for two autonomous agents. A clause is three different variables, of which exactly one
 * must be true. Each variable is in three clauses, and none is universal. */
MSSP_API mssp_status mssp_generate_sat(const mssp_formula *formula, mssp_gadget **out,
                                       mssp_error *err);

MSSP_API void mssp_gadget_free(mssp_gadget *gadget);

MSSP_END_API
#endif
