#include "solve/note.h"

#include <stdio.h>
#include <string.h>

#include "support/number.h"

/* A value that is linear in the durations loses nothing to the brackets. */
static bool is_bracketed(const problem_t *problem, const history_t *history) {
    return history->treatment == BRACKET && !is_linear_in_durations(problem->instance);
}

static const char *note_on_outcome(const problem_t *problem, const answer_t *answer,
                                   const history_t *history) {
    objective_form_t form = problem->objective.form;
    bool needs_several = mssp_instance_arrivals(problem->instance) > 1;
    if (answer_is_infinite(answer)) {
        if (form == TIME_OF_CONFIDENCE) {
            return "there is no time by which the agents reach this confidence, whatever they do";
        }
        return needs_several
                   ? "too few agents can reach their targets with probability 1, whatever they do"
                   : "no agent can reach its targets with probability 1, whatever it does";
    }

    switch (history->stopped) {
    case STOPPED_BY_TIME:
        return "the time limit was reached";
    case STOPPED_BY_MONITOR:
        return "the solver was interrupted";
    case STOPPED_BY_MEMORY:
        if (form != SUM_OF_TERMS) {
            return "the memory limit was reached: raise it, or use a coarser resolution";
        }
        if (history->method == SERVICE_RESPONSE) {
            return "the memory limit was reached: raise it, or accept a larger epsilon";
        }
        return "the memory limit was reached: raise it, accept a larger epsilon, use fewer agents, "
               "or use the solver response";
    default:
        break;
    }
    if (form != SUM_OF_TERMS) {
        return NULL;
    }
    if (isinf(answer->value.lower)) {
        return needs_several ? "under this strategy too few agents arrive with probability 1, but "
                               "a finite one exists"
                             : "under this strategy no agent arrives with probability 1, but a "
                               "finite one exists";
    }
    if (!is_bracketed(problem, history) &&
        answer->value.upper > answer->value.lower * (1 + problem->options->epsilon)) {
        return "the model mixes too slowly to value this strategy fully, so the value is an upper "
               "bound on it";
    }
    return answer->proof_has_stalled ? "the proof can go no further, since rounding errors are as "
                                       "large as what it could gain; "
                                       "accept a larger epsilon"
                                     : NULL;
}

enum { SIZE_TEXT_SIZE = 96 };

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

static void describe_size(strategy_size_t size, char out[SIZE_TEXT_SIZE]) {
    if (size.rows > 0) {
        snprintf(out, SIZE_TEXT_SIZE, "a table of %zu row%s", size.rows, plural(size.rows));
    } else if (size.randomised_plans > 0) {
        snprintf(out, SIZE_TEXT_SIZE, "%u plan%s (%u randomised)", size.plans, plural(size.plans),
                 size.randomised_plans);
    } else {
        snprintf(out, SIZE_TEXT_SIZE, "%u plan%s with %zu departure%s", size.plans,
                 plural(size.plans), size.departures, plural(size.departures));
    }
}

/* A share as a percentage, rounded up to three decimals. */
static void format_percent(double share, char out[NUMBER_TEXT_SIZE]) {
    number_format(share > 0 ? ceil(1e5 * share) / 1000 : 0, out);
}

static void add_note_on_simplifying(const answer_t *answer, const history_t *history,
                                    char note[MSSP_MESSAGE_SIZE]) {
    double found = history->value_before_simplifying;
    char before[SIZE_TEXT_SIZE], after[SIZE_TEXT_SIZE], loss[NUMBER_TEXT_SIZE];
    size_t used = strlen(note);
    const char *also = used > 0 ? "; " : "";
    describe_size(history->size_before_simplifying, before);
    describe_size(strategy_size(answer->strategy), after);
    format_percent(is_improvement(found, answer->value.upper) ? answer->value.upper / found - 1 : 0,
                   loss);
    if (strcmp(before, after) == 0) {
        snprintf(note + used, MSSP_MESSAGE_SIZE - used,
                 "%snothing smaller than %s was found within the allowed loss", also, before);
    } else {
        snprintf(note + used, MSSP_MESSAGE_SIZE - used,
                 "%ssimplified from %s to %s, at a loss of %s%s%%", also, before, after,
                 strcmp(loss, "0") == 0 ? "" : "at most ", loss);
    }
}

void write_note(const problem_t *problem, const answer_t *answer, const history_t *history,
                char note[MSSP_MESSAGE_SIZE]) {
    const char *outcome = note_on_outcome(problem, answer, history), *also = outcome ? "; " : "";
    size_t used = (size_t)snprintf(note, MSSP_MESSAGE_SIZE, "%s", outcome ? outcome : "");
    char tick[NUMBER_TEXT_SIZE], share[NUMBER_TEXT_SIZE];
    number_format(mssp_instance_tick(problem->instance), tick);
    format_percent(history->widening > 0 ? history->widening / answer->value.upper : 0, share);
    if (history->treatment == SPEAK_OF_ROUNDED) {
        snprintf(note + used, MSSP_MESSAGE_SIZE - used,
                 "%sthe durations were rounded to multiples of %s, and the answer is that of the "
                 "rounded model",
                 also, tick);
    } else if (is_bracketed(problem, history)) {
        snprintf(note + used, MSSP_MESSAGE_SIZE - used,
                 "%sthe agents count time in rounded ticks of %s. The value and the bounds hold "
                 "for the true durations, and the rounding widened their gap by %s%% of the value",
                 also, tick, share);
    }
    if (history->size_before_simplifying.plans > 0) {
        add_note_on_simplifying(answer, history, note);
    }
}
