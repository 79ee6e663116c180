/* Roads whose times are histograms. A failure fails the test. */
#ifndef MSSP_TESTS_HISTOGRAMS_H
#define MSSP_TESTS_HISTOGRAMS_H

#include "fixtures.h"

typedef struct {
    uint32_t junctions;   /* the last is the target */
    uint32_t roads;       /* out of each other one */
    uint32_t reach;       /* a road leads up to this many junctions ahead */
    uint32_t bins;        /* of each road */
    uint32_t widest_step; /* between two bins, in ticks; with 1 every histogram is dense */
} roads_shape_t;

/* Agents who start at junction 0. A tick is one unit of the reward. */
mssp_instance *histogram_roads(uint64_t seed, roads_shape_t shape, uint32_t agents);

#endif
