#include "properties/form.h"

typedef struct {
    const scope_t *scope;
    bool has_choices;
    property_form *form;
    mssp_error *err;
} parser;

static const char OPERATORS[] = "P Pmin Pmax R Rmin Rmax T Tmin Tmax";
static const char RELATIONS[] = "< <= > >= = [";

static const struct {
    const char *words, *name;
} OTHER_FORMS[] = {
    {"G", "a nested operator G (always)"},
    {"X", "the operator X (next)"},
    {"W", "the operator W (weak until)"},
    {"F U", "a nested path formula (LTL)"},
    {"C Cdiscount", "a cumulative or total reward (C)"},
    {"I", "an instantaneous reward (I)"},
    {"S Smin Smax LRA LRAmin LRAmax MP", "a long-run average or steady state (S, LRA)"},
    {"A E", "a path quantifier (A, E)"},
    {"multi multilex", "a multi-objective property (multi)"},
    {"quantile", "a nested quantile"},
    {"HOA", "an automaton (HOA)"},
    {"<<", "a coalition of players (<< >>)"},
    {"||", "a conditional property (||)"},
    {"Pminmin Pminmax Pmaxmin Pmaxmax Rminmin Rminmax Rmaxmin Rmaxmax",
     "an optimum over intervals"},
    {"R", "a nested operator R (reward or release)"},
    {OPERATORS, "a nested operator P, R or T"},
    {"filter", "a nested filter"},
    {"{", "a nested filter in braces"},
};

static mssp_status refuse(const parser *reader, const char *form) {
    return FAIL(reader->err, MSSP_ERR_INPUT, "%s is not supported", form);
}

static mssp_status expected(const parser *reader, const char *what, phrase found) {
    return phrase_is_empty(found)
               ? FAIL(reader->err, MSSP_ERR_INPUT, "expected %s, but nothing follows", what)
               : FAIL_EXPECTED(reader->err, what,
                               ((span){found.at->text.at, found.end[-1].text.end}));
}

/* Storm and JANI let a model use names that PRISM reserves. */
static bool is_declared(const parser *reader, const token *word) {
    const mssp_model *model = reader->scope->model;
    const char *name = word->text.at;
    size_t length = span_length(word->text);
    return names_find(&model->variable_names, name, length) != NONE ||
           definitions_find(model->definitions, name, length) ||
           definitions_find(reader->scope->of_properties, name, length);
}

static mssp_status refuse_other_forms(const parser *reader, phrase words) {
    for (; !phrase_is_empty(words); words.at++) {
        /* T is a favourite name for a constant, so a missing one is reported as such. */
        bool is_name = is_declared(reader, words.at) || phrase_starts(words, "T");
        for (size_t i = 0; !is_name && i < sizeof OTHER_FORMS / sizeof *OTHER_FORMS; i++) {
            if (token_among(words.at, OTHER_FORMS[i].words)) {
                return refuse(reader, OTHER_FORMS[i].name);
            }
        }
    }
    return MSSP_OK;
}

/* Gives up on brackets that no person writes, so that the work stays linear. */
static phrase without_brackets(phrase words) {
    for (int pairs = 0; pairs < 16; pairs++) {
        phrase rest = words, inside;
        if (!phrase_take_group(&rest, "(", ")", &inside) || !phrase_is_empty(rest)) {
            break;
        }
        words = inside;
    }
    return words;
}

/* No symbol parts a bound from the goal, as in "F<=2*T (x=1)": it ends where arithmetic does. */
static phrase take_arithmetic(phrase *words) {
    phrase taken = *words, inside;
    do {
        while (phrase_take(words, "-")) {
        }
        phrase_take(words, "min max floor ceil round pow mod log abs sgn trc func");
        if (!phrase_take_group(words, "(", ")", &inside)) {
            words->at +=
                phrase_starts_kind(*words, TOKEN_NAME) || phrase_starts_kind(*words, TOKEN_NUMBER);
        }
    } while (phrase_take(words, "+ - * / ^ %"));
    taken.end = words->at;
    return taken;
}

