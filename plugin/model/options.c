#include "model/options.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model/strategy.h"
#include "support/number.h"

#define FOR(solver) (1U << SOLVER_##solver)
#define FOR_ALL ((1U << SOLVER_COUNT) - 1)
#define FOR_NONE 0U
#define ONLY_WHEN_SET (1U << SOLVER_COUNT)

typedef struct {
    mssp_option_info info;
    size_t offset;
    unsigned solvers;
} option_row_t;

static const option_row_t ROWS[] = {
#define MSSP_OPTION(name, type, initial, min, max, words, solvers, help)                           \
    {{#name, MSSP_OPTION_##type, initial, min, max, words, help},                                  \
     offsetof(mssp_options, name),                                                                 \
     solvers},
#include "model/options.def"
#undef MSSP_OPTION
};

enum { ROW_COUNT = sizeof ROWS / sizeof *ROWS };

/* Raise a solver's revision whenever its answers change, so that stores stop serving older ones. */
static const struct {
    const char *name;
    int revision;
} SOLVERS[SOLVER_COUNT] = {
    [SOLVER_RESPONSE] = {"response", 5},
    [SOLVER_AUTOHIT] = {"autohit", 1},
    [SOLVER_EXHAUSTIVE] = {"exhaustive", 1},
    [SOLVER_LP] = {"lp", 1},
    [SOLVER_SP] = {"sp", 1},
    [SOLVER_COORHIT] = {"coorhit", 1},
    [SOLVER_COORHIT_LP] = {"coorhit-lp", 2},
};

size_t mssp_option_count(void) {
    return ROW_COUNT;
}

const mssp_option_info *mssp_option_at(size_t index) {
    return &ROWS[index].info;
}

static void store_value(mssp_options *options, const option_row_t *row, double value) {
    void *field = (char *)options + row->offset;
    switch (row->info.type) {
    case MSSP_OPTION_FLAG:
        *(bool *)field = value != 0;
        break;
    case MSSP_OPTION_INTEGER:
        *(uint64_t *)field = (uint64_t)value;
        break;
    case MSSP_OPTION_REAL:
        *(double *)field = value;
        break;
    case MSSP_OPTION_WORD:
        *(unsigned *)field = (unsigned)value;
        break;
    }
}

mssp_options options_defaults(void) {
    mssp_options options = {.corridor_work = 1 << 12};
    for (size_t i = 0; i < ROW_COUNT; i++) {
        store_value(&options, &ROWS[i], ROWS[i].info.default_value);
    }
    return options;
}

mssp_status mssp_options_new(mssp_options **out, mssp_error *err) {
    *out = malloc(sizeof **out);
    if (!*out) {
        return FAIL_MEMORY(err);
    }
    **out = options_defaults();
    return MSSP_OK;
}

void mssp_options_free(mssp_options *options) {
    if (options) {
        mssp_strategy_free(options->start);
    }
    free(options);
}

void mssp_options_set_start(mssp_options *options, const mssp_strategy *start) {
    mssp_strategy *old = options->start;
    options->start = start ? mssp_strategy_retain(start) : NULL;
    mssp_strategy_free(old);
}

static mssp_status find_row(const char *name, const option_row_t **out, mssp_error *err) {
    for (*out = ROWS; *out < ROWS + ROW_COUNT; ++*out) {
        if (strcmp((*out)->info.name, name) == 0) {
            return MSSP_OK;
        }
    }
    return FAIL(err, MSSP_ERR_ARGUMENT, "there is no option %s", name);
}

static const char *words_of(const mssp_option_info *info) {
    return info->type == MSSP_OPTION_FLAG ? "false|true" : info->words;
}

/* The word at `position`, which runs up to the next bar; NULL past the last. */
static const char *word_at(const char *words, unsigned position) {
    for (; words && position > 0; position--) {
        words = strchr(words, '|');
        words = words ? words + 1 : NULL;
    }
    return words;
}

static mssp_status refuse(const mssp_option_info *info, const char *given, mssp_error *err) {
    if (words_of(info)) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "%s must be one of %s, not %s", info->name,
                    words_of(info), given);
    }
    char min[NUMBER_TEXT_SIZE], max[NUMBER_TEXT_SIZE];
    number_format(info->min, min);
    number_format(info->max, max);
    return FAIL(err, MSSP_ERR_ARGUMENT, "%s must be a %snumber from %s to %s, not %s", info->name,
                info->type == MSSP_OPTION_INTEGER ? "whole " : "", min, max, given);
}

