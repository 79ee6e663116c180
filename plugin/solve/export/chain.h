/* The chain that a strategy induces, as a model. */
#ifndef MSSP_SOLVE_EXPORT_CHAIN_H
#define MSSP_SOLVE_EXPORT_CHAIN_H

#include "solve/export/writer.h"

write_states_t write_chain;

#endif
