/* Instances on the harness's ferry, for the targets that read strategies. */
#ifndef MSSP_FUZZ_FERRY_INSTANCE_H
#define MSSP_FUZZ_FERRY_INSTANCE_H

#include <mssp/instance.h>

/* The agents go from the first state to the last. They count steps if `resolution` is NULL, and
 * otherwise a reward with an instant move, and with a successor that has two branches. */
mssp_instance *ferry_instance(uint32_t agents, const char *resolution);

#endif