static mssp_status parse_limit(const parser *reader, phrase *words) {
    property_form *form = reader->form;
    phrase interval;
    if (phrase_take_group(words, "[", "]", &interval)) {
        if (!phrase_take(&interval, "0 0.0") || !phrase_take(&interval, ",")) {
            return refuse(reader, "an interval with a lower bound on time");
        }
        form->bound = interval;
    } else if (phrase_starts(*words, "< <=")) {
        form->is_strict = token_among(words->at++, "<");
        form->bound = take_arithmetic(words);
    } else {
        return phrase_starts(*words, "> >= =") ? refuse(reader, "a lower bound on time (>, >=, =)")
                                               : expected(reader, "a bound such as <=10", *words);
    }
    TRY(phrase_is_empty(form->bound) ? expected(reader, "a bound", *words) : MSSP_OK);
    return phrase_starts(*words, ",") ? refuse(reader, "more than one bound") : MSSP_OK;
}

/* [steps | time | rew | [rew]{"name"}] limit */
static mssp_status parse_bound(const parser *reader, phrase *words) {
    property_form *form = reader->form;
    if (!phrase_take(words, "steps time")) {
        form->counts_reward = phrase_take(words, "rew reward");
        if (phrase_take_group(words, "{", "}", &form->reward)) {
            form->counts_reward = true;
            TRY(phrase_is_empty(form->reward) ? expected(reader, "a reward", form->reward)
                                              : MSSP_OK);
        }
    }
    return parse_limit(reader, words);
}

/* In "F time<=5", time is a variable; in "F time<=5 done", Storm's word for the kind of bound. */
static bool starts_with_bound(phrase words) {
    if (!phrase_take(&words, "steps time rew")) {
        return phrase_starts(words, RELATIONS) || phrase_starts(words, "{");
    }
    if (!phrase_take(&words, "< <= > >= =")) {
        return phrase_starts(words, "{ [");
    }
    take_arithmetic(&words);
    return !phrase_is_empty(words) &&
           (words.at->kind != TOKEN_SYMBOL || phrase_starts(words, "( ! ,"));
}

static mssp_status parse_bounds(const parser *reader, phrase *words) {
    phrase rest = *words, inside;
    bool has_caret = phrase_take(&rest, "^");
    bool in_braces = phrase_take_group(&rest, "{", "}", &inside) &&
                     (has_caret || !phrase_starts(rest, RELATIONS));
    if (!in_braces && !has_caret && !starts_with_bound(*words)) {
        return MSSP_OK;
    }
    if (!reader->form->is_chance) {
        return refuse(reader, "a bound on time inside R or T");
    }
    if (!in_braces) {
        return parse_bound(reader, words);
    }
    *words = rest;
    TRY(parse_bound(reader, &inside));
    return phrase_is_empty(inside) ? MSSP_OK : expected(reader, "a closing brace", inside);
}

/* PRISM's older filter ends the path, as in F "goal" {x=2}{min}. */
static mssp_status take_braces(const parser *reader, phrase *goal) {
    phrase rest = {phrase_find(*goal, "{"), goal->end}, states, kind;
    const token *first = rest.at;
    if (reader->form->has_filter || !phrase_take_group(&rest, "{", "}", &states) ||
        phrase_is_empty(states)) {
        return MSSP_OK;
    }
    while (!phrase_is_empty(rest)) {
        if (!phrase_take_group(&rest, "{", "}", &kind) || !phrase_take(&kind, "min max") ||
            !phrase_is_empty(kind)) {
            return expected(reader, "only {min} or {max} after a filter in braces", *goal);
        }
    }
    goal->end = first;
    reader->form->has_filter = true;
    reader->form->filter_states = states;
    return refuse_other_forms(reader, states);
}

