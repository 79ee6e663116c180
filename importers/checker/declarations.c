#include "checker/declarations.h"

#include <jansson.h>
#include <mssp/files.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/output.h"
#include "properties/jani_expression.h"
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

static void add_reward(pool_t *owner, declarations *found, span name, const char *place) {
    char *copy = POOL_NEW(owner, char, span_length(name) + 1);
    if (copy) {
        memcpy(copy, name.at, span_length(name));
        (void)VECTOR_PUSH(owner, found->rewards, ((declared_reward){copy, place}));
    }
}

/* `rest` follows the keyword. */
static void scan_prism_reward(pool_t *owner, span rest, declarations *found) {
    const char *place = rest.at;
    skip_prism_blanks(&rest);
    bool is_named = span_take_char(&rest, '"');
    add_reward(owner, found, is_named ? span_take_field(&rest, '"') : span_of(""),
               is_named ? NULL : place);
}

static void scan_prism(pool_t *owner, span text, declarations *found) {
    for (span word; !span_is_empty(word = take_prism_word(&text));) {
        found->modules += span_is(word, "module");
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

static bool sets_reward(const json_t *destination, const declarations *found) {
    const json_t *assignment = NULL;
    JANI_FOR_EACH (assignment, destination, "assignments") {
        for (size_t i = 0; i < found->rewards.count; i++) {
            if (strcmp(jani_text(assignment, "ref"), found->rewards.at[i].name) == 0) {
                return true;
            }
        }
    }
    return false;
}

static void scan_jani_edges(const json_t *automaton, declarations *found) {
    const json_t *edge = NULL, *destination = NULL;
    JANI_FOR_EACH (edge, automaton, "edges") {
        bool has_several = json_array_size(json_object_get(edge, "destinations")) > 1;
        JANI_FOR_EACH (destination, edge, "destinations") {
            found->rewards_by_outcome |= has_several && sets_reward(destination, found);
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

/* Storm makes a reward structure of each global transient variable that is a number. */
static void scan_jani(pool_t *owner, span text, declarations *found) {
    json_t *root = json_loadb(text.at, span_length(text), JSON_DECODE_INT_AS_REAL, NULL);
    const json_t *item = NULL;
    JANI_FOR_EACH (item, root, "constants") {
        add_constant(owner, found, span_of(jani_text(item, "name")),
                     strcmp(jani_base_type(item), "int") == 0);
    }
    JANI_FOR_EACH (item, root, "variables") {
        bool is_number =
            strcmp(jani_base_type(item), "int") == 0 || strcmp(jani_base_type(item), "real") == 0;
        if (is_number && json_is_true(json_object_get(item, "transient"))) {
            add_reward(owner, found, span_of(jani_text(item, "name")), NULL);
        }
    }
    JANI_FOR_EACH (item, root, "automata") {
        scan_jani_edges(item, found);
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
    const char *kept = pool_copy(owner, text, length + 1, 1);
    free(text);
    if (kept) {
        out->source = (span){kept, kept + length};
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
