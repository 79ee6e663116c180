/* Whether the lines of a .tra file have a column of choices. The header should say so, but files of
 * adversaries often pair the counts of a chain with the lines of an MDP, or the reverse. So the
 * first transition decides, and the others must agree with it.
 *
 * Only a line of four words can be read in both ways. Its last word is then a probability or an
 * action, and PRISM's actions are identifiers. */
#include "explicit/transitions.h"

static bool starts_like_number(span word) {
    return !span_is_empty(word) && ((unsigned)(*word.at - '0') < 10 || *word.at == '.');
}

static bool is_count(span word, uint64_t *out) {
    return span_take_count(&word, out);
}

/* Scripts do number the actions of a chain, which shows if the number is no likely probability. */
static bool is_probability(span word, uint64_t choice) {
    uint64_t number = 0;
    return is_count(word, &number) ? number == 1 || (number == 0 && choice == 0)
                                   : starts_like_number(word);
}

void detect_columns(tra_parser *tra, span line) {
    uint64_t state = 0, second = 0, number = 0;
    if (!span_take_count(&line, &state) || !span_take_count(&line, &second)) {
        return;
    }
    span third = span_take_word(&line), fourth = span_take_word(&line);
    bool has_successor = is_count(third, &number), has_fifth = !span_is_empty(line);
    tra->knows_columns = true;
    if (tra->declares_chain) {
        tra->is_chain = !has_successor ||
                        !(has_fifth ? starts_like_number(fourth) : is_probability(fourth, second));
        tra->numbers_actions = tra->is_chain && is_count(fourth, &number);
        tra->may_hold_rates &= tra->is_chain;
    } else {
        tra->is_chain = !has_fifth && (has_successor ? number == 1 : starts_like_number(third)) &&
                        !starts_like_number(fourth) && !span_contains(fourth, '[');
    }
}

mssp_status check_chain_line(tra_parser *tra, const transition *next, mssp_error *err) {
    uint64_t number = 0;
    tra->rules_out_lts |= next->successor > 0;
    if (starts_like_number(next->action) && is_count(next->probability, &number) &&
        !(tra->numbers_actions && is_count(next->action, &number))) {
        return FAIL(
            err, MSSP_ERR_INPUT,
            "this line reads as STATE CHOICE SUCCESSOR PROBABILITY, but earlier ones as "
            "STATE SUCCESSOR PROBABILITY [ACTION]. Use one form, and no numbers as actions");
    }
    return MSSP_OK;
}

mssp_status note_columns(const tra_parser *tra, mssp_error *err) {
    if (tra->is_chain == tra->declares_chain) {
        return MSSP_OK;
    }
    /* "0 0 1" may as well be STATE CHOICE SUCCESSOR. */
    if (tra->is_chain && !tra->rules_out_lts) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "the header is an MDP's, but the lines lack a column: is the file truncated, "
                    "or " KIND_LTS "?");
    }
    return mssp_builder_add_note(
        tra->import->builder,
        tra->is_chain ? "warning: the header is an MDP's, but the lines are a chain's. They were "
                        "read as STATE SUCCESSOR PROBABILITY [ACTION]"
                      : "warning: the header is a chain's, but the lines are an MDP's. They were "
                        "read as STATE CHOICE SUCCESSOR PROBABILITY [ACTION]",
        err);
}
