#include "checker/modules.h"

#include "properties/tokens.h"

typedef struct {
    span name;
    span base;   /* the module that it is a copy of; empty if it has a body */
    phrase body; /* the declarations and commands, or a copy's list "old=new, ..." */
} module_text;

typedef struct {
    pool_t *owner, scratch;
    declarations *found;
    VECTOR(module_text) modules;
    name_table_t formulas;
    bool says_mdp, has_system_block;
    phrase renaming; /* of the module being read; empty for one with a body of its own */
} scanner;

static bool spans_equal(span one, span other) {
    return span_equals(one, other.at, span_length(other));
}

/* Takes all before the next such word outside brackets, and that word too. */
static phrase take_until(phrase *words, const char *ending) {
    phrase taken = {words->at, phrase_find(*words, ending)};
    words->at = taken.end + (taken.end < words->end);
    return taken;
}

static span renamed(const scanner *scan, const token *word) {
    for (const token *pair = scan->renaming.at; scan->renaming.end - pair >= 3;) {
        if (spans_equal(pair->text, word->text)) {
            return pair[2].text;
        }
        pair += MIN(4, (size_t)(scan->renaming.end - pair));
    }
    return word->text;
}

/* If memory runs out it is NULL, and the pool remembers. */
static char *renamed_text(const scanner *scan, phrase words) {
    size_t room = 1;
    for (const token *word = words.at; word < words.end; word++) {
        room += span_length(renamed(scan, word)) + 1;
    }
    char *text = POOL_NEW(scan->owner, char, room), *at = text;
    for (const token *word = words.at; text && word < words.end; word++) {
        span spelled = renamed(scan, word);
        if (word > words.at) {
            *at++ = ' ';
        }
        memcpy(at, spelled.at, span_length(spelled));
        at += span_length(spelled);
    }
    return text;
}

/* NAME : (bool | int | [LOW..HIGH]) [init VALUE] */
static void scan_variable(scanner *scan, phrase words) {
    phrase name = take_until(&words, ":"), range;
    if (name.end - name.at != 1 || phrase_is_empty(words)) {
        return;
    }
    declared_variable variable = {.name = renamed_text(scan, name), .initial = "0"};
    if (phrase_take_group(&words, "[", "]", &range)) {
        char *text = renamed_text(scan, range), *dots = text ? strstr(text, "..") : NULL;
        if (!dots) {
            return;
        }
        *dots = '\0';
        variable.initial = variable.low = text;
        variable.high = dots + strlen("..");
    } else if (phrase_take(&words, "bool")) {
        variable.is_boolean = true;
        variable.initial = "false";
    } else {
        words.at++;
    }
    variable.initial = phrase_take(&words, "init") ? renamed_text(scan, words) : variable.initial;
    (void)VECTOR_PUSH(scan->owner, scan->found->variables, variable);
}

/* A checker writes formulas out before it renames, which renamed_text() does not. */
static bool hides_renamed_names(const scanner *scan, phrase words) {
    for (; !phrase_is_empty(words) && !phrase_is_empty(scan->renaming); words.at++) {
        if (names_find(&scan->formulas, words.at->text.at, span_length(words.at->text)) != NONE) {
            return true;
        }
    }
    return false;
}

/* `words` follow the action, and go on as GUARD -> UPDATES. */
static void scan_command(scanner *scan, phrase action, phrase words) {
    phrase guard = {words.at, words.at};
    while (words.end - guard.end >= 2 &&
           !(token_among(guard.end, "-") && token_among(guard.end + 1, ">"))) {
        guard.end++;
    }
    declared_command command = {scan->found->modules, renamed_text(scan, action),
                                hides_renamed_names(scan, guard) ? NULL
                                                                 : renamed_text(scan, guard)};
    (void)VECTOR_PUSH(scan->owner, scan->found->commands, command);
}

static void scan_module(scanner *scan, module_text module) {
    phrase body = module.body;
    scan->renaming = (phrase){body.at, body.at};
    if (!span_is_empty(module.base)) {
        scan->renaming = module.body;
        body.end = body.at;
        for (size_t i = 0; i < scan->modules.count; i++) {
            body = spans_equal(scan->modules.at[i].name, module.base) ? scan->modules.at[i].body
                                                                      : body;
        }
    }
    while (!phrase_is_empty(body) && !scan->owner->failed) {
        phrase statement = take_until(&body, ";"), action;
        if (phrase_take_group(&statement, "[", "]", &action)) {
            scan_command(scan, action, statement);
        } else {
            scan_variable(scan, statement);
        }
    }
    scan->found->modules++;
}

/* `words` are NAME BODY, or NAME = BASE [RENAMING]. */
static void list_module(scanner *scan, phrase words) {
    if (phrase_is_empty(words)) {
        return;
    }
    module_text module = {.name = words.at++->text};
    module.body = words;
    if (phrase_take(&words, "=") && !phrase_is_empty(words)) {
        module.base = words.at++->text;
        (void)phrase_take_group(&words, "[", "]", &module.body);
    }
    (void)VECTOR_PUSH(&scan->scratch, scan->modules, module);
}

static void scan_top_level(scanner *scan, phrase words) {
    while (!phrase_is_empty(words)) {
        const token *word = words.at++;
        if (token_among(word, "module")) {
            list_module(scan, take_until(&words, "endmodule"));
        } else if (token_among(word, "global")) {
            scan_variable(scan, take_until(&words, ";"));
        } else if (token_among(word, "label") && phrase_starts_kind(words, TOKEN_QUOTED)) {
            names_add(scan->owner, &scan->found->labels, words.at->text.at + 1,
                      span_length(words.at->text) - 2);
        } else if (token_among(word, "formula") && !phrase_is_empty(words)) {
            names_add(&scan->scratch, &scan->formulas, words.at->text.at,
                      span_length(words.at->text));
        }
        scan->says_mdp |= token_among(word, "mdp nondeterministic");
        scan->found->has_init_block |= token_among(word, "endinit");
        scan->has_system_block |= token_among(word, "endsystem");
    }
}

void modules_scan(pool_t *owner, span source, declarations *found) {
    scanner scan = {.owner = owner, .found = found};
    phrase words = tokens_scan(&scan.scratch, source);
    scan.renaming = (phrase){words.at, words.at};
    scan_top_level(&scan, words);
    for (size_t i = 0; i < scan.modules.count; i++) {
        scan_module(&scan, scan.modules.at[i]);
    }
    for (size_t i = 0; found->has_init_block && i < found->variables.count; i++) {
        found->variables.at[i].initial = NULL;
    }
    found->is_plain_mdp = scan.says_mdp && !found->has_init_block && !scan.has_system_block;
    owner->failed |= scan.scratch.failed;
    pool_release(&scan.scratch);
}
