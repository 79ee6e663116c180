#include "bindings/channel.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>

/* Writing to a process that has died must not raise SIGPIPE. Some systems take that as an option of
 * the socket, and the others as a flag of each call. */
#ifdef SO_NOSIGPIPE
enum { SEND_FLAGS = 0 };
#else
enum { SEND_FLAGS = MSG_NOSIGNAL };
#endif

bool channel_open(int ends[2]) {
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
        return false;
    }
    for (int i = 0; i < 2; i++) {
        fcntl(ends[i], F_SETFD, FD_CLOEXEC);
#ifdef SO_NOSIGPIPE
        setsockopt(ends[i], SOL_SOCKET, SO_NOSIGPIPE, &(int){1}, sizeof(int));
#endif
    }
    return true;
}

/* A stream keeps no boundaries, so each message follows its length. */
void channel_send(int end, const void *message, size_t length) {
    char bytes[sizeof length + LONGEST_MESSAGE];
    length = length < LONGEST_MESSAGE ? length : LONGEST_MESSAGE;
    memcpy(bytes, &length, sizeof length);
    memcpy(bytes + sizeof length, message, length);
    for (size_t done = 0, total = sizeof length + length; done < total;) {
        ssize_t sent = send(end, bytes + done, total - done, SEND_FLAGS);
        if (sent < 0 && errno != EINTR) {
            return;
        }
        done += sent > 0 ? (size_t)sent : 0;
    }
}

static bool receive_all(int end, void *bytes, size_t total) {
    for (size_t done = 0; done < total;) {
        ssize_t got = recv(end, (char *)bytes + done, total - done, 0);
        if (got == 0 || (got < 0 && errno != EINTR)) {
            return false;
        }
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

ssize_t channel_receive(int end, void *message, size_t room) {
    size_t length = 0;
    bool is_whole = receive_all(end, &length, sizeof length) && length <= room &&
                    receive_all(end, message, length);
    return is_whole ? (ssize_t)length : -1;
}
