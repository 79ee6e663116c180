#include "checker/declarations.h"

#include <jansson.h>
#include <mssp/files.h>
#include <stdio.h>
#include <stdlib.h>

#include "checker/modules.h"
#include "io/output.h"
#include "properties/jani_expression.h"
#include "properties/tokens.h"
#include "support/error.h"

static void add_constant(pool_t *owner, declarations *found, span name, bool is_integer) {
    names_add(owner, &found->constants, name.at, span_length(name));
    if (is_integer) {
        names_add(owner, &found->integer_constants, name.at, span_length(name));
    }
}

static bool is_word_character(char byte) {
    return byte == '_' || (byte >= '0' && byte <= '9') || (byte >= 'a' && byte <= 'z') ||
           (byte >= 'A' && byte <= 'Z');
}

void skip_prism_blanks(span *text) {
    for (bool in_comment = false; !span_is_empty(*text); text->at++) {
        bool ends_line = *text->at == '\n' || *text->at == '\r';
        in_comment = !ends_line && (in_comment || span_starts_with(*text, "//"));
        if (!in_comment && (unsigned char)*text->at > ' ') {
            return;
        }
    }
}

/* The next word outside comments and quotes; empty at the end. */
static span take_prism_word(span *text) {
    for (skip_prism_blanks(text); !span_is_empty(*text) && !is_word_character(*text->at);
         skip_prism_blanks(text)) {
        if (*text->at++ == '"') {
            span_take_field(text, '"');
        }
    }
    span word = {text->at, text->at};
    while (word.end < text->end && is_word_character(*word.end)) {
        word.end++;
    }
    text->at = word.end;
    return word;
}

/* `rest` follows the keyword. */
static void scan_prism_reward(pool_t *owner, span rest, declarations *found) {
    declared_reward reward = {.name = "", .place = rest.at};
    skip_prism_blanks(&rest);
    if (span_take_char(&rest, '"')) {
        reward = (declared_reward){.name = span_text(owner, span_take_field(&rest, '"'))};
    }
    reward.items = rest;
    for (span word; !span_is_empty(word = take_prism_word(&rest));) {
        if (span_is(word, "endrewards") || span_is(word, "rewards")) {
            reward.items.end = word.at;
            break;
        }
    }
    (void)VECTOR_PUSH(owner, found->rewards, reward);
}

static void scan_prism(pool_t *owner, span text, declarations *found) {
    modules_scan(owner, text, found);
    for (span word; !span_is_empty(word = take_prism_word(&text));) {
        if (span_is(word, "dtmc") || span_is(word, "probabilistic")) {
            found->chain_keyword = word;
        } else if (span_is(word, "rewards")) {
            scan_prism_reward(owner, text, found);
        } else if (span_is(word, "const")) {
            span next = take_prism_word(&text);
            bool is_integer = !span_is(next, "double") && !span_is(next, "bool");
            bool is_type = !is_integer || span_is(next, "int");
            add_constant(owner, found, is_type ? take_prism_word(&text) : next, is_integer);
        } else if (span_is(word, "rate") || span_is(word, "prob")) { /* old for `const double` */
            add_constant(owner, found, take_prism_word(&text), false);
        }
    }
}

/* Jansson keeps no positions, so the model's type is looked for in the text. */
static span find_jani_chain_keyword(span text) {
    for (span key = {0}; !span_is_empty(text);) {
        span_take_field(&text, '"');
        span string = span_take_field(&text, '"');
        if (span_is(string, "dtmc") && span_is(key, "type")) {
            return string;
        }
        key = string;
    }
    return (span){0};
}

/* Storm makes a reward structure of each global transient variable that is a number, and a label of
 * each that is a Boolean. */
static void scan_jani_variable(pool_t *owner, const json_t *item, bool is_global,
                               declarations *found) {
    const char *name = span_text(owner, span_of(jani_text(item, "name")));
    bool is_array = strcmp(jani_text(json_object_get(item, "type"), "kind"), "array") == 0;
    const char *type = is_array ? "" : jani_base_type(item);
    bool is_boolean = strcmp(type, "bool") == 0;
    declared_variable variable = {.name = name,
                                  .is_boolean = is_boolean,
                                  .is_transient = json_is_true(json_object_get(item, "transient"))};
    translation initial = {.owner = owner};
    if (is_global && !variable.is_transient && (is_boolean || strcmp(type, "int") == 0) &&
        translate_expression(&initial, json_object_get(item, "initial-value")) == MSSP_OK) {
        variable.initial = translation_text(&initial);
    }
    (void)VECTOR_PUSH(owner, found->variables, variable);
    if (!is_global || !variable.is_transient) {
        return;
    }
    if (is_boolean) {
        names_add(owner, &found->labels, name, strlen(name));
    } else if (strcmp(type, "int") == 0 || strcmp(type, "real") == 0) {
        (void)VECTOR_PUSH(owner, found->rewards, (declared_reward){.name = name});
    }
}

