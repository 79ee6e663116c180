/* Properties in the languages of PRISM, Storm and JANI, as questions about a model. */
#ifndef MSSP_PROPERTIES_H
#define MSSP_PROPERTIES_H

#include <mssp/model.h>
#include <mssp/verdict.h>

MSSP_BEGIN_API

/* A list of properties, numbered from 0, with the constants and labels declared beside them. It
 * may have properties that mssp cannot answer: only mssp_properties_query() judges them. */
typedef struct mssp_properties mssp_properties;

/* `text` is what a properties file would hold, such as a single property. */
MSSP_API mssp_status mssp_properties_parse(const char *text, mssp_properties **out,
                                           mssp_error *err);
/* A properties file, or the properties inside a model whose path ends in ".jani". */
MSSP_API mssp_status mssp_properties_read(const char *path, mssp_properties **out, mssp_error *err);
MSSP_API void mssp_properties_free(mssp_properties *properties);

MSSP_API uint32_t mssp_properties_count(const mssp_properties *properties);
/* NULL if it has none. */
MSSP_API const char *mssp_properties_name(const mssp_properties *properties, uint32_t property);
/* On one line. That of JANI is translated, and empty where that was not possible. */
MSSP_API const char *mssp_properties_text(const mssp_properties *properties, uint32_t property);

/* Whether a constant of this name is declared with the properties, and has no value yet. */
MSSP_API bool mssp_properties_lack(const mssp_properties *properties, const char *constant);
/* Gives such a constant its value. */
MSSP_API mssp_status mssp_properties_define(mssp_properties *properties, const char *constant,
                                            const char *value, mssp_error *err);

/* What a property asks, in the terms of mssp/instance.h and mssp/question.h. */
typedef struct {
    mssp_state_set targets, avoided;
    bool has_reward; /* otherwise time is in steps */
    uint32_t reward;
    char *deadline; /* inclusive, as "n/d", "n" or "inf"; NULL for the expected time */
} mssp_objective;

/* All that a property asks. Allocated by the library, which may add fields at the end. */
typedef struct {
    mssp_objective objective;
    char *confidence; /* of a quantile, as "n/d" or "n"; then there is no deadline. Or NULL */
    bool is_strict_quantile; /* it asks for more than a confidence, which was raised by 1e-40 */
    bool has_start;          /* a filter names one, which is not the model's only initial state */
    uint32_t start;
    bool prints_states;    /* a filter prints other values than the initial state's */
    bool is_of_no_arrival; /* as with G, the chance asked for is that nobody arrives */
    /* For mssp_result_compare(). The threshold is on a result's `value`, so for a deadline on the
     * chance that nobody arrives: Pmax>=0.8 [F ...] has MSSP_AT_MOST and "1/5". Or NULL. */
    mssp_relation relation;
    char *threshold;
} mssp_property_query;

/* A property of any other form than those in docs/properties.md is MSSP_ERR_INPUT, with a message
 * that names the form. */
MSSP_API mssp_status mssp_properties_query(const mssp_properties *properties, uint32_t property,
                                           const mssp_model *model, mssp_property_query **out,
                                           mssp_error *err);
MSSP_API void mssp_property_query_free(mssp_property_query *query);

/* The same for a property that its objective says all about; any other is MSSP_ERR_INPUT. Release
 * *out with mssp_objective_free(); a failure leaves it empty. */
MSSP_API mssp_status mssp_properties_resolve(const mssp_properties *properties, uint32_t property,
                                             const mssp_model *model, mssp_objective *out,
                                             mssp_error *err);
MSSP_API void mssp_objective_free(mssp_objective *objective);

MSSP_END_API
#endif
