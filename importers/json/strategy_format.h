/* What the reader and the writer of strategy files agree on; see docs/formats.md. */
#ifndef MSSP_JSON_STRATEGY_FORMAT_H
#define MSSP_JSON_STRATEGY_FORMAT_H

#define STRATEGY_FORMAT "mssp-strategy"
/* A file gets the first version that can hold its strategy, so that older programs read it. */
enum { STRATEGY_VERSION_PLAIN = 1, STRATEGY_VERSION_TIMED = 2, STRATEGY_VERSION_LATEST = 3 };
#define NEEDS_TIMED_VERSION "needs \"version\": 2"

#endif