static void scan_jani(pool_t *owner, span text, declarations *found) {
    json_t *root = json_loadb(text.at, span_length(text), JSON_DECODE_INT_AS_REAL, NULL);
    const json_t *item = NULL;
    JANI_FOR_EACH (item, root, "constants") {
        add_constant(owner, found, span_of(jani_text(item, "name")),
                     strcmp(jani_base_type(item), "int") == 0);
    }
    JANI_FOR_EACH (item, root, "variables") {
        scan_jani_variable(owner, item, true, found);
    }
    const json_t *automaton = NULL;
    JANI_FOR_EACH (automaton, root, "automata") {
        JANI_FOR_EACH (item, automaton, "variables") {
            scan_jani_variable(owner, item, false, found);
        }
    }
    if (strcmp(jani_text(root, "type"), "dtmc") == 0) {
        found->chain_keyword = find_jani_chain_keyword(text);
    }
    json_decref(root);
}

mssp_status declarations_read(pool_t *owner, const char *path, bool is_jani, declarations *out,
                              mssp_error *err) {
    char *text = NULL;
    size_t length = 0;
    TRY(mssp_file_read(path, &text, &length, err));
    out->text = pool_copy(owner, text, length + 1, 1);
    free(text);
    if (out->text) {
        out->source = (span){out->text, out->text + length};
        (is_jani ? scan_jani : scan_prism)(owner, out->source, out);
    }
    return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}

const char *declarations_variant_name(const declarations *declared, uint32_t reward,
                                      char buffer[STAND_IN_NAME_SIZE]) {
    snprintf(buffer, STAND_IN_NAME_SIZE, "mssp_unnamed_%u", reward + 1);
    return declared->rewards.at[reward].place ? buffer : declared->rewards.at[reward].name;
}

/* Copies `part`, with "mdp" for `keyword` if that lies in it. */
static void copy_source(output *file, span part, span keyword) {
    if (!span_is_empty(keyword) && part.at <= keyword.at && keyword.end <= part.end) {
        output_bytes(file, part.at, (size_t)(keyword.at - part.at));
        output_text(file, "mdp");
        part.at = keyword.end;
    }
    output_bytes(file, part.at, span_length(part));
}

mssp_status declarations_write_variant(const declarations *declared, bool as_mdp, const char *path,
                                       mssp_error *err) {
    output *file = NULL;
    TRY(output_open(path, &file, err));
    span rest = declared->source, keyword = as_mdp ? declared->chain_keyword : (span){0};
    for (uint32_t reward = 0; reward < declared->rewards.count; reward++) {
        const char *place = declared->rewards.at[reward].place;
        if (place) {
            char name[STAND_IN_NAME_SIZE];
            copy_source(file, (span){rest.at, place}, keyword);
            output_text(file, " \"");
            output_text(file, declarations_variant_name(declared, reward, name));
            output_text(file, "\" ");
            rest.at = place;
        }
    }
    copy_source(file, rest, keyword);
    mssp_status status = output_commit(file, err);
    output_free(file);
    return status;
}

static const char *find_place(span source, size_t line, size_t column) {
    for (; line > 1 && !span_is_empty(source); line--) {
        span_take_field(&source, '\n');
    }
    return source.at + MIN(column - 1, span_length(source));
}

bool declarations_leave_out_reward(declarations *declared, size_t line, size_t column,
                                   const char *fault) {
    const char *place = find_place(declared->source, line, column);
    for (size_t i = 0; i < declared->rewards.count; i++) {
        declared_reward *reward = &declared->rewards.at[i];
        if (!reward->fault && reward->items.at <= place && place < reward->items.end) {
            char *items = declared->text + (reward->items.at - declared->text);
            for (char *at = items; at < reward->items.end; at++) {
                if (!is_blank(*at)) {
                    *at = ' ';
                }
            }
            reward->fault = fault;
            return true;
        }
    }
    return false;
}
