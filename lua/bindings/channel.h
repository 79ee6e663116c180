/* Messages between a process and its forked copy, by means that both Linux and macOS have. */
#ifndef MSSP_BINDINGS_CHANNEL_H
#define MSSP_BINDINGS_CHANNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

enum { LONGEST_MESSAGE = 4096 };

/* Programs that are started later inherit neither end. Sets errno if it fails. */
bool channel_open(int ends[2]);

/* Cuts a message that is too long. If the other end is closed, that shows on receiving. */
void channel_send(int end, const void *message, size_t length);

/* Waits for a whole message and returns its length, or -1 if the other end is closed. */
ssize_t channel_receive(int end, void *message, size_t room);

#endif
