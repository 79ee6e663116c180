/* Solver options. One table describes them all, so front ends list none by hand. */
#ifndef MSSP_OPTIONS_H
#define MSSP_OPTIONS_H

#include <mssp/strategy.h>
#include <stdbool.h>
#include <stddef.h>

MSSP_BEGIN_API

typedef struct mssp_options mssp_options;

typedef enum {
    MSSP_OPTION_FLAG,
    MSSP_OPTION_INTEGER,
    MSSP_OPTION_REAL,
    MSSP_OPTION_WORD
} mssp_option_type;

typedef struct {
    const char *name; /* as a Lua key, "time_limit"; the flag is --time-limit */
    mssp_option_type type;
    double default_value; /* for a word, its position in `words` */
    double min, max;
    const char *words; /* the values of a word option, "lp|sp|random"; otherwise NULL */
    const char *help;
} mssp_option_info;

MSSP_API size_t mssp_option_count(void);
MSSP_API const mssp_option_info *mssp_option_at(size_t index);

MSSP_API mssp_status mssp_options_new(mssp_options **out, mssp_error *err);
MSSP_API void mssp_options_free(mssp_options *options);

/* Unknown names and values out of range are MSSP_ERR_ARGUMENT. A flag is "true" or "false". */
MSSP_API mssp_status mssp_options_set(mssp_options *options, const char *name, const char *value,
                                      mssp_error *err);
MSSP_API mssp_status mssp_options_set_number(mssp_options *options, const char *name, double value,
                                             mssp_error *err);

/* Gives response, autohit, exhaustive or coorhit a strategy to improve on, or none for NULL. The
 * result is never worse. The options retain it, and their key includes it. */
MSSP_API void mssp_options_set_start(mssp_options *options, const mssp_strategy *start);

/* The name of the chosen solver. */
MSSP_API const char *mssp_options_solver(const mssp_options *options);

enum { MSSP_OPTIONS_KEY_SIZE = 2048 };

/* All that decides a finished answer besides the instance: a JSON object with the solver, its
 * revision and each option that this solver's answer depends on, sorted by name. */
MSSP_API void mssp_options_key(const mssp_options *options, char key[MSSP_OPTIONS_KEY_SIZE]);

typedef struct {
    const char *phase;
    double seconds;
    double value, lower_bound; /* the best so far: infinity and 0 until there are any */
    double work;               /* steps, replies or configurations, depending on the phase */
} mssp_progress;

/* Called on the thread that solves, some tens of times a second. Returning true stops the solver,
 * which then returns its best strategy with the outcome MSSP_LIMIT. */
typedef bool (*mssp_monitor)(void *context, const mssp_progress *progress);

MSSP_API void mssp_options_set_monitor(mssp_options *options, mssp_monitor monitor, void *context);

MSSP_END_API
#endif
