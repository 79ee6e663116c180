#include "json/strategy_question.h"

#include <stdlib.h>
#include <string.h>

#include "model/question.h"
#include "support/error.h"
#include "json/document.h"
#include "json/strategy_format.h"

static mssp_status read_kind(const json_t *item, mssp_question_kind *out, mssp_error *err) {
    const char *name = json_string_value(item);
    for (*out = MSSP_QUESTION_TIME; name && *out <= MSSP_QUESTION_CVAR; ++*out) {
        if (strcmp(name, mssp_question_name(*out)) == 0) {
            return MSSP_OK;
        }
    }
    return FAIL(err, MSSP_ERR_INPUT,
                "kind: expected \"time\", \"cap\", \"deadline\", \"confidence\" or \"cvar\"");
}

static mssp_status read_number(const json_t *item, mssp_question *question, mssp_error *err) {
    question->number = json_string_value(item);
    if (question->kind == MSSP_QUESTION_TIME) {
        return !item || json_is_null(item)
                   ? MSSP_OK
                   : FAIL(err, MSSP_ERR_INPUT, "number: the kind \"time\" has none");
    }
    return question->number ? MSSP_OK
                            : FAIL(err, MSSP_ERR_INPUT,
                                   "number: expected one in quotes, such as \"60\" or \"1/3\"");
}

static mssp_status read_avoided(pool_t *scratch, const json_t *list, mssp_question *question,
                                mssp_error *err) {
    if (!list) {
        return MSSP_OK;
    }
    size_t count = json_array_size(list);
    uint32_t *states = POOL_NEW(scratch, uint32_t, count);
    question->avoided = states;
    question->avoided_count = (uint32_t)count;
    return states ? document_indices(list, "avoid", count, states, err) : FAIL_MEMORY(err);
}

static mssp_status read_arrivals(const json_t *item, uint32_t *out, mssp_error *err) {
    json_int_t arrivals = item ? json_integer_value(item) : 1;
    *out = (uint32_t)arrivals;
    return arrivals >= 1 && arrivals <= MSSP_MAX_AGENTS
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT, "arrivals: expected a whole number from 1 to %d",
                      MSSP_MAX_AGENTS);
}

static mssp_status read_members(pool_t *scratch, const json_t *item, const mssp_model *model,
                                mssp_saved_question *out, mssp_error *err) {
    mssp_question given = {0};
    double number;
    TRY(json_is_object(item) ? MSSP_OK : FAIL(err, MSSP_ERR_INPUT, "expected an object or null"));
    TRY(read_kind(json_object_get(item, "kind"), &given.kind, err));
    TRY(read_number(json_object_get(item, "number"), &given, err));
    TRY(read_avoided(scratch, json_object_get(item, "avoid"), &given, err));
    TRY(read_arrivals(json_object_get(item, "arrivals"), &out->arrivals, err));
    return question_copy(scratch, model, &given, &out->question, &number, err);
}

static size_t text_size(const char *text) {
    return text ? strlen(text) + 1 : 0;
}

/* Copies to *room, and moves that on. */
static void *append(char **room, const void *bytes, size_t size) {
    *room += size;
    return size > 0 ? memcpy(*room - size, bytes, size) : NULL;
}

static mssp_saved_question *copy_to_one_block(const mssp_saved_question *saved) {
    const mssp_question *question = &saved->question;
    size_t states_size = question->avoided_count * sizeof *question->avoided;
    mssp_saved_question *copy = malloc(sizeof *copy + states_size + text_size(question->number) +
                                       text_size(saved->reward) + text_size(saved->resolution));
    if (copy) {
        char *room = (char *)(copy + 1);
        *copy = *saved;
        copy->question.avoided = append(&room, question->avoided, states_size);
        copy->question.number = append(&room, question->number, text_size(question->number));
        copy->reward = append(&room, saved->reward, text_size(saved->reward));
        copy->resolution = append(&room, saved->resolution, text_size(saved->resolution));
    }
    return copy;
}

mssp_status strategy_read_question(const json_t *root, uint32_t version, const mssp_model *model,
                                   mssp_saved_question **out, mssp_error *err) {
    const json_t *item = json_object_get(root, "question");
    bool has_question = version >= STRATEGY_VERSION_TIMED && item && !json_is_null(item);
    mssp_saved_question saved = {.reward = json_string_value(json_object_get(root, "reward")),
                                 .arrivals = 1};
    saved.resolution = saved.reward ? json_string_value(json_object_get(root, "resolution")) : NULL;
    pool_t scratch = {0};
    mssp_status status = has_question ? read_members(&scratch, item, model, &saved, err) : MSSP_OK;
    if (status != MSSP_OK) {
        error_prefix(err, "question: ");
    } else if (has_question || saved.reward) {
        *out = copy_to_one_block(&saved);
        status = *out ? MSSP_OK : FAIL_MEMORY(err);
    }
    pool_release(&scratch);
    return status;
}
