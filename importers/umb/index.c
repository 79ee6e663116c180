#include "umb/umb.h"
#include "json/document.h"

enum { LARGEST_INDEX = 64 << 20 };

static mssp_status read_member(void *context, char *bytes, size_t room, size_t *got,
                               mssp_error *err) {
    (void)err;
    umb_member *member = context;
    *got = MIN(room, (size_t)(member->size - member->position));
    member_take(member, bytes, *got);
    return MSSP_OK;
}

/* A missing count is 0. */
static mssp_status read_count(const json_t *object, const char *key, uint64_t *out,
                              mssp_error *err) {
    const json_t *value = json_object_get(object, key);
    if (value && (!json_is_integer(value) || json_integer_value(value) < 0)) {
        return FAIL(err, MSSP_ERR_INPUT, "%s: expected a count", key);
    }
    *out = (uint64_t)json_integer_value(value);
    return MSSP_OK;
}

static mssp_status check_kind(const json_t *system, mssp_error *err) {
    uint64_t players = 0, observations = 0;
    TRY(read_count(system, "#players", &players, err));
    TRY(read_count(system, "#observations", &observations, err));
    if (umb_text_is(system, "time", "stochastic")) {
        return FAIL_KIND(err, KIND_CTMC);
    }
    if (umb_text_is(system, "time", "urgent-stochastic")) {
        return FAIL_KIND(err, KIND_MARKOV_AUTOMATON);
    }
    if (!umb_text_is(system, "time", "discrete")) {
        return FAIL(err, MSSP_ERR_INPUT, "expected a transition-system whose time is discrete");
    }
    return players > 1        ? FAIL_KIND(err, KIND_GAME)
           : observations > 0 ? FAIL_KIND(err, KIND_POMDP)
                              : MSSP_OK;
}

mssp_status umb_read_number_type(const json_t *type, const char *key, size_t *rational_bytes,
                                 mssp_error *err) {
    uint64_t bits = 0;
    TRY(read_count(type, "size", &bits, err));
    if (umb_text_is(type, "type", "rational") && bits % 128 == 0 && bits <= MOST_RATIONAL_BITS) {
        *rational_bytes = bits ? (size_t)bits / 8 : 16;
        return MSSP_OK;
    }
    if (umb_text_is(type, "type", "double") && (bits == 0 || bits == 64)) {
        *rational_bytes = 0;
        return MSSP_OK;
    }
    return FAIL(err, MSSP_ERR_INPUT, "%s: expected doubles, or rationals of up to %d bits", key,
                MOST_RATIONAL_BITS);
}

static mssp_status read_probability_type(umb_file *umb, const json_t *type, mssp_error *err) {
    if (!type) {
        return FAIL_KIND(err, KIND_LTS);
    }
    if (umb_text_is(type, "type", "double-interval") ||
        umb_text_is(type, "type", "rational-interval")) {
        return FAIL_KIND(err, KIND_INTERVAL);
    }
    return umb_read_number_type(type, "branch-probability-type", &umb->rational_bytes, err);
}

static mssp_status read_sizes(umb_file *umb, const json_t *system, mssp_error *err) {
    uint64_t states = 0;
    TRY(read_count(system, "#states", &states, err));
    TRY(import_set_states(umb->import, states, err));
    TRY(read_count(system, "#choices", &umb->choices, err));
    TRY(read_count(system, "#branches", &umb->branches, err));
    TRY(read_count(system, "#choice-actions", &umb->actions, err));
    TRY(read_count(system, "#initial-states", &umb->initial_states, err));
    TRY(import_check_limit("transitions", umb->branches, err));
    TRY(import_check_limit("choices", umb->choices, err));
    return import_check_limit("actions", umb->actions, err);
}

static mssp_status interpret(umb_file *umb, mssp_error *err) {
    uint64_t version = 0;
    TRY(read_count(umb->index, "format-version", &version, err));
    if (version != 1) {
        return FAIL(err, MSSP_ERR_INPUT, "expected UMB's format-version 1, found %llu",
                    (unsigned long long)version);
    }
    const json_t *system = json_object_get(umb->index, "transition-system");
    const json_t *annotations = json_object_get(umb->index, "annotations");
    json_t *rewards = json_object_get(annotations, "rewards");
    umb->rewards = json_object_size(rewards) > 0 ? rewards : NULL;
    const char *tool =
        json_string_value(json_object_get(json_object_get(umb->index, "file-data"), "tool"));
    umb->import->is_from_storm = tool && span_is_any_case(span_of(tool), "storm");
    umb->is_from_prism = tool && span_is_any_case(span_of(tool), "prism");
    TRY(check_kind(system, err));
    TRY(read_probability_type(umb, json_object_get(system, "branch-probability-type"), err));
    return read_sizes(umb, system, err);
}

mssp_status umb_read_index(umb_file *umb, mssp_error *err) {
    umb_member *member = members_find(&umb->members, "index.json");
    if (!member || member->size > LARGEST_INDEX) {
        return FAIL(err, MSSP_ERR_INPUT, "expected UMB's index.json, of at most %d MiB",
                    LARGEST_INDEX >> 20);
    }
    TRY(document_parse("index.json", read_member, member, &umb->index, err));
    return interpret(umb, err);
}
