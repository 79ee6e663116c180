/* The table of services.def, as the library reads it. */
#ifndef MSSP_OBJECTIVE_SERVICES_H
#define MSSP_OBJECTIVE_SERVICES_H

#include <mssp/instance.h>
#include <mssp/services.h>

typedef enum {
#define SERVICE(id, name, title, serves, traits) SERVICE_##id,
#include "objective/services.def"
#undef SERVICE
} service_t;

typedef enum {
    TAKES_PROFILE = 1,      /* as a strategy to start from */
    TAKES_TABLE = 2,        /* likewise */
    COORDINATES = 4,        /* its strategies have tables */
    MAY_LOSE = 8,           /* its strategy may be worse than the own optima */
    IS_ALL_OR_NOTHING = 16, /* being stopped by a limit is a failure */
    IS_PART = 32,           /* only programs call it, so a refusal is their mistake */
    NEEDS_STAGES = 64       /* each choice must have one duration: see agent/mdp.h */
} trait_t;

bool service_has(service_t service, trait_t trait);
bool service_serves(service_t service, const mssp_instance *instance);

/* Fails unless it does. */
mssp_status service_check(service_t service, const mssp_instance *instance, mssp_error *err);

#endif