static mssp_status parse_path(const parser *reader, phrase words) {
    property_form *form = reader->form;
    words = without_brackets(words);
    const token *until = phrase_find(words, "U");
    form->is_always = form->is_chance && until == words.end && phrase_take(&words, "G");
    if (!form->is_always && !phrase_take(&words, "F")) {
        if (until == words.end || until == words.at) {
            TRY(until == words.end ? refuse_other_forms(reader, words) : MSSP_OK);
            return expected(reader, "a path such as F goal or safe U goal", words);
        }
        form->allowed = (phrase){words.at, until};
        words.at = until + 1;
    }
    TRY(refuse_other_forms(reader, form->allowed));
    TRY(parse_bounds(reader, &words));
    TRY(take_braces(reader, &words));
    form->goal = words;
    TRY(phrase_is_empty(words) ? expected(reader, "a condition for the goal", words) : MSSP_OK);
    return refuse_other_forms(reader, words);
}

/* A threshold without min or max must hold for all strategies, and so for the worst. */
static mssp_status check_direction(const parser *reader, char letter, span direction) {
    const property_form *form = reader->form;
    const char *wanted = letter == 'P' && !form->is_always ? "max" : "min";
    bool is_implied = span_is_empty(direction) && form->relation != MSSP_NO_THRESHOLD;
    if (is_implied) {
        bool is_upper = form->relation == MSSP_BELOW || form->relation == MSSP_AT_MOST;
        direction = span_of(is_upper ? "max" : "min");
    }
    if (span_is(direction, wanted) || !reader->has_choices) {
        return MSSP_OK;
    }
    const char *asks = form->relation == MSSP_NO_THRESHOLD ? "=?" : "";
    return FAIL(reader->err, MSSP_ERR_INPUT,
                "%c%.*s%s%s is not supported on a model with choices: mssp %s, which is %c%s%s%s",
                letter, (int)span_length(direction), direction.at, asks,
                is_implied ? ", which this threshold implies," : "",
                letter == 'P' ? "maximises the chance of arriving" : "minimises the expected time",
                letter, wanted, asks, form->is_always ? " for G" : "");
}

/* "=?", or a relation and a threshold. */
static mssp_status parse_comparison(const parser *reader, phrase *words) {
    static const char *const SPELLINGS[] = {
        [MSSP_BELOW] = "<", [MSSP_AT_MOST] = "<=", [MSSP_ABOVE] = ">", [MSSP_AT_LEAST] = ">="};
    for (mssp_relation relation = MSSP_BELOW; relation <= MSSP_AT_LEAST; relation++) {
        if (phrase_take(words, SPELLINGS[relation])) {
            reader->form->relation = relation;
            reader->form->threshold = take_arithmetic(words);
            return phrase_is_empty(reader->form->threshold)
                       ? expected(reader, "a threshold", *words)
                       : MSSP_OK;
        }
    }
    return phrase_take(words, "=") && phrase_take(words, "?")
               ? MSSP_OK
               : expected(reader, "=? or a threshold such as >=0.9", *words);
}

static mssp_status parse_operator(const parser *reader, phrase words) {
    property_form *form = reader->form;
    if (!phrase_starts(words, OPERATORS)) {
        TRY(refuse_other_forms(reader, words));
        return expected(reader, "a property such as Rmin=? [F \"goal\"] or Pmax=? [F<=10 \"goal\"]",
                        words);
    }
    char letter = *words.at->text.at;
    span direction = {words.at->text.at + 1, words.at->text.end};
    words.at++;
    form->is_chance = letter == 'P';
    form->counts_reward = letter == 'R';
    if (letter == 'R' && phrase_take_group(&words, "{", "}", &form->reward)) {
        TRY(phrase_is_empty(form->reward) ? expected(reader, "a reward", form->reward) : MSSP_OK);
    }
    if (span_is_empty(direction) && phrase_starts(words, "min max")) {
        direction = words.at++->text;
    }
    bool is_robust = phrase_starts(words, "min max minmin minmax maxmin maxmax");
    TRY(is_robust ? refuse(reader, "an optimum over intervals") : MSSP_OK);
    TRY(phrase_starts(words, "/") ? refuse(reader, "a ratio of rewards") : MSSP_OK);
    TRY(parse_comparison(reader, &words));
    phrase path;
    if (!phrase_take_group(&words, "[", "]", &path)) {
        return expected(reader, "a path between [ and ]", words);
    }
    if (!phrase_is_empty(words)) {
        return words.at->kind == TOKEN_SYMBOL && token_nesting(words.at) == 0
                   ? refuse(reader, "an expression over a property's value")
                   : expected(reader, "a semicolon", words);
    }
    TRY(parse_path(reader, path));
    return check_direction(reader, letter, direction);
}

