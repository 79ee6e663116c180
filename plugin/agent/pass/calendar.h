/* The mass of a forward pass that is under way, by the time at which it ends its move. */
#ifndef MSSP_AGENT_PASS_CALENDAR_H
#define MSSP_AGENT_PASS_CALENDAR_H

#include "agent/mdp.h"
#include "support/wide.h"

/* A move that has begun and not ended, or one outcome of it if it has spreads. */
typedef struct {
    double mass;
    uint32_t choice; /* NONE in an unused entry */
    uint32_t way;    /* of the outcome; NONE for a whole move */
    uint32_t end;    /* the time */
    uint32_t next;   /* in its list, or NONE */
} pending_move_t;

/* The mass that has taken one way with many outcomes, for each time modulo the ring's size. Where
 * an agent can end the move at all, that is positive. */
typedef struct {
    double *mass;
    uint32_t mask;  /* the size less 1 */
    uint32_t state; /* that the way leads to, or NONE for a target */
    uint32_t last;  /* the last time with mass, or 0 once that has passed */
} ring_t;

typedef struct {
    uint32_t listed; /* outcomes, so far */
    uint32_t ring;   /* 1 + its number, or 0 */
} way_record_t;

typedef struct {
    VECTOR(pending_move_t) moves; /* listed by their end modulo the number of lists */
    uint32_t *lists, list_mask, unused;
    size_t count; /* of those in use */
    VECTOR(ring_t) rings;
    VECTOR(uint32_t) busy_rings; /* those with mass */
    way_record_t *ways;          /* for each spread of the MDP */
    wide_t mass;
    double change; /* that `mass` still lacks */
    double peak;   /* of `mass` since that was last summed afresh */
} calendar_t;

struct forward;
struct forward_scratch;

/* Empties a zeroed calendar, or one that was used for the same MDP. All of these report failure in
 * the scratch's pool. */
void calendar_clear(struct forward *pass, struct forward_scratch *scratch);

/* Enters a move that takes time and begins now. With NONE, this sets the mass aside. */
void calendar_begin_move(struct forward *pass, struct forward_scratch *scratch, uint32_t choice,
                         double mass);

/* Sends on the mass whose moves end at the next tick. */
void calendar_end_moves(struct forward *pass, struct forward_scratch *scratch);

/* The mass that is under way. */
double calendar_mass(struct forward *pass, struct forward_scratch *scratch);

/* Is told of a share of the mass that has not arrived, and of where that is after `ticks` more: in
 * a state, or in a target if that is NONE. */
typedef void mass_visitor_t(void *context, double mass, uint32_t state, uint32_t ticks);

void calendar_visit_mass(const struct forward *pass, mass_visitor_t *visit, void *context);

#endif
