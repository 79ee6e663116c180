/* A combined file has several parts, each headed by a comment such as "# Labels". */
#ifndef MSSP_EXPLICIT_PARTS_H
#define MSSP_EXPLICIT_PARTS_H

#include "explicit/explicit.h"

typedef enum {
    PART_NONE,
    PART_STATES,
    PART_LABELS,
    PART_STATE_REWARDS,
    PART_TRANSITION_REWARDS
} part_kind;

typedef struct {
    line_reader *lines;
    model_import *import;
    bool is_combined; /* otherwise every comment is just a comment */
    part_kind next;   /* the part whose heading ended the last one */
    const char *path;
    span reward_name;       /* of the last comment "# Reward structure"; .at is NULL without one */
    part_kind last_rewards; /* the kind of the last such part */
} part_reader;

/* Sets part->next if `comment` is a heading that ends the part. */
bool part_ends_at(part_reader *part, span comment);

/* The part's next line that is no comment; empty at its end. */
static inline mssp_status part_next_line(part_reader *part, span *line, mssp_error *err) {
    for (;;) {
        TRY(lines_next(part->lines, line, err));
        if (span_is_empty(*line) || *line->at != '#') {
            return MSSP_OK;
        }
        if (part_ends_at(part, *line)) {
            line->at = line->end;
            return MSSP_OK;
        }
    }
}

/* Takes "STATE:" off the front of a line. */
mssp_status part_take_state(const part_reader *part, span *line, uint32_t *state, mssp_error *err);

mssp_status parse_transitions(part_reader *part, mssp_error *err);
mssp_status parse_prism_labels(part_reader *part, mssp_error *err);
mssp_status parse_storm_labels(line_reader *lines, model_import *import, mssp_error *err);
mssp_status parse_valuations(part_reader *part, mssp_error *err);
/* What is wrong with the rewards becomes their structure's fault, and is no failure. With
 * PART_NONE, their first line tells their kind. */
mssp_status parse_rewards(part_reader *part, part_kind kind, uint32_t reward, mssp_error *err);
/* `listed` counts each transition's entries, at the first of its branches. */
mssp_status match_repeats(model_import *import, uint32_t reward, const uint32_t *listed,
                          mssp_error *err);

#endif
