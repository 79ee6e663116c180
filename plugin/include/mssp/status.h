/* How a call reports failure, and the conventions that the whole API shares.
 *
 * A function that returns mssp_status takes an `mssp_error *` last, which may be NULL. On failure
 * its out-parameters hold nothing that needs freeing. Pointer arguments are borrowed for the call.
 * Every *_free function accepts NULL. The library never prints or exits, but GMP, OpenMP
 * and libarchive end the process if one of their own allocations fails. A fatal error in GLPK is
 * caught, at the price of every GLPK problem on that thread. */
#ifndef MSSP_STATUS_H
#define MSSP_STATUS_H

#if defined(__GNUC__)
#define MSSP_API __attribute__((visibility("default")))
#else
#define MSSP_API
#endif

#ifdef __cplusplus
#define MSSP_BEGIN_API extern "C" {
#define MSSP_END_API }
#else
#define MSSP_BEGIN_API
#define MSSP_END_API
#endif

MSSP_BEGIN_API

typedef enum {
    MSSP_OK = 0,
    MSSP_ERR_ARGUMENT,  /* the caller broke a documented precondition */
    MSSP_ERR_INPUT,     /* a model, strategy, expression or file is malformed or unsupported */
    MSSP_ERR_MEMORY,    /* an allocation failed */
    MSSP_ERR_IO,        /* a file could not be read or written */
    MSSP_ERR_TOO_LARGE, /* the work was refused or abandoned because of its size */
    MSSP_ERR_NUMERIC,   /* a numerical method broke down */
    MSSP_ERR_STORE,     /* the store is unusable */
    MSSP_ERR_INTERNAL   /* the library caught a fault of its own, and withholds the result */
} mssp_status;

enum {
    MSSP_MESSAGE_SIZE = 1024,
    MSSP_HASH_SIZE = 65 /* SHA-256 in lower-case hexadecimal, and its terminator */
};

typedef struct {
    char message[MSSP_MESSAGE_SIZE];
} mssp_error;

/* The library's version, such as "1.2.3". */
MSSP_API const char *mssp_version(void);

MSSP_END_API
#endif
