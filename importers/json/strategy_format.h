/* What the reader and the writer of strategy files agree on; see docs/formats.md. */
#ifndef MSSP_JSON_STRATEGY_FORMAT_H
#define MSSP_JSON_STRATEGY_FORMAT_H

#define STRATEGY_FORMAT "mssp-strategy"
enum { STRATEGY_VERSION = 1 };

#endif