/* quantile([min] NAME, P>=q [F<=NAME goal]) */
static mssp_status parse_quantile(const parser *reader, phrase arguments) {
    property_form *form = reader->form;
    TRY(phrase_starts(arguments, "max") ? refuse(reader, "a quantile that maximises") : MSSP_OK);
    phrase_take(&arguments, "min");
    const token *name = arguments.at;
    arguments.at += phrase_starts_kind(arguments, TOKEN_NAME);
    if (arguments.at == name || !phrase_take(&arguments, ",")) {
        return expected(reader, "a variable and a comma, as in quantile(min t, ...)", arguments);
    }
    if (phrase_find(arguments, ",") != arguments.end) {
        return refuse(reader, "a quantile over several bounds");
    }
    TRY(parse_operator(reader, without_brackets(arguments)));
    phrase bound = without_brackets(form->bound);
    form->is_quantile = form->is_chance && !form->is_always && !form->is_strict &&
                        (form->relation == MSSP_ABOVE || form->relation == MSSP_AT_LEAST) &&
                        bound.end - bound.at == 1 &&
                        span_equals(bound.at->text, name->text.at, span_length(name->text));
    return form->is_quantile ? MSSP_OK
                             : refuse(reader, "a quantile of another form than "
                                              "quantile(min t, Pmax>=0.9 [F<=t \"goal\"])");
}

/* Takes NAME(ARGUMENTS), which must be all of `words`. */
static mssp_status take_call(const parser *reader, phrase words, phrase *arguments) {
    words.at++;
    if (!phrase_take_group(&words, "(", ")", arguments)) {
        return expected(reader, "the arguments in brackets", words);
    }
    return phrase_is_empty(words) ? MSSP_OK
                                  : refuse(reader, "an expression over a property's value");
}

static mssp_status parse_value(const parser *reader, phrase words) {
    phrase arguments;
    words = without_brackets(words);
    if (!phrase_starts(words, "quantile")) {
        return parse_operator(reader, words);
    }
    TRY(take_call(reader, words, &arguments));
    return parse_quantile(reader, arguments);
}

/* Over a single state, these kinds all give that state's value or verdict. */
static mssp_status parse_filter(const parser *reader, phrase arguments) {
    property_form *form = reader->form;
    bool needs_verdict = phrase_starts(arguments, "forall exists & |");
    form->has_filter = true;
    form->filter_prints = phrase_starts(arguments, "print printall");
    if (!phrase_take(&arguments, "state first min max avg sum + range print printall values "
                                 "forall exists & |") ||
        !phrase_take(&arguments, ",")) {
        return refuse(reader, "a filter that does not give the value of a state");
    }
    const token *comma = phrase_find(arguments, ",");
    if (arguments.end - comma >= 2) {
        form->filter_states = (phrase){comma + 1, arguments.end};
    } else if (!form->filter_prints) {
        return refuse(reader, "a filter over all states");
    }
    TRY(refuse_other_forms(reader, form->filter_states));
    TRY(parse_value(reader, (phrase){arguments.at, comma}));
    return needs_verdict && (form->relation == MSSP_NO_THRESHOLD || form->is_quantile)
               ? refuse(reader, "the filter forall or exists without a threshold")
               : MSSP_OK;
}

mssp_status form_parse(phrase words, const scope_t *scope, bool has_choices, property_form *out,
                       mssp_error *err) {
    const parser reader = {scope, has_choices, out, err};
    phrase arguments;
    *out = (property_form){0};
    words = without_brackets(words);
    if (!phrase_starts(words, "filter")) {
        return parse_value(&reader, words);
    }
    TRY(take_call(&reader, words, &arguments));
    return parse_filter(&reader, arguments);
}
