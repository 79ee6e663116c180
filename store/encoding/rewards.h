/* The pieces of a model's streams that concern its branches and rewards. */
#ifndef MSSP_ENCODING_REWARDS_H
#define MSSP_ENCODING_REWARDS_H

#include <mssp/builder.h>

#include "encoding/stream.h"

/* The weight of an edge or of a branch. `fraction` may be NULL. */
void encode_weight(stream_writer *writer, double weight, const char *fraction);
/* Adds it to the open choice, or skips it if `builder` is NULL. */
mssp_status decode_weight(stream_reader *reader, mssp_builder *builder, uint32_t successor);

/* Reads the next edge's entry in a stream of rewards. If the edge has several branches, this adds
 * them to the open choice and sets *is_split. */
mssp_status decode_branches(stream_reader *reader, mssp_builder *builder, uint32_t successor,
                            bool *is_split);
/* Reads the rest of that stream, once the states have ended. */
mssp_status decode_rewards(stream_reader *reader, mssp_builder *builder, uint32_t states);

#endif
