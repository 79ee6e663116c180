/* The joint choices of a configuration with durations. One is either
 * - timed: each agent that is to choose takes a choice that lasts, each that is under way has the
 *   choice that it is in, and an idle one STAYS; or
 * - instant: one agent takes an instant choice, and every other STAYS.
 *
 * If an agent's only choice is instant, that is the only joint choice. The agent must take it
 * before time can pass, and knowing its outcome sooner cannot hurt the others. */
#ifndef MSSP_MULTIAGENT_PRODUCT_TIMED_CHOICES_H
#define MSSP_MULTIAGENT_PRODUCT_TIMED_CHOICES_H

#include "multiagent/product/slots.h"

/* The first slot whose only choice is instant, or NONE. */
uint32_t forced_instant_slot(const slots_t *slots, const uint32_t *states);

void set_instant_choice(const slots_t *slots, uint32_t slot, uint32_t choice, uint32_t *choices);

/* The timed ones come first. The second returns false after the last. */
void first_timed_joint_choice(const slots_t *slots, const uint32_t *states, uint32_t *choices);
bool next_timed_joint_choice(const slots_t *slots, const uint32_t *states, uint32_t *choices);

/* Makes a joint choice of what each agent would do by itself. On entry only the slots that are to
 * choose need a choice, which may be STAYS: an agent whose rule circles in instant moves for ever
 * must be given that, or it would stop the clock. The first instant choice goes first. */
void join_choices(const slots_t *slots, const uint32_t *states, uint32_t *choices);

/* The ticks until the first of its moves ends; 1 if everybody STAYS. */
uint32_t joint_duration(const slots_t *slots, const uint32_t *states, const uint32_t *choices);

#endif
