/* The paper's models. Each carries the labels that define its agents. */
#ifndef MSSP_GENERATE_H
#define MSSP_GENERATE_H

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

MSSP_END_API
#endif
