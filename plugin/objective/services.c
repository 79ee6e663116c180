#include "objective/services.h"

#include <stdio.h>

#include "objective/objective.h"
#include "support/error.h"

enum {
    TIME = MSSP_ASKS_TIME,
    CAP = MSSP_ASKS_CAP,
    DEADLINE = MSSP_ASKS_DEADLINE,
    EVER = MSSP_ASKS_EVER,
    CONFIDENCE = MSSP_ASKS_CONFIDENCE,
    CVAR = MSSP_ASKS_CVAR,
    ARRIVALS = MSSP_ASKS_ARRIVALS,
    ANY = TIME | CAP | DEADLINE | EVER | CONFIDENCE | CVAR | ARRIVALS
};

static const struct {
    mssp_service shown;
    unsigned traits;
} ROWS[] = {
#define SERVICE(id, name, title, serves, traits) {{name, title, serves}, traits},
#include "objective/services.def"
#undef SERVICE
};

const mssp_service *mssp_service_at(size_t index) {
    return index < sizeof ROWS / sizeof *ROWS ? &ROWS[index].shown : NULL;
}

const char *mssp_asks_name(unsigned bit) {
    static const char *const names[] = {"an expected time",     "a cap",        "a finite deadline",
                                        "an infinite deadline", "a confidence", "a cvar",
                                        "several arrivals"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (bit == 1U << i) {
            return names[i];
        }
    }
    return NULL;
}

static unsigned asked_by(const mssp_instance *instance) {
    static const unsigned bits[] = {[MSSP_QUESTION_TIME] = TIME,
                                    [MSSP_QUESTION_CAP] = CAP,
                                    [MSSP_QUESTION_DEADLINE] = DEADLINE,
                                    [MSSP_QUESTION_CONFIDENCE] = CONFIDENCE,
                                    [MSSP_QUESTION_CVAR] = CVAR};
    unsigned kind =
        ignores_durations(instance) ? EVER : bits[mssp_instance_question(instance)->kind];
    return mssp_instance_arrivals(instance) > 1 ? kind | ARRIVALS : kind;
}

bool service_has(service_t service, trait_t trait) {
    return (ROWS[service].traits & trait) != 0;
}

bool service_serves(service_t service, const mssp_instance *instance) {
    return (asked_by(instance) & ~ROWS[service].shown.serves) == 0;
}

/* A refusal lists what the service does serve, if that is no more than this many things. */
enum { MAX_LISTED = 4 };

mssp_status service_check(service_t service, const mssp_instance *instance, mssp_error *err) {
    const mssp_service *row = &ROWS[service].shown;
    unsigned lacking = asked_by(instance) & ~row->serves;
    if (lacking == 0) {
        return MSSP_OK;
    }
    mssp_status status = service_has(service, IS_PART) ? MSSP_ERR_ARGUMENT : MSSP_ERR_INPUT;
    const char *refused = mssp_asks_name(lacking & -lacking);
    if (__builtin_popcount(row->serves) > MAX_LISTED) {
        return FAIL(err, status, "%s is not available for %s", row->title, refused);
    }
    char served[MSSP_MESSAGE_SIZE] = "";
    int used = 0;
    for (unsigned rest = row->serves; rest != 0; rest &= rest - 1) {
        const char *separator = used == 0 ? "" : rest & (rest - 1) ? ", " : " or ";
        used += snprintf(served + used, sizeof served - (size_t)used, "%s%s", separator,
                         mssp_asks_name(rest & -rest));
    }
    return FAIL(err, status, "%s is for %s, not for %s", row->title, served, refused);
}