static bool admits(const mssp_option_info *info, double value) {
    return info->type != MSSP_OPTION_WORD && value >= info->min && value <= info->max &&
           (info->type == MSSP_OPTION_REAL || value == floor(value));
}

mssp_status mssp_options_set_number(mssp_options *options, const char *name, double value,
                                    mssp_error *err) {
    const option_row_t *row = NULL;
    TRY(find_row(name, &row, err));
    if (!admits(&row->info, value)) {
        char given[NUMBER_TEXT_SIZE] = "an infinite or undefined one";
        if (isfinite(value)) {
            number_format(value, given);
        }
        return refuse(&row->info, given, err);
    }
    store_value(options, row, value);
    return MSSP_OK;
}

mssp_status mssp_options_set(mssp_options *options, const char *name, const char *value,
                             mssp_error *err) {
    const option_row_t *row = NULL;
    TRY(find_row(name, &row, err));
    const char *words = words_of(&row->info);
    size_t length = strlen(value);
    double number = 0;
    if (!words && number_parse(value, length, &number)) {
        return mssp_options_set_number(options, name, number, err);
    }
    for (unsigned i = 0; word_at(words, i); i++) {
        const char *word = word_at(words, i);
        if (strcspn(word, "|") == length && strncmp(word, value, length) == 0) {
            store_value(options, row, i);
            return MSSP_OK;
        }
    }
    return refuse(&row->info, value, err);
}

const char *mssp_options_solver(const mssp_options *options) {
    return SOLVERS[options->solver].name;
}

void mssp_options_set_monitor(mssp_options *options, mssp_monitor monitor, void *context) {
    options->monitor = monitor;
    options->monitor_context = context;
}

typedef struct {
    char text[NUMBER_TEXT_SIZE + MSSP_HASH_SIZE];
} key_member_t;

static key_member_t describe(const mssp_options *options, const option_row_t *row) {
    const void *field = (const char *)options + row->offset;
    char value[NUMBER_TEXT_SIZE] = "";
    if (row->info.type == MSSP_OPTION_WORD) {
        const char *word = word_at(row->info.words, *(const unsigned *)field);
        snprintf(value, sizeof value, "\"%.*s\"", (int)strcspn(word, "|"), word);
    } else if (row->info.type == MSSP_OPTION_FLAG) {
        snprintf(value, sizeof value, "%s", *(const bool *)field ? "true" : "false");
    } else if (row->info.type == MSSP_OPTION_REAL) {
        number_format(*(const double *)field, value);
    } else {
        number_format((double)*(const uint64_t *)field, value);
    }
    key_member_t member;
    snprintf(member.text, sizeof member.text, "\"%s\":%s", row->info.name, value);
    return member;
}

static bool is_in_key(const mssp_options *options, const option_row_t *row) {
    if (row->solvers & ONLY_WHEN_SET) {
        mssp_options defaults = options_defaults();
        if (strcmp(describe(options, row).text, describe(&defaults, row).text) == 0) {
            return false;
        }
    }
    return (row->solvers & 1U << options->solver) != 0;
}

static int compare_members(const void *left, const void *right) {
    return strcmp(left, right);
}

void mssp_options_key(const mssp_options *options, char key[MSSP_OPTIONS_KEY_SIZE]) {
    key_member_t members[ROW_COUNT + 2];
    size_t count = 1, used = 0;
    snprintf(members->text, sizeof members->text, "\"revision\":%d",
             SOLVERS[options->solver].revision);
    for (size_t i = 0; i < ROW_COUNT; i++) {
        if (is_in_key(options, &ROWS[i])) {
            members[count++] = describe(options, &ROWS[i]);
        }
    }
    if (options->start) {
        char hash[MSSP_HASH_SIZE];
        strategy_hash(options->start, hash);
        snprintf(members[count++].text, sizeof members->text, "\"start\":\"%s\"", hash);
    }
    qsort(members, count, sizeof *members, compare_members);
    for (size_t i = 0; i < count && used < MSSP_OPTIONS_KEY_SIZE; i++) {
        used += (size_t)snprintf(key + used, MSSP_OPTIONS_KEY_SIZE - used, "%c%s%s",
                                 i == 0 ? '{' : ',', members[i].text, i + 1 == count ? "}" : "");
    }
}
