/* Builds the elapsed time into an exported model, for a checker that cannot bound a reward. */
#ifndef MSSP_MULTIAGENT_EXPORT_ELAPSED_H
#define MSSP_MULTIAGENT_EXPORT_ELAPSED_H

#include "multiagent/export/writer.h"

/* Replaces *model, which `writer` has written, by the one that MSSP_PRODUCT_DEADLINE describes, or
 * that of mssp_plan_model() if the writer keeps arrival times. A failure leaves NULL. */
mssp_status build_in_elapsed_time(writer_t *writer, mssp_model **model, mssp_error *err);

#endif
