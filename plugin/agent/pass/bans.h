/* Choices that a plan may not make at certain times. */
#ifndef MSSP_AGENT_PASS_BANS_H
#define MSSP_AGENT_PASS_BANS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t time, state, choice;
} ban_t;

/* In ascending order of times. They are few, and leave every state a choice. */
typedef struct {
    const ban_t *at;
    uint32_t count;
    const bool *is_useful; /* for each choice; the others are banned at all times. NULL for none. */
} bans_t;

static inline bans_t bans_at(bans_t bans, uint32_t time) {
    while (bans.count > 0 && bans.at[bans.count - 1].time > time) {
        bans.count--;
    }
    for (; bans.count > 0 && bans.at->time < time; bans.count--) {
        bans.at++;
    }
    return bans;
}

static inline bool is_banned(bans_t bans, uint32_t time, uint32_t choice) {
    if (bans.is_useful && !bans.is_useful[choice]) {
        return true;
    }
    for (uint32_t i = 0; i < bans.count && bans.at[i].time <= time; i++) {
        if (bans.at[i].choice == choice && bans.at[i].time == time) {
            return true;
        }
    }
    return false;
}

#endif
