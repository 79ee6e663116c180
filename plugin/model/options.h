/* The options as solvers read them. */
#ifndef MSSP_MODEL_OPTIONS_H
#define MSSP_MODEL_OPTIONS_H

#include <mssp/options.h>
#include <stdint.h>

#include "support/budget.h"

/* Both in the order of their words in options.def. */
typedef enum {
    SOLVER_RESPONSE,
    SOLVER_AUTOHIT,
    SOLVER_EXHAUSTIVE,
    SOLVER_LP,
    SOLVER_SP,
    SOLVER_COORHIT,
    SOLVER_COORHIT_LP,
    SOLVER_COUNT
} solver_kind_t;

typedef enum { INIT_LP, INIT_SP, INIT_RANDOM } init_kind_t;

#define OPTION_FIELD_FLAG bool
#define OPTION_FIELD_INTEGER uint64_t
#define OPTION_FIELD_REAL double
#define OPTION_FIELD_WORD unsigned

struct mssp_options {
#define MSSP_OPTION(name, type, initial, min, max, words, solvers, help) OPTION_FIELD_##type name;
#include "model/options.def"
#undef MSSP_OPTION
    mssp_strategy *start; /* retained, or NULL */
    mssp_monitor monitor;
    void *monitor_context;
    /* Whether a bound keeps its configurations, which may take as much memory as finding it did. */
    bool keeps_configurations;
    /* From this much work in a backward pass on, replies keep to corridors. Only tests change it.
     */
    size_t corridor_work;
    /* Whether the strategy that a solver finds only guides its bounds, and is thrown away. */
    bool is_for_bounds;
};

mssp_options options_defaults(void);

static inline limits_t options_limits(const mssp_options *options) {
    return (limits_t){options->time_limit, options->memory_limit,    options->threads,
                      options->monitor,    options->monitor_context, options->portable};
}

#endif
