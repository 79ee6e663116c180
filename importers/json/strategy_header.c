#include "json/strategy_header.h"

#include "model/departure_ranges.h"
#include "model/question.h"
#include "support/error.h"
#include "json/strategy_format.h"

#include <errno.h>
#include <float.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>

void write_integers(output *file, const uint32_t *values, size_t count) {
    output_char(file, '[');
    for (size_t i = 0; i < count; i++) {
        output_text(file, i > 0 ? "," : "");
        output_integer(file, values[i]);
    }
    output_char(file, ']');
}

/* JSON cannot hold a name that is not UTF-8. It is there for people, so a likeness will do. */
static mssp_status write_string(output *file, const char *text, mssp_error *err) {
    errno = 0;
    json_t *as_utf8 = json_string(text);
    bool is_utf8 = as_utf8 != NULL;
    json_decref(as_utf8);
    if (!is_utf8 && errno == ENOMEM) {
        return FAIL_MEMORY(err);
    }
    output_char(file, '"');
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at < ' ' || *at == '"' || *at == '\\' || (*at >= 0x80 && !is_utf8)) {
            char escape[sizeof "\\u0000"];
            snprintf(escape, sizeof escape, "\\u%04x", *at);
            output_text(file, escape);
        } else {
            output_char(file, (char)*at);
        }
    }
    output_char(file, '"');
    return MSSP_OK;
}

static mssp_status write_clock(output *file, const mssp_clock *clock, mssp_error *err) {
    output_text(file, ",\n  \"clock\": ");
    if (!clock) {
        output_text(file, "null");
        return MSSP_OK;
    }
    output_text(file, "{\"reward\": ");
    TRY(write_string(file, clock->reward, err));
    output_text(file, ", \"tick\": ");
    TRY(write_string(file, clock->tick, err));
    output_text(file, ", \"durations\": ");
    TRY(write_string(file, clock->durations, err));
    output_char(file, '}');
    return MSSP_OK;
}

static void write_question(output *file, const mssp_instance *instance) {
    const mssp_question *question = mssp_instance_question(instance);
    output_text(file, ",\n  \"question\": {\"kind\": \"");
    output_text(file, mssp_question_name(question->kind));
    if (question->number) {
        output_text(file, "\", \"number\": \"");
        output_text(file, question->number);
        /* A long integer would be read as the nearest double. */
        bool is_long = strlen(question->number) > DBL_DIG && !strchr(question->number, '/');
        output_text(file, is_long ? "/1" : "");
    }
    output_text(file, "\", \"avoid\": ");
    write_integers(file, question->avoided, question->avoided_count);
    if (mssp_instance_arrivals(instance) > 1) {
        output_text(file, ", \"arrivals\": ");
        output_integer(file, mssp_instance_arrivals(instance));
    }
    output_char(file, '}');
}

/* A strategy that needs no clock can be followed without the reward, so format 1 can hold it. */
static mssp_status write_reward(output *file, const mssp_instance *instance, mssp_error *err) {
    output_text(file, ",\n  \"reward\": ");
    TRY(write_string(file, mssp_instance_clock(instance)->reward, err));
    if (!mssp_instance_resolution(instance)) {
        return MSSP_OK;
    }
    output_text(file, ",\n  \"resolution\": ");
    return write_string(file, mssp_instance_resolution(instance), err);
}

static uint32_t end_of_group(const mssp_instance *instance, uint32_t first) {
    uint32_t end = first + 1;
    while (end < mssp_instance_agents(instance) &&
           mssp_instance_start(instance, end) == mssp_instance_start(instance, first) &&
           mssp_instance_team(instance, end) == mssp_instance_team(instance, first)) {
        end++;
    }
    return end;
}

static void write_agents(output *file, const mssp_instance *instance) {
    output_text(file, ",\n  \"agents\": [");
    for (uint32_t first = 0, end = 0; first < mssp_instance_agents(instance); first = end) {
        end = end_of_group(instance, first);
        output_text(file, first > 0 ? ", {\"count\": " : "{\"count\": ");
        output_integer(file, end - first);
        output_text(file, ", \"start\": ");
        output_integer(file, mssp_instance_start(instance, first));
        output_text(file, ", \"team\": ");
        output_integer(file, mssp_instance_team(instance, first));
        output_char(file, '}');
    }
    output_text(file, "],\n  \"targets\": [");
    for (uint32_t team = 0; team < mssp_instance_teams(instance); team++) {
        const mssp_state_set *targets = mssp_instance_targets(instance, team);
        output_text(file, team > 0 ? "," : "");
        write_integers(file, targets->states, targets->count);
    }
    output_char(file, ']');
}

static mssp_status write_build(output *file, const mssp_built_with *built, mssp_error *err) {
    output_text(file, ",\n  \"built_with\": {\"constants\": ");
    TRY(write_string(file, built->constants, err));
    output_text(file, ", \"checker\": ");
    TRY(write_string(file, built->checker, err));
    output_text(file, built->exact ? ", \"exact\": true}" : ", \"exact\": false}");
    return MSSP_OK;
}

static bool needs_latest_version(const mssp_instance *instance) {
    return instance && (mssp_instance_arrivals(instance) > 1 ||
                        mssp_instance_question(instance)->kind == MSSP_QUESTION_CVAR);
}

static bool has_question(const mssp_instance *instance) {
    return needs_latest_version(instance) ||
           (instance && !question_is_plain(mssp_instance_question(instance)));
}

bool needs_timed_version(const mssp_strategy *strategy, const mssp_instance *instance) {
    return strategy_is_timed(strategy) || has_question(instance);
}

mssp_status write_header(output *file, const mssp_strategy *strategy, const mssp_instance *instance,
                         mssp_error *err) {
    bool is_timed = needs_timed_version(strategy, instance);
    output_text(file, "{\n  \"format\": \"" STRATEGY_FORMAT "\",\n  \"version\": ");
    output_integer(file, needs_latest_version(instance) ? STRATEGY_VERSION_LATEST
                         : is_timed                     ? STRATEGY_VERSION_TIMED
                                                        : STRATEGY_VERSION_PLAIN);
    output_text(file, ",\n  \"model_hash\": \"");
    output_text(file, mssp_model_hash(mssp_strategy_model(strategy)));
    output_text(file, "\",\n  \"instance_hash\": ");
    if (instance) {
        output_char(file, '"');
        output_text(file, mssp_instance_hash(instance));
        output_char(file, '"');
        write_agents(file, instance);
    } else {
        output_text(file, "null");
    }
    const mssp_built_with *built = mssp_model_built_with(instance ? mssp_instance_model(instance)
                                                                  : mssp_strategy_model(strategy));
    TRY(built ? write_build(file, built, err) : MSSP_OK);
    if (has_question(instance)) {
        write_question(file, instance);
    }
    TRY(instance && mssp_instance_clock(instance) ? write_reward(file, instance, err) : MSSP_OK);
    return is_timed ? write_clock(file, mssp_strategy_clock(strategy), err) : MSSP_OK;
}
